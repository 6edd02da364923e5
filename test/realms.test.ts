import { runInNewContext } from "node:vm";
import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import * as s from "@cp/str";
import { describe, expect, it } from "vitest";
import { build, hex, inBothModes, parse } from "./support/codec.ts";

describe("what comes from another realm", () => {
  const foreign = (source) => runInNewContext(source);
  const two = () => foreign("Uint8Array.of(1, 2)");

  it("is bytes as input, value and argument", () => {
    expect(parse(b.uint16, two())).toBe(258);
    expect(build(b.bytes(), two())).toEqual(hex("01 02"));
    expect(build(s.hex(), two())).toBe("0102");
    expect(build(b.constant(two()), two())).toEqual(hex("01 02"));
    expect(parse(b.terminated(b.string(), two()), hex("61 01 02"))).toBe("a");
    expect(parse(b.tunnel(b.bytes(), b.uint16, { decode: two, encode: two }), hex(""))).toBe(258);
    expect(parse(b.enumOf(b.bytes(), { a: two() }), hex("01 02"))).toBe("a");
    expect(build(b.nullable(b.uint16, { as: two() }), null)).toEqual(hex("01 02"));
    expect(build(checksum(b.uint8, sum8, { over: two }))).toEqual(hex("03"));
    expect(build(b.defineCodec({ read() {}, write: (state) => state.write(two()) }))).toEqual(hex("01 02"));
    expect([...b.createDecoder(b.uint16).push(two())]).toEqual([258]);
    expect(b.uint16.buildInto(two(), 7)).toBe(2);
  });

  it("is a typed array, a Map, a pattern or an object of options", () => {
    expect(build(b.typedArray(b.uint16), foreign("Uint16Array.of(1)"))).toEqual(hex("00 01"));
    expect(parse(b.switchOn(1, foreign("new Map()").set(1, b.uint8)), hex("07"))).toBe(7);
    expect(parse(s.text({ pattern: foreign("/a+/") }), "aab")).toBe("aa");
    expect(parse(s.array(s.int(), foreign('({ separator: "," })')), "1,2")).toEqual([1, 2]);
    expect(parse(b.bits(foreign("({ a: 8 })")), hex("07"), foreign("({ exact: true })"))).toEqual({ a: 7 });
  });
});

it("input whose buffer is taken away during the call is an error", () => {
  const Thief = (input) =>
    b.struct({
      _take: b.computed(() => structuredClone(input.buffer, { transfer: [input.buffer] })),
      n: b.uint32,
    });
  const error = inBothModes(() => {
    const input = new Uint8Array(4);
    return Thief(input).safeParse(input).error?.code;
  });
  expect(error).toBe("argument");
});
