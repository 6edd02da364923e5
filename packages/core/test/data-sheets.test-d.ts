import * as b from "@cp/binary";
import * as s from "@cp/str";
import { expectTypeOf, it } from "vitest";

it("types flags by their names", () => {
  const Mode = b.flags(b.uint8, { read: 4, write: 2 });
  expectTypeOf(Mode.parse("")).toEqualTypeOf<{ read: boolean; write: boolean; $other?: number }>();
  expectTypeOf(b.flags(b.uint64, { top: 1n }).parse("").$other).toEqualTypeOf<bigint | undefined>();
  Mode.build(Mode.parse(""));
  Mode.build({ read: true });
  // @ts-expect-error no such flag
  Mode.build({ raed: true });
  // @ts-expect-error no integer
  b.flags(b.cString(), { a: 1 });
});

it("scales to a number", () => {
  expectTypeOf(b.scaled(b.uint64, 0.1).parse("")).toEqualTypeOf<number>();
  expectTypeOf(s.scaled(s.int(), 0.1).build(1)).toEqualTypeOf<string>();
  b.struct({ size: b.scaled(b.uint8, 4), data: b.bytes("size") }).build({ data: new Uint8Array() });
  expectTypeOf(b.bcd(4).parse("")).toEqualTypeOf<number>();
});

it("types each item of a tuple", () => {
  const Row = s.tuple([s.int(), s.text(), s.optional(s.float())], { separator: "," });
  expectTypeOf(Row.parse("")).toEqualTypeOf<[number, string, number | undefined]>();
  expectTypeOf(Row.build([1, "a"])).toEqualTypeOf<string>();
  Row.build(Row.parse(""));
  // @ts-expect-error the text is missing
  Row.build([1]);
  const Blob = b.struct({ n: b.uint8, pair: b.tuple([s.int(), b.string("n")]) });
  expectTypeOf(Blob.build({ pair: [1, "a"] })).toEqualTypeOf<Uint8Array<ArrayBuffer>>();
});

it("gives what stands between, and merges its fields", () => {
  expectTypeOf(s.between("[", s.int(), "]").parse("")).toEqualTypeOf<number>();
  expectTypeOf(s.between("[", s.int()).build(1)).toEqualTypeOf<string>();
  expectTypeOf(s.between("[", s.int(), s.newline()).build(1)).toEqualTypeOf<string>();
  expectTypeOf(s.between(Uint8Array.of(2), s.int(), "]").build(1)).toEqualTypeOf<Uint8Array<ArrayBuffer>>();
  expectTypeOf(s.struct([s.between("(", s.struct({ x: s.int() }), ")")]).parse("")).toEqualTypeOf<{
    x: number;
  }>();
  s
    .struct({ x: s.between("(", s.int()), y: s.between("(", s.int(), ")") })
    .build({ x: 1, y: 2 }) satisfies string;
  // @ts-expect-error it needs a value
  s.between(s.int(), s.int());
});

it("narrows by a type guard", () => {
  const bit = b.refine(b.uint8, (value): value is 0 | 1 => value < 2);
  expectTypeOf(bit.parse("")).toEqualTypeOf<0 | 1>();
  bit.build(bit.parse(""));
  // @ts-expect-error it is neither
  bit.build(2);
  expectTypeOf(b.refine(b.uint8, (value) => value < 2).parse("")).toEqualTypeOf<number>();
  b.struct({ low: b.uint8 }).extend({
    high: b.refine(b.uint8, (high, ctx) => {
      expectTypeOf(ctx.low).toEqualTypeOf<number>();
      return high > ctx.low;
    }),
  });
});

it("types a C struct as a struct that is binary", () => {
  const Sample = b.cStruct({ n: b.uint8, _spare: b.withDefault(b.uint8, 0), data: b.array(b.float64, "n") });
  expectTypeOf(Sample.parse("")).toEqualTypeOf<{ n: number; data: number[] }>();
  Sample.extend({ crc: b.uint16 }).build({ data: [], crc: 1 });
  expectTypeOf(b.cStruct(["a", { n: s.int("1d") }]).build({ n: 1 })).toEqualTypeOf<Uint8Array<ArrayBuffer>>();
});
