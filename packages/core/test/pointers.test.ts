import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import * as s from "@cp/str";
import { describe, expect, test } from "vitest";
import {
  build,
  buildError,
  errorOf,
  hex,
  parse,
  parseError,
  roundTrip,
} from "../../../test/support/codec.ts";

const name = (options) => b.at(b.uint8, b.cString(), options);
const checked = { readBack: true };

describe("null", () => {
  const Pair = b.tuple([name({ null: 0, share: true }), name({ null: 0, share: true })]);

  test("two pointers to C strings, 0 for none", () => {
    roundTrip(Pair, ["a", "a"], hex("02 02 61 00"), checked);
    roundTrip(Pair, [null, "a"], hex("00 02 61 00"), checked);
  });

  test("with a named, a negative and a 64-bit offset", () => {
    const Named = b.struct({ off: b.uint8, x: b.at("off", b.uint8, { null: 0xff }) });
    roundTrip(Named, { off: 0xff, x: null }, hex("ff"), { from: { off: 1, x: null } });
    roundTrip(Named, { off: 1, x: 7 }, hex("01 07"), { from: { off: 0xff, x: 7 } });
    roundTrip(b.at(b.int8, b.uint8, { null: -1 }), null, hex("ff"));
    roundTrip(b.at(b.uint64, b.uint8, { null: 2n ** 64n - 1n }), null, hex("ffffffff ffffffff"));
    expect(parseError(b.at(b.int8, b.uint8, { null: -1 }), hex("fe")).code).toBe("length");
  });

  test("no real target is given that offset", () => {
    roundTrip(name({ null: 1 }), "a", hex("02 00 61 00"));
    roundTrip(name({ null: 0, base: 1 }), "a", hex("01 00 61 00"));
    const First = b.struct({ strings: b.pool(3), x: name({ null: 0, in: "strings" }) });
    roundTrip(First, { x: "a" }, hex("00 61 00 01"));
    expect(
      buildError(
        b.at(() => 0, b.uint8, { null: 0 }),
        7,
      ).code,
    ).toBe("mismatch");
  });

  test("ends a chain", () => {
    const Link = b.struct({
      value: b.uint8,
      next: b.at(
        b.uint8,
        b.lazy(() => Link),
        { null: 0 },
      ),
    });
    roundTrip(Link, { value: 7, next: { value: 8, next: null } }, hex("07 02 08 00"));
    expect(parseError(Link, hex("07 02 08 02")).code).toBe("limit");
  });
});

describe("align and share", () => {
  test("align leaves zeros before a target", () => {
    roundTrip(b.array(name({ align: 4 }), 2), ["a", "b"], hex("04 08 0000 6100 0000 6200"), checked);
  });

  test("only targets that say so, and that suit each other, are shared", () => {
    expect(build(b.tuple([name({}), name({ share: true })]), ["a", "a"])).toEqual(hex("02 04 6100 6100"));
    expect(build(b.tuple([name({ share: true }), name({ share: true, align: 4 })]), ["a", "a"])).toEqual(
      hex("02 04 6100 6100"),
    );
  });

  test("targets with pointers are shared only if those agree", () => {
    const list = (share) => b.array(b.at(b.uint8, name({ share }), { share: true }), 2);
    roundTrip(list(true), ["a", "a"], hex("02 02 03 6100"), checked);
    roundTrip(list(true), ["a", "b"], hex("02 05 03 6100 06 6200"), checked);
    roundTrip(list(false), ["a", "a"], hex("02 05 03 6100 06 6100"), checked);
  });
});

describe("pool", () => {
  test("after its pointers, with a derived length", () => {
    const Table = b.struct({
      size: b.uint8,
      names: b.array(name({ in: "strings" }), 2),
      strings: b.pool("size"),
      end: b.uint8,
    });
    roundTrip(Table, { size: 5, names: ["a", "bc"], end: 9 }, hex("05 03 05 6100 626300 09"), {
      from: { names: ["a", "bc"], end: 9 },
      ...checked,
    });
    expect(
      build(Table.extend({ names: b.array(name({ in: "strings" }), 0) }), { names: [], end: 9 }),
    ).toEqual(hex("00 09"));
  });

  test("before its pointers, and between them", () => {
    roundTrip(b.struct({ p: b.pool(b.uint8), x: name({ in: "p" }) }), { x: "a" }, hex("02 6100 01"), checked);
    const Both = b.struct({ x: name({ in: "p" }), p: b.pool(b.uint8), y: name({ in: "p" }) });
    roundTrip(Both, { x: "a", y: "b" }, hex("02 04 6100 6200 04"), checked);
  });

  test("of a fixed length", () => {
    const Fixed = b.struct({ x: name({ in: "p" }), p: b.pool(4) });
    roundTrip(Fixed, { x: "a" }, hex("01 6100 0000"), { sized: true });
    expect(buildError(Fixed, { x: "abcd" })).toMatchObject({ code: "length", path: ["p"] });
  });

  test("by a dotted name, and one for each item of a list", () => {
    const Dotted = b.struct({
      x: name({ in: "heap.p" }),
      heap: b.struct({ tag: b.uint8, p: b.pool(b.uint8) }),
    });
    roundTrip(Dotted, { x: "a", heap: { tag: 7 } }, hex("03 07 02 6100"));
    roundTrip(
      b.array(b.struct({ x: name({ in: "p" }), p: b.pool(b.uint8) })),
      [{ x: "a" }, { x: "b" }],
      hex("02 02 6100 06 02 6200"),
    );
  });

  test("is covered by lengths and checksums", () => {
    const Summed = b.struct({ p: b.pool(b.uint8), x: name({ in: "p" }), sum: checksum(b.uint8, sum8) });
    roundTrip(Summed, { x: "a", sum: 0x64 }, hex("02 6100 01 64"), { from: { x: "a" } });
    const Open = b.struct({ x: name({ in: "p" }), p: b.pool() });
    roundTrip(b.tuple([b.sized(b.uint8, Open), b.uint8]), [{ x: "a" }, 9], hex("03 02 6100 09"), checked);
    const Spanned = b.struct({
      size: b.spanLength(b.uint8, { over: ["x", "p"] }),
      x: name({ in: "p" }),
      p: b.pool(),
    });
    roundTrip(Spanned, { size: 3, x: "a" }, hex("03 02 6100"), checked);
  });

  test("without a length, nothing may follow that would not be found", () => {
    const open = b.struct({ size: b.uint8, p: b.pool() });
    for (const define of [
      () => b.struct({ p: b.pool(), x: b.uint8 }),
      () => b.struct({ open, x: b.uint8 }),
      () => b.array(open),
      () => b.tuple([open, b.uint8]),
    ])
      expect(errorOf(define).code).toBe("schema");
  });

  test("that is missing is an error at the pointer", () => {
    expect(buildError(b.struct({ a: b.uint8, x: name({ in: "nowhere" }) }), { a: 1, x: "a" })).toMatchObject({
      code: "name",
      path: ["x"],
      offset: 1,
    });
  });
});

describe("origin", () => {
  const Block = b.origin(b.struct({ at: b.tell, x: name({}) }));

  test("counts from its start, and places targets at its end", () => {
    roundTrip(
      b.array(Block),
      [
        { at: 0, x: "a" },
        { at: 0, x: "bc" },
      ],
      hex("01 6100 01 626300"),
      checked,
    );
    expect(b.tuple([b.uint8, b.origin(b.at(b.uint8, b.uint16)), b.uint8]).sizeOf()).toBe(5);
    roundTrip(
      b.struct([{ a: b.uint8 }, b.origin(b.struct({ x: b.at(2, b.uint8) })), { z: b.uint8 }]),
      { a: 1, x: 7, z: 9 },
      hex("01 0000 07 09"),
    );
  });

  test("nests, also in a target", () => {
    const Outer = b.origin(b.tuple([b.at(b.uint8, Block), name({})]));
    roundTrip(b.tuple([b.uint8, Outer]), [9, [{ at: 0, x: "a" }, "b"]], hex("09 02 05 016100 6200"), checked);
  });

  test("in a region confines its pointers, and takes all of it", () => {
    const Boxed = b.struct({ box: b.sized(b.uint8, Block), rest: b.bytes() });
    expect(parse(Boxed, hex("04 01 6100 ee 07"))).toEqual({ box: { at: 0, x: "a" }, rest: hex("07") });
    expect(parseError(Boxed, hex("01 02 00 6100"))).toMatchObject({
      code: "end-of-input",
      path: ["box", "x"],
      offset: 1,
    });
  });

  test("errors count from the start of the input", () => {
    const Deep = b.struct({ pad: b.bytes(3), body: b.origin(b.at(b.uint8, b.constant(b.uint8, 1))) });
    expect(parseError(Deep, hex("000000 01 02")).offset).toBe(4);
    expect(buildError(b.tuple([b.uint8, b.origin(b.tuple([b.uint8, b.uint8]))]), [1, [2, 300]]).offset).toBe(
      2,
    );
  });

  test("in a decoder", () => {
    const decoder = b.createDecoder(b.sized(b.uint8, Block));
    const frames = [...hex("03 016100 03 016200")].flatMap((byte) => [...decoder.push(Uint8Array.of(byte))]);
    expect(frames.map(({ x }) => x)).toEqual(["a", "b"]);
    expect(errorOf(() => [...decoder.push(hex("01 05"))])).toMatchObject({ code: "end-of-input", offset: 9 });
  });
});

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
