import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import * as s from "@cp/str";
import { describe, expect, test } from "vitest";
import { build, buildError, hex, parse, parseError, roundTrip } from "../../../test/support/codec.ts";

const name = (options) => b.at(b.uint8, b.cString(), options);
const checked = { readBack: true };

describe("offsetOf", () => {
  const Image = b.struct({
    start: b.offsetOf(b.uint8, { field: "pixels" }),
    title: b.cString(),
    pixels: b.bytes(),
  });

  test("is derived, and parsing skips forward to it", () => {
    roundTrip(Image, { start: 3, title: "a", pixels: hex("07") }, hex("03 6100 07"), {
      from: { start: 9, title: "a", pixels: hex("07") },
      ...checked,
    });
    expect(parse(Image, hex("05 6100 eeee 07")).pixels).toEqual(hex("07"));
  });

  test("one that lies behind or past the end is an error", () => {
    expect(parseError(Image, hex("02 6100 07"))).toMatchObject({ code: "range", path: ["start"], offset: 0 });
    expect(parseError(Image, hex("09 6100 07"))).toMatchObject({ code: "end-of-input", path: ["pixels"] });
  });

  test("of an earlier field, of an outer one, and as a varint", () => {
    const Back = b.struct({ a: b.uint8, x: b.uint8, where: b.offsetOf(b.uint8, { field: "x" }) });
    roundTrip(Back, { a: 7, x: 8, where: 1 }, hex("07 08 01"));
    expect(parseError(Back, hex("07 08 00")).code).toBe("range");
    const Far = b.struct({
      head: b.struct({ where: b.offsetOf(b.varint(), { field: "x" }) }),
      gap: b.bytes(200),
      x: b.uint8,
    });
    expect(build(Far, { gap: new Uint8Array(200), x: 1 }).slice(0, 2)).toEqual(hex("ca 01"));
  });

  test("in text", () => {
    const Text = s.struct(
      { at: s.offsetOf(s.int(), { field: "z" }), a: s.text(), z: s.text() },
      { separator: "," },
    );
    roundTrip(Text, { at: 12, a: "abcdefgh", z: "z" }, "12,abcdefgh,z", { from: { a: "abcdefgh", z: "z" } });
  });

  test("serves as the base of shared strings", () => {
    const Names = b.origin(
      b.struct({
        count: b.uint16,
        start: b.offsetOf(b.uint16, { field: "strings" }),
        names: b.array(
          b.struct({
            size: b.uint16,
            text: b.at(b.uint16, b.string("size"), { base: "start", in: "strings", share: true }),
          }),
          "count",
        ),
        strings: b.pool(),
      }),
    );
    const names = [
      { size: 2, text: "ab" },
      { size: 1, text: "c" },
      { size: 2, text: "ab" },
    ];
    roundTrip(
      b.tuple([b.uint8, Names, b.uint8]),
      [1, { count: 3, start: 16, names }, 2],
      hex("01 0003 0010 00020000 00010002 00020000 616263 02"),
      {
        from: [1, { names: names.map(({ text }) => ({ text })) }, 2],
        ...checked,
      },
    );
  });

  test("finds a field after a pool", () => {
    const After = b.struct({
      where: b.offsetOf(b.uint8, { field: "z" }),
      x: name({ in: "p" }),
      p: b.pool(),
      z: b.uint8,
    });
    roundTrip(After, { where: 4, x: "a", z: 9 }, hex("04 02 6100 09"), checked);
  });
});

describe("a span of just a pointer", () => {
  const Entry = b.struct({
    sum: checksum(b.uint8, sum8, { over: "data" }),
    size: b.spanLength(b.uint8, { over: "data" }),
    offset: b.uint8,
    data: b.at("offset", b.bytes(), { align: 2 }),
  });

  test("covers, and confines, the target", () => {
    const value = [
      { sum: 3, size: 2, offset: 6, data: hex("0102") },
      { sum: 5, size: 1, offset: 8, data: hex("05") },
    ];
    roundTrip(b.array(Entry, 2), value, hex("030206 050108 0102 05"), {
      from: value.map(({ data }) => ({ data })),
      ...checked,
    });
    expect(parseError(Entry, hex("04 01 03 05"))).toMatchObject({ code: "checksum", path: ["sum"] });
  });

  test("sees the pointers in the target as they end up", () => {
    const Deep = b.struct({
      offset: b.uint8,
      data: b.at("offset", name({})),
      sum: checksum(b.uint8, sum8, { over: "data" }),
    });
    roundTrip(Deep, { offset: 2, data: "a", sum: 3 }, hex("02 03 03 6100"), { from: { data: "a" } });
  });
});

describe('"sizes[]"', () => {
  const Strips = b.struct({
    count: b.uint8,
    offsets: b.array(b.uint8, "count"),
    sizes: b.array(b.uint8, "count"),
    strips: b.array(b.at("offsets[]", b.bytes("sizes[]")), "count"),
  });
  const strips = [hex("0102"), hex("03")];

  test("derives lists of offsets and lengths, whatever is supplied", () => {
    const data = hex("02 05 07 02 01 0102 03");
    roundTrip(Strips, { count: 2, offsets: [5, 7], sizes: [2, 1], strips }, data, {
      from: { strips },
      ...checked,
    });
    expect(build(Strips, { count: 3, offsets: [1, 2, 3], sizes: [9], strips })).toEqual(data);
    expect(build(Strips, { strips: [] })).toEqual(hex("00"));
  });

  test("after a dotted path, as varints, under a checksum, and behind a pointer", () => {
    const items = b.array(b.bytes("head.sizes[]"), (ctx) => ctx.head.sizes.length);
    const Dotted = b.struct({
      head: b.struct({ sizes: b.array(b.varint(), b.uint8), sum: checksum(b.uint8, sum8) }),
      items,
    });
    const long = new Uint8Array(128);
    expect(build(Dotted, { items: [long, hex("07")] }).slice(0, 5)).toEqual(hex("02 8001 01 84"));
    const Far = b.struct({
      sizes: b.at(b.uint8, b.array(b.uint8, 2)),
      items: b.array(b.bytes("sizes[]"), 2),
    });
    roundTrip(Far, { sizes: [2, 1], items: strips }, hex("04 0102 03 02 01"), { from: { items: strips } });
  });

  test("an item that does not fit, or is not there, is an error", () => {
    const Small = b.struct({ sizes: b.array(b.uint8, 1), items: b.array(b.bytes("sizes[]"), b.uint8) });
    expect(buildError(Small, { items: [new Uint8Array(256)] })).toMatchObject({
      code: "range",
      path: ["sizes", 0],
    });
    expect(parseError(Small, hex("01 02 07 08"))).toMatchObject({ code: "name", path: ["items", 1] });
  });

  test("reads a field of the item, and a global list", () => {
    const Table = b.struct({
      entries: b.array(b.struct({ size: b.uint8 }), 2),
      items: b.array(b.bytes("entries[].size"), 2),
    });
    roundTrip(Table, { entries: [{ size: 2 }, { size: 1 }], items: strips }, hex("02 01 0102 03"));
    roundTrip(b.array(b.bytes("sizes[]"), 2), strips, hex("0102 03"), { context: { sizes: [2, 1] } });
  });

  test("a field or global of exactly that name wins", () => {
    const Odd = b.struct({
      sizes: b.array(b.uint8, 1),
      "sizes[]": b.uint8,
      items: b.array(b.bytes("sizes[]"), 2),
    });
    expect(build(Odd, { sizes: [9], items: [hex("01"), hex("02")] })).toEqual(hex("09 01 01 02"));
    const Global = b.struct({ sizes: b.array(b.uint8, 1), items: b.array(b.bytes("sizes[]"), 1) });
    roundTrip(Global, { sizes: [9], items: [hex("01")] }, hex("09 01"), { context: { "sizes[]": 1 } });
  });
});
