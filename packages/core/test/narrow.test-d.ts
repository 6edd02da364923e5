import * as b from "@cp/binary";
import {
  type Codec,
  type Input,
  type Output,
  type Struct,
  struct,
  switchOn,
  uint8,
  uint16,
} from "@cp/binary";
import { expectTypeOf, it } from "vitest";

const cases = { 1: uint16, 2: b.cString() };
const Point = struct({ x: uint8 });
const Name = struct({ name: b.cString() });

it("makes a union of the cases, in both directions", () => {
  const S = struct({ type: uint8, size: uint8, body: b.sized("size", switchOn("type", cases)) }).narrow(
    "type",
  );
  expectTypeOf<Output<typeof S>>().toEqualTypeOf<
    { type: 1; size: number; body: number } | { type: 2; size: number; body: string }
  >();
  S.build(S.parse(""));
  S.build({ type: 2, body: "a" });
  // @ts-expect-error that is the other case's body
  S.build({ type: 1, body: "a" });
  // @ts-expect-error there is no such case
  S.build({ type: 3, body: 1 });
  // @ts-expect-error nothing switches on it
  S.narrow("size");
});

it("leaves a struct that is not narrowed as it was", () => {
  const body = switchOn("type", cases);
  const S = struct({ type: uint8, body });
  type Value = { type: number; body: number | string };
  expectTypeOf<Output<typeof S>>().toEqualTypeOf<Value>();
  expectTypeOf<Input<typeof S>>().toEqualTypeOf<Value>();
  body satisfies Codec<number | string, number | string, "binary", never>;
  S satisfies Struct<Value, Value, "binary", "fields">;
});

it("follows every switch on the key, and one key after another", () => {
  const kind = b.enumOf(uint8, { a: 1, b: 2, c: 3 });
  const S = struct({
    kind,
    wide: b.boolean,
    first: switchOn("kind", { a: uint8, b: b.pass }, b.boolean),
    second: switchOn("kind", { c: Point }, Name),
    third: switchOn("wide", { true: b.uint64, false: uint8 }),
  });
  const value = S.narrow("kind").narrow("wide").parse("");
  if (value.kind === "a")
    expectTypeOf([value.first, value.second.name] as const).toEqualTypeOf<readonly [number, string]>();
  if (value.kind === "b") expectTypeOf(value.first).toEqualTypeOf<undefined>();
  if (value.kind === "c")
    expectTypeOf([value.first, value.second.x] as const).toEqualTypeOf<readonly [boolean, number]>();
  if (value.wide) expectTypeOf(value.third).toEqualTypeOf<bigint>();
  S.narrow("kind").build({ kind: "b", wide: true, second: { name: "" }, third: 1 });
});

it("keeps a fallback out of the listed cases, and gives it all others", () => {
  const Chunk = struct({
    id: b.string(4),
    data: switchOn("id", { IHDR: Point, "fmt ": Name }, b.bytes()),
  }).narrow("id");
  const chunk = Chunk.parse("");
  chunk.id satisfies string;
  if (chunk.id === "IHDR") expectTypeOf(chunk.data).toEqualTypeOf<{ x: number }>();
  else if (chunk.id === "IDAT" || chunk.id === "IHD" || chunk.id === "IHDR2")
    expectTypeOf(chunk.data).toEqualTypeOf<Uint8Array>();
  else if (chunk.id !== "fmt ") expectTypeOf(chunk.data).toEqualTypeOf<Uint8Array>();
  Chunk.build(chunk);
  Chunk.build({ id: String(1), data: new Uint8Array() });

  const frame = struct({ type: uint8, body: switchOn("type", cases, b.bytes()) })
    .narrow("type")
    .parse("");
  frame.type satisfies number;
  if (frame.type === 2) expectTypeOf(frame.body).toEqualTypeOf<string>();
  if (frame.type === 255) expectTypeOf(frame.body).toEqualTypeOf<Uint8Array>();
});

it("takes keys of every kind", () => {
  enum Kind {
    Ping = 1,
    Text = 2,
    Other = 3,
  }
  const body = switchOn("key", cases, b.boolean);
  const native = struct({ key: b.nativeEnum(uint8, Kind), body })
    .narrow("key")
    .parse("");
  if (native.key === Kind.Text) expectTypeOf(native.body).toEqualTypeOf<string>();
  if (native.key === Kind.Other) expectTypeOf(native.body).toEqualTypeOf<boolean>();
  const big = struct({ key: b.uint64, body }).narrow("key").parse("");
  if (big.key === 1n) expectTypeOf(big.body).toEqualTypeOf<number>();
  const open = struct({
    key: b.enumOf(uint8, { a: 1 }, { open: true }),
    body: switchOn("key", { a: Point }, Name),
  })
    .narrow("key")
    .parse("");
  if (open.key === 4000) expectTypeOf(open.body).toEqualTypeOf<{ name: string }>();
  const Packed = struct([b.bits({ key: 4, _spare: 4 }), { body }]).narrow("key");
  const packed = Packed.parse("");
  if (packed.key === 1) expectTypeOf(packed.body).toEqualTypeOf<number>();
  struct({ key: b.withDefault(uint8, 1), body })
    .narrow("key")
    .build({ body: 1 });
});

it("sees through wrappers, lists and nested structs", () => {
  const body = switchOn("type", { ...cases, 3: b.pass });
  const S = struct({
    type: uint8,
    wrapped: b.le(b.padded(8, b.aligned(2, b.at(uint8, b.terminated(b.tunnel(b.bytes(), body), ";"))))),
    maybe: b.when(() => true, body),
    list: b.array(body, 2),
    inner: struct({ body }),
    outer: struct({ type: uint8, own: body, parent: switchOn("$parent.type", { 1: Point }, Name) }),
  }).narrow("type");
  const value = S.parse("");
  S.build(value);
  if (value.type === 1)
    expectTypeOf(value).toEqualTypeOf<{
      type: 1;
      wrapped: number;
      maybe?: number | undefined;
      list: number[];
      inner: { body: number };
      outer: { type: number; own?: number | string | undefined; parent: { x: number } };
    }>();
});

it("has a member for other keys where the switch may be skipped", () => {
  const value = struct({ type: uint8, body: b.optional(switchOn("type", cases)) })
    .narrow("type")
    .parse("");
  if (value.type === 9) expectTypeOf(value.body).toEqualTypeOf<undefined>();
  const cut = struct([{ type: uint8 }, b.stopIf("type"), { body: switchOn("type", cases) }])
    .narrow("type")
    .parse("");
  if (cut.type === 1) expectTypeOf(cut.body).toEqualTypeOf<number | undefined>();
});

it("merges the fields of a nameless switch", () => {
  const S = struct([
    { type: uint8 },
    b.le(switchOn("type", { 1: Point, 2: Name, 3: b.pass })),
    { end: uint8 },
  ]).narrow("type");
  expectTypeOf<Output<typeof S>>().toEqualTypeOf<
    { type: 1; end: number; x: number } | { type: 2; end: number; name: string } | { type: 3; end: number }
  >();
  S.build(S.parse(""));
  // @ts-expect-error x is missing
  S.build({ type: 1, end: 0 });
});

it("goes with extend, and with structs that merge", () => {
  const Head = struct({ type: uint8, body: switchOn("type", cases) });
  const replaced = Head.extend({ body: switchOn("type", { 7: Point }) }).narrow("type");
  expectTypeOf<Output<typeof replaced>>().toEqualTypeOf<{ type: 7; body: { x: number } }>();
  const longer = Head.narrow("type").extend({
    size: b.computed((ctx) => (ctx.type === 2 ? ctx.body.length : ctx.body)),
  });
  for (const value of [
    longer.parse(""),
    struct(["#", b.le(Head)])
      .narrow("type")
      .parse(""),
  ])
    if (value.type === 2) expectTypeOf(value.body).toEqualTypeOf<string>();
});
