import * as b from "@cp/binary";
import { expectTypeOf, test } from "vitest";
import { type Bytes, sides } from "../../../test/support/types.ts";

test("numbers", () => {
  const small = [
    b.int8,
    b.int16,
    b.int24,
    b.int32,
    b.uint8,
    b.uint16,
    b.uint24,
    b.uint32,
    b.int(40),
    b.uint(12),
  ];
  const others = [b.float16, b.float32, b.float64, b.varint({ signed: "zigzag" })];
  const large = [
    b.int64,
    b.uint64,
    b.bigInt(128),
    b.bigUint(72),
    b.sizeT,
    b.ssizeT,
    b.voidPtr,
    b.bigVarint(),
  ];
  expectTypeOf(sides(small[0])).toEqualTypeOf<[number, number, Bytes]>();
  expectTypeOf(sides(others[0])).toEqualTypeOf<[number, number, Bytes]>();
  expectTypeOf(sides(large[0])).toEqualTypeOf<[bigint, bigint | number, Bytes]>();
  expectTypeOf(sides(b.boolean)).toEqualTypeOf<[boolean, boolean, Bytes]>();
});

test("a bigint is not a number", () => {
  const File = b.struct({ size: b.uint64 });
  // @ts-expect-error
  Math.abs(File.parse("").size);
  // @ts-expect-error
  File.extend({ data: b.bytes((ctx) => ctx.size * 2) });
  File.extend({ data: b.bytes((ctx) => ctx.size * 2n) });
  // @ts-expect-error
  b.uint32.build(1n);
});

test("strings and bytes", () => {
  const strings = [b.string(), b.string(b.uint8), b.paddedString(8), b.cString(), b.line(), b.char];
  const addresses = [b.uuid, b.ipv4, b.ipv6, b.mac];
  expectTypeOf(sides(strings[0])).toEqualTypeOf<[string, string, Bytes]>();
  expectTypeOf(sides(addresses[0])).toEqualTypeOf<[string, string, Bytes]>();
  expectTypeOf(sides(b.bytes(4))).toEqualTypeOf<[Uint8Array, Uint8Array, Bytes]>();
  // @ts-expect-error
  b.cString({ encoding: "ebcdic" });
  // @ts-expect-error
  b.bytes(b.cString());
});

test("typedArray gives the array of its item", () => {
  expectTypeOf(sides(b.typedArray(b.le(b.int16)))).toEqualTypeOf<
    [Int16Array, Int16Array | readonly number[], Bytes]
  >();
  expectTypeOf(b.typedArray(b.float32, 3).parse("")).toEqualTypeOf<Float32Array>();
  expectTypeOf(b.typedArray(b.uint64, b.uint8).parse("")).toEqualTypeOf<BigUint64Array>();
  expectTypeOf(b.typedArray(b.uint(16)).parse(""))
    .extract<Uint16Array>()
    .toEqualTypeOf<Uint16Array>();
  // @ts-expect-error
  b.typedArray(b.cString());
  // @ts-expect-error
  b.typedArray(b.array(b.uint8, 2));
});

test("settings and padding keep the value's types", () => {
  const wrapped = [
    b.le(b.uint64),
    b.be(b.uint64),
    b.withOrder((ctx) => ctx.order, b.uint64),
    b.withArch("x86", b.uint64),
    b.padded(16, b.uint64),
    b.aligned(16, b.uint64),
  ];
  expectTypeOf(sides(wrapped[0])).toEqualTypeOf<[bigint, bigint | number, Bytes]>();
  expectTypeOf(sides(b.padding(2))).toEqualTypeOf<[undefined, undefined, Bytes]>();
  expectTypeOf(sides(b.alignTo(2))).toEqualTypeOf<[undefined, undefined, Bytes]>();
  // @ts-expect-error
  b.withOrder("middle", b.uint16);
});

test("bits", () => {
  const Flags = b.bits({
    version: b.constant(b.uint(4), 4),
    on: b.boolean,
    mode: b.enumOf(b.uint(2), { idle: 0, busy: 1 }),
    _spare: 1,
    id: 8,
  });
  expectTypeOf(sides(Flags)).toEqualTypeOf<
    [
      { version: 4; on: boolean; mode: "idle" | "busy"; id: number },
      { version?: 4; on: boolean; mode: "idle" | "busy"; _spare?: number; id: number },
      Bytes,
    ]
  >();
});

test("overlay parses every member and builds from any", () => {
  expectTypeOf(sides(b.overlay({ word: b.uint16, text: b.string(2) }))).toEqualTypeOf<
    [{ word: number; text: string }, { word?: number; text?: string }, Bytes]
  >();
});

test("a code page is the encoding of a field, a struct or a call", () => {
  const encoding = b.codePage("cp437");
  expectTypeOf(
    b.struct({ name: b.cString({ encoding }) }, { encoding }).parse("", { encoding }),
  ).toEqualTypeOf<{ name: string }>();
  // @ts-expect-error: two functions serve only a field
  b.struct({}, { encoding: { encode: encoding.encode, decode: encoding.decode } });
});
