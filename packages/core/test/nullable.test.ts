import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import * as s from "@cp/str";
import { describe, expect, it } from "vitest";
import { build, buildError, hex, parse, parseError, roundTrip } from "../../../test/support/codec.ts";

const two = s.nullable(s.int("2d"));

describe("null as nothing", () => {
  it.each([
    [s.struct({ a: two, b: two }), { a: null, b: 12 }, ["a"]],
    [s.struct({ a: s.struct({ x: two }), b: s.int() }), { a: { x: null }, b: 12 }, ["a", "x"]],
    [
      s.struct({ a: s.adapt(two, { decode: (x) => x, encode: (x) => x }), b: s.text() }),
      { a: null, b: "12" },
      ["a"],
    ],
    [s.array(two, 2), [null, 12], [0]],
    [b.struct({ a: b.nullable(b.uint8), z: b.uint8 }), { a: null, z: 1 }, ["a"]],
    [b.sized(b.varint(), s.struct({ a: s.lazy(() => two), b: two })), { a: null, b: 12 }, ["a"]],
  ])("is refused where the next value would be taken for it: %#", (codec, value, path) => {
    expect(buildError(codec, value)).toMatchObject({
      name: "BuildError",
      path,
      message: expect.stringContaining("option as"),
    });
  });

  it("stays empty wherever it reads back", () => {
    roundTrip(s.struct({ a: two, b: two }, { separator: "," }), { a: null, b: 12 }, ",12");
    roundTrip(s.struct([{ a: two }, ";", { b: two }]), { a: null, b: 12 }, ";12");
    roundTrip(s.struct({ a: two, b: two }), { a: 12, b: null }, "12");
    roundTrip(s.struct({ a: two, b: two }), { a: null, b: null }, "");
    roundTrip(s.struct({ a: two, b: s.text() }), { a: null, b: "xy" }, "xy");
  });

  it("can be the callback of map", () => {
    expect([s.int()].map(s.nullable)[0].parse("x")).toBe(null);
  });
});

describe("as", () => {
  it("gives blank columns", () => {
    const Row = s.array(s.nullable(s.int("4d"), { as: "    " }), 3);
    roundTrip(Row, [12, null, 7], "  12       7", { sized: true });
    expect(parseError(Row, "  12   x   7").path).toEqual([1]);
  });

  it.each([hex("ff"), b.constant(b.uint8, 255), b.oneOf([b.constant(hex("ff")), b.constant(hex("fe"))])])(
    "gives a sentinel: %#",
    (as) => {
      const Level = b.nullable(b.uint8, { as });
      roundTrip(Level, null, hex("ff"), { sized: true });
      roundTrip(Level, 7, hex("07"));
      expect(buildError(Level, 255)).toMatchObject({ code: "range", offset: 0 });
      expect(parseError(Level, hex("")).code).toBe("end-of-input");
    },
  );

  it("follows the byte order", () => {
    const Level = b.le(b.nullable(b.uint16, { as: b.constant(b.uint16, 1) }));
    roundTrip(Level, null, hex("01 00"));
    roundTrip(Level, 256, hex("00 01"));
  });

  it("stands for a length of -1", () => {
    const Names = b.array(b.nullable(b.string(b.int16), { as: b.constant(b.int16, -1) }), 3);
    roundTrip(Names, ["a", null, ""], hex("0001 61 ffff 0000"));
    expect([...b.createDecoder(Names).push(hex("0000 0000 ffff"))]).toEqual([["", "", null]]);
  });

  it("yields to a longer match", () => {
    const Row = s.array(s.nullable(s.int(), { as: "-" }), 3, { separator: "," });
    roundTrip(Row, [-1, null, 2], "-1,-,2");
    const Word = s.struct([{ w: s.nullable(s.text(), { as: "NA" }) }, ";"]);
    roundTrip(Word, { w: "NAME" }, "NAME;");
    roundTrip(Word, { w: "N" }, "N;");
    roundTrip(Word, { w: "" }, ";");
    roundTrip(Word, { w: null }, "NA;");
    expect(buildError(Word, { w: "NA" }).path).toEqual(["w"]);
  });

  it("refuses what its neighbour would turn into null, or into a value", () => {
    expect(
      buildError(s.struct({ a: s.nullable(s.int(), { as: "-" }), b: s.int() }), { a: null, b: 1 }).path,
    ).toEqual(["a"]);
    const Pair = b.struct({ a: b.nullable(b.uint8, { as: hex("ff ff") }), z: b.uint8 });
    expect(buildError(Pair, { a: 255, z: 255 }).path).toEqual(["a"]);
    expect(build(Pair, { a: 255, z: 1 })).toEqual(hex("ff 01"));
  });

  it("is not spoilt by a checksum that objects to it", () => {
    const Block = b.nullable(b.struct({ x: b.cString(), sum: checksum(b.uint8, sum8) }), { as: hex("ff") });
    expect(parse(Block, hex("ff 00 00"))).toBe(null);
  });

  it("must build with no value", () => {
    expect(() => b.nullable(b.uint8, { as: b.uint8 })).toThrow(b.SchemaError);
  });
});
