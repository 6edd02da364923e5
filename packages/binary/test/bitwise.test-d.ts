import * as b from "@cp/binary";
import * as s from "@cp/str";
import { expectTypeOf, it } from "vitest";

it("keeps the types of what a bit stream holds, and builds bytes", () => {
  const Samples = b.bitwise(
    b.struct({ width: b.uint(5), count: b.uint(11), values: b.array(b.int("width"), "count") }),
  );
  expectTypeOf(Samples.parse("")).toEqualTypeOf<{ width: number; count: number; values: number[] }>();
  expectTypeOf(Samples.build({ width: 3, values: [] })).toExtend<Uint8Array>();
  // @ts-expect-error a width is never derived
  Samples.build({ values: [] });
  expectTypeOf(b.bitwise(s.int()).build(1)).toExtend<Uint8Array>();
  // @ts-expect-error no such end
  b.bitwise(b.uint8, { first: "high" });
});

it("merges a nameless one, and derives and narrows across its edge", () => {
  const head = b.bitwise(b.struct({ size: b.expGolomb(), last: b.boolean }));
  const Frame = b.struct([head, { text: b.string("size") }]);
  expectTypeOf(Frame.parse("")).toEqualTypeOf<{ size: number; last: boolean; text: string }>();
  Frame.build({ last: true, text: "a" });
  const value = b
    .struct({ kind: b.uint8, body: b.bitwise(b.switchOn("kind", { 1: b.unary(), 2: b.boolean })) })
    .narrow("kind")
    .parse("");
  if (value.kind === 2) expectTypeOf(value.body).toEqualTypeOf<boolean>();
});

it("types the codes as numbers, and their options", () => {
  const Codes = b.tuple([
    b.unary({ stopBit: 0 }),
    b.expGolomb({ signed: true }),
    b.rice("k", { signed: "zigzag" }),
  ]);
  expectTypeOf(b.bitwise(Codes).parse("")).toEqualTypeOf<[number, number, number]>();
  // @ts-expect-error a bit is 0 or 1
  b.unary({ stopBit: 2 });
  // @ts-expect-error it must say which signed code
  b.rice(2, { signed: true });
  // @ts-expect-error a width is a number
  b.uint(() => "3");
});

it("types the context of a width in extend", () => {
  const Head = b.struct({ width: b.uint(3) });
  Head.extend({ a: b.uint((ctx) => ctx.width + 1), k: b.rice((ctx) => ctx.width) });
  // @ts-expect-error no such field
  Head.extend({ a: b.uint((ctx) => ctx.widht) });
  // @ts-expect-error no such field
  Head.extend({ a: b.bitwise(b.rice((ctx) => ctx.widht)) });
});

it("takes text, bytes or a codec as before, and types the list by its item alone", () => {
  expectTypeOf(s.repeat(s.int(), { before: "END" }).build([1])).toEqualTypeOf<string>();
  expectTypeOf(b.repeat(b.uint8, { before: Uint8Array.of(0) }).parse("")).toEqualTypeOf<number[]>();
  expectTypeOf(b.repeat(b.uint8, { before: b.cString() }).parse("")).toEqualTypeOf<number[]>();
  // @ts-expect-error a number is no marker
  b.repeat(b.uint8, { before: 0 });
});

it("types the codecs that a callback runs", () => {
  b.computed((_, state) => {
    expectTypeOf(state.parse(b.array(b.uint64))).toEqualTypeOf<bigint[]>();
    expectTypeOf(state.building).toEqualTypeOf<boolean>();
    // @ts-expect-error not a value of that codec
    state.build(b.uint8, "1");
  });
});
