import { crc32 as zlibCrc32 } from "node:zlib";
import * as b from "@cp/binary";
import { checksum, crc32, internet, sum8 } from "@cp/checksum";
import * as str from "@cp/str";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { build, buildError, hex, parse, parseError, roundTrip, utf8 } from "../../../test/support/codec.ts";

const data = hex("07 08 09");

describe("a length that chooses its own value", () => {
  const two = b.when("wide", b.uint8, b.computed(2));
  const over = { over: "text" };

  it.each([
    ["by name", { n: two, text: b.string("n") }],
    ["as a prefix", { text: b.string(two) }],
    ["as the prefix of a region", { text: b.sized(two, b.string()) }],
    ["of a span", { n: b.spanLength(two, over), text: b.string() }],
    ["behind lazy", { n: b.lazy(() => two), text: b.string("n") }],
  ])("is checked %s", (_, fields) => {
    const codec = b.struct([{ wide: b.boolean }, fields]);
    expect(build(codec, { wide: false, text: "ab" })).toEqual(hex("00 61 62"));
    expect(build(codec, { wide: true, text: "abc" })).toEqual(hex("01 03 61 62 63"));
    expect(buildError(codec, { wide: false, text: "abc" })).toMatchObject({
      code: "length",
      expected: 2,
      found: 3,
    });
  });

  it("is checked as a rebuilt prefix", () => {
    const codec = b.string(b.rebuild(b.uint8, () => 2));
    roundTrip(codec, "ab", hex("02 61 62"));
    expect(buildError(codec, "abc").code).toBe("length");
  });
});

describe("a derived length", () => {
  it("is found beyond $parent, as ctx finds it", () => {
    const codec = b.struct({ n: b.uint8, x: b.struct({ y: b.struct({ text: b.string("$parent.n") }) }) });
    expect(build(codec, { x: { y: { text: "a" } } })).toEqual(hex("01 61"));
  });

  it("is known to the condition that guards its data", () => {
    const codec = b.struct({ n: b.uint8, data: b.when((ctx) => ctx.n > 0, b.bytes("n")) });
    for (const n of [undefined, 0]) expect(build(codec, { n, data })).toEqual(hex("03 07 08 09"));
    expect(build(codec, { n: 0 })).toEqual(hex("00"));
  });

  it("cannot be a hidden field of a named struct, whose value lacks it", () => {
    const header = b.bits({ _n: 4, kind: 4 });
    expect(() => b.struct({ header, data: b.bytes("header._n") })).toThrow(/"header._n" is hidden/);
    expect(() => b.struct({ header, more: b.when("header._n", b.uint8) })).toThrow(b.SchemaError);
    roundTrip(b.struct([header, { data: b.bytes("_n") }]), { kind: 1, data }, hex("31 07 08 09"));
  });

  it("replaces whatever was supplied", () => {
    const Blob = b.struct({ n: b.uint8, data: b.bytes("n") });
    for (const n of [undefined, 0, 999, "x"]) expect(build(Blob, { n, data })).toEqual(hex("03 07 08 09"));
  });

  it("reaches nested, merged, outer and wrapped fields", () => {
    const words = b.adapt(b.uint8, { decode: (n) => n * 3, encode: (size) => size / 3 });
    const cases = [
      [
        b.struct({
          h: b.struct({ v: b.withDefault(b.uint8, 1), n: b.uint8 }),
          data: b.switchOn("h.v", { 1: b.bytes("h.n") }),
        }),
        "01 03",
      ],
      [b.struct({ a: b.struct({ h: b.le(b.struct({ n: b.uint16 })) }), data: b.bytes("a.h.n") }), "03 00"],
      [b.struct([b.bits({ v: b.constant(b.uint(4), 4), n: 4 }), { data: b.bytes("n") }]), "43"],
      [b.struct({ n: b.terminated(str.int(), ":"), data: b.bytes("n") }), "33 3a"],
      [b.struct({ n: words, data: b.bytes("n") }), "01"],
      [
        b.struct({
          n: b.adapt(b.uint64, { decode: (n) => n - 8n, encode: (n) => n + 8n }),
          data: b.bytes("n"),
        }),
        "00 00 00 00 00 00 00 0b",
      ],
      [b.struct({ n: b.uint8, data: b.contextual(() => b.bytes("n")) }), "03"],
      [b.struct([{ n: b.uint8 }, b.struct({ data: b.bytes("$root.n") })]), "03"],
    ];
    for (const [codec, head] of cases) {
      expect(build(codec, { data })).toEqual(hex(`${head} 07 08 09`));
      expect(parse(codec, hex(`${head} 07 08 09`)).data).toEqual(data);
    }
    const Shadowed = b.struct({ n: b.uint8, inner: b.struct({ n: b.uint8, data: b.bytes("$parent.n") }) });
    expect(build(Shadowed, { inner: { n: 0, data } })).toEqual(hex("03 00 07 08 09"));
  });

  it("must come back from its adapter as it went in", () => {
    const rounded = b.adapt(b.uint8, { decode: (n) => n * 2, encode: (size) => Math.ceil(size / 2) });
    expect(buildError(b.struct({ n: rounded, data: b.bytes("n") }), { data })).toMatchObject({
      code: "length",
      path: ["n"],
    });
    expect(buildError(b.bytes(rounded), data).code).toBe("length");
  });

  it("is reported at its own field if it does not fit", () => {
    const Blob = b.struct({ z: b.uint8, h: b.struct({ n: b.uint8 }), data: b.bytes("h.n") });
    expect(buildError(Blob, { z: 0, data: new Uint8Array(300) })).toMatchObject({
      code: "range",
      path: ["h", "n"],
      offset: 1,
    });
  });

  it("must be the same for all its users", () => {
    const Twins = b.struct({ n: b.uint8, a: b.bytes("n"), b: b.array(b.uint8, "n") });
    expect(build(Twins, { a: hex("01"), b: [2] })).toEqual(hex("01 01 02"));
    expect(buildError(Twins, { a: data, b: [2] })).toMatchObject({ code: "length", path: ["b"] });
  });

  it("is checked instead if it is constant, computed or rebuilt", () => {
    for (const n of [b.constant(b.uint8, 2), b.computed(2), b.rebuild(b.uint8, () => 2)]) {
      expect(buildError(b.struct({ n, data: b.bytes("n") }), { data })).toMatchObject({
        path: ["data"],
        expected: 2,
        found: 3,
      });
    }
  });

  it("is written as supplied if no branch derives it", () => {
    const Maybe = b.struct({ n: b.varint(), data: b.when(false, b.bytes("n")), z: b.uint8 });
    expect(build(Maybe, { n: 300, z: 1 })).toEqual(hex("ac 02 01"));
    expect(buildError(Maybe, { z: 1 })).toMatchObject({ code: "missing", path: ["n"] });
  });

  it("may change width, also among separators and before things that count on positions", () => {
    const Row = b.struct({ id: str.int(), n: str.int(), text: b.sized("n", str.text()) }, { separator: "," });
    roundTrip(Row, { id: 1, n: 12, text: "hello, world" }, "1,12,hello, world", {
      from: { id: 1, text: "hello, world" },
    });
    const Aligned = b.struct([
      { n: b.varint(), data: b.sized("n", b.bytes()) },
      b.alignTo(4),
      { at: b.tell },
    ]);
    const bytes = build(Aligned, { data: new Uint8Array(131).fill(1) });
    expect([bytes.length, ...bytes.subarray(0, 3), ...bytes.subarray(132)]).toEqual([
      136, 0x83, 1, 1, 1, 0, 0, 0,
    ]);
  });

  it("calls callbacks once when only its width changes", () => {
    let calls = 0;
    const Frame = b.struct({
      serial: b.rebuild(b.uint8, () => ++calls),
      n: b.varint(),
      data: b.sized("n", b.bytes()),
    });
    Frame.build({ data: new Uint8Array(200) });
    expect(calls).toBe(1);
  });
});

describe("a callback that looks at a derived field", () => {
  const twice = b.rebuild(b.uint8, (ctx) => ctx.n * 2);

  it("gets the real value after the data, and before data whose length is plain", () => {
    expect(build(b.struct({ n: b.uint8, data: b.sized("n", b.bytes()), twice }), { n: 9, data })).toEqual(
      hex("03 07 08 09 06"),
    );
    expect(build(b.struct({ n: b.uint8, twice, data: b.bytes("n") }), { n: 9, data })).toEqual(
      hex("03 06 07 08 09"),
    );
  });

  it("else gets the supplied one, which must be there and be right", () => {
    const Early = b.struct({ n: b.uint8, twice, data: b.sized("n", b.bytes()) });
    expect(build(Early, { n: 3, data })).toEqual(hex("03 06 07 08 09"));
    expect(buildError(Early, { data })).toMatchObject({ name: "BuildError", code: "stale", path: ["twice"] });
    expect(buildError(Early, { n: 9, data })).toMatchObject({
      name: "BuildError",
      code: "stale",
      path: ["n"],
    });
    const Nested = b.struct({
      h: b.struct({ n: b.uint8 }),
      big: b.when((ctx) => ctx.h.n > 5, b.constant("!")),
      data: b.sized("h.n", b.bytes()),
    });
    expect(buildError(Nested, { h: { n: 9 }, data })).toMatchObject({ code: "stale", path: ["h", "n"] });
  });

  it("gets the real offset", () => {
    expect(build(b.struct({ n: b.uint8, far: b.at("n", b.uint8), twice }), { far: 9 })).toEqual(
      hex("02 04 09"),
    );
  });

  it("waits, if it is a check", () => {
    const Capped = b.array(
      b.struct({ n: b.uint8, ok: b.check((ctx) => ctx.n <= 3 + ctx.$index), data: b.sized("n", b.bytes()) }),
    );
    expect(build(Capped, [{ n: 99, data }])).toEqual(hex("03 07 08 09"));
    expect(buildError(Capped, [{ data }, { n: 1, data: new Uint8Array(5) }])).toMatchObject({
      name: "CheckError",
      path: [1, "ok"],
      offset: 5,
    });
    const Pointer = b.struct([{ to: b.uint8 }, b.check((ctx) => ctx.to === 1), { n: b.at("to", b.uint8) }]);
    expect(build(Pointer, { n: 5 })).toEqual(hex("01 05"));
  });
});

describe("at", () => {
  it("follows a base that moves as a length before it grows", () => {
    const body = b.struct({
      name: b.cString(),
      here: b.tell,
      far: b.at(b.uint8, b.uint8, { base: (ctx) => ctx.here }),
    });
    const codec = b.struct({ n: b.terminated(str.int(), ":"), body: b.sized("n", body) });
    const name = "x".repeat(100);
    expect(build(codec, { body: { name, far: 7 } })).toEqual(utf8(`102:${name}\0\x01\x07`));
  });

  it("only reads among derived targets, inside peek", () => {
    const second = b.peek(b.at((ctx) => ctx.offset + 1, b.uint8));
    const codec = b.struct({ offset: b.uint8, table: b.at("offset", b.bytes(3)), second });
    roundTrip(codec, { offset: 1, table: data, second: 8 }, hex("01 07 08 09"), { from: { table: data } });
  });

  it("refuses a base beyond the target", () => {
    const codec = b.struct({ id: b.uint8, far: b.at(b.uint8, b.uint8, { base: 9 }) });
    expect(buildError(codec, { id: 1, far: 7 })).toMatchObject({ code: "length", path: ["far"], offset: 1 });
  });

  it("reads at an offset and comes back, and exact goes by the furthest byte", () => {
    const Fixed = b.struct({ far: b.at(3, b.uint8), near: b.uint8 });
    roundTrip(Fixed, { far: 9, near: 1 }, hex("01 00 00 09"), { sized: true });
    expect(parseError(Fixed, hex("01 00 00 09 00"), { exact: true }).offset).toBe(4);
    expect(parseError(Fixed, hex("01"))).toMatchObject({ name: "EndOfInputError", path: ["far"], offset: 0 });
  });

  it("places targets after everything else, in field order, with a base", () => {
    const Inner = b.struct({ p: b.at(b.uint8, b.uint8) });
    const Table = b.struct({
      to: b.uint8,
      a: b.at("to", Inner),
      b: b.sized(1, b.at(b.uint8, b.uint8, { base: () => 2 })),
      z: b.uint8,
    });
    const value = { a: { p: 0xaa }, b: 0xbb, z: 0xcc };
    roundTrip(Table, { to: 3, ...value }, hex("03 03 cc 04 aa bb"), { from: value });
  });

  it("lays out many aligned targets", () => {
    const Table = b.array(b.at(b.uint16, b.struct([{ n: b.uint8 }, b.alignTo(4)])), 200);
    const value = Array.from({ length: 200 }, (_, n) => ({ n }));
    roundTrip(
      Table,
      value,
      Uint8Array.from([
        ...value.flatMap(({ n }) => [(400 + 4 * n) >> 8, 400 + 4 * n]),
        ...value.flatMap(({ n }) => [n, 0, 0, 0]),
      ]),
    );
  });

  it("goes on from the target with keepPosition", () => {
    const stay = { keepPosition: true };
    roundTrip(
      b.struct({ a: b.at(b.uint8, b.uint8), b: b.at(b.uint8, b.uint8, stay), rest: b.bytes() }),
      { a: 7, b: 8, rest: hex("09") },
      hex("02 03 07 08 09"),
    );
    roundTrip(
      b.struct({ a: b.at(3, b.uint8, stay), b: b.uint8, c: b.at(0, b.uint8, stay), d: b.uint8 }),
      { a: 1, b: 2, c: 3, d: 4 },
      hex("03 04 00 01 02"),
    );
  });

  it("refuses writes that overlap and differ", () => {
    for (const options of [{}, { keepPosition: true }]) {
      const Twice = b.struct({ word: b.uint16, low: b.at(1, b.uint8, options) });
      expect(build(Twice, { word: 0x0102, low: 2 })).toEqual(hex("01 02"));
      expect(buildError(Twice, { word: 0x0102, low: 3 })).toMatchObject({
        code: "overlap",
        path: ["low"],
        offset: 1,
      });
    }
  });

  it("lets a checksum cover a target that lands in a gap", () => {
    const Gapped = b.struct({
      a: b.at(2, b.uint8, { keepPosition: true }),
      sum: checksum(b.uint8, sum8),
      b: b.at(0, b.uint8),
    });
    roundTrip(Gapped, { a: 1, sum: 5, b: 4 }, hex("04 00 01 05"), { from: { a: 1, b: 4 } });
  });
});

describe("a span that could only be empty", () => {
  it.each([["a look ahead", b.peek(b.bytes(3))]])("is refused: %s", (_, far) => {
    for (const field of [checksum(b.uint8, sum8, { over: "far" }), b.spanLength(b.uint8, { over: "far" })])
      expect(() => b.struct({ offset: b.uint8, field, far })).toThrow(/"far" lie elsewhere/);
  });

  it("is refused: ends in the wrong order", () => {
    const sum = checksum(b.uint8, sum8, { over: ["y", "x"] });
    expect(() => b.struct({ x: b.uint8, y: b.uint8, sum })).toThrow(/"y" comes after "x"/);
  });
});

describe("spanLength", () => {
  const length = (over) => b.spanLength(b.uint8, { over });

  it("lies before, inside or after its span, and confines it", () => {
    roundTrip(
      b.struct({ n: length("data"), gap: b.uint8, data: b.bytes(), z: b.uint8 }),
      { n: 3, gap: 0, data, z: 1 },
      hex("03 00 07 08 09 01"),
      { from: { gap: 0, data, z: 1 } },
    );
    roundTrip(
      b.struct({ a: b.uint8, n: length(["a", "data"]), data: b.bytes(), z: b.uint8 }),
      { a: 0, n: 5, data, z: 1 },
      hex("00 05 07 08 09 01"),
    );
    roundTrip(b.struct({ name: b.cString(), n: length("name") }), { name: "a", n: 2 }, hex("61 00 02"), {
      from: { name: "a", n: 9 },
    });
  });

  it("leaves out the separator before its span", () => {
    roundTrip(
      b.struct(
        { n: b.spanLength(str.int(), { over: ["a", "b"] }), a: str.text(), b: str.text() },
        { separator: "," },
      ),
      { n: 11, a: "hello", b: "world" },
      "11,hello,world",
    );
  });

  it("is verified", () => {
    const Word = b.struct({ head: b.struct({ n: length("word") }), word: b.uint16 });
    expect(parseError(Word, hex("03 00 01 ff"))).toMatchObject({
      code: "length",
      path: ["head", "n"],
      offset: 0,
      expected: 2,
      found: 3,
    });
    expect(parseError(Word, hex("01 00 01"))).toMatchObject({ name: "EndOfInputError", path: ["word"] });
    expect(parseError(b.struct({ n: length("data"), data: b.bytes() }), hex("05 00"))).toMatchObject({
      name: "EndOfInputError",
      needed: 4,
    });
  });

  it("names a span that is not there", () => {
    expect(parseError(b.struct({ n: length("typo") }), hex("00"))).toMatchObject({
      code: "name",
      path: ["n"],
    });
    const inner = b.struct({ c: b.uint8, n: length(["c", "a"]) });
    const Reversed = b.struct({ a: b.uint8, b: b.uint8, inner });
    expect(buildError(Reversed, { a: 1, b: 1, inner: { c: 1 } }).code).toBe("name");
    expect(buildError(b.struct({ a: b.uint8, t: b.tunnel(b.bytes(), length("a")) }), { a: 1 }).code).toBe(
      "name",
    );
  });
});

describe("fields that are filled later compose", () => {
  const leb128 = (n) => (n < 128 ? [n] : [(n & 127) | 128, ...leb128(n >> 7)]);
  const be = (n, size) => [...Buffer.from(n.toString(16).padStart(size * 2, "0"), "hex")];
  const crc = (bytes) => be(zlibCrc32(Uint8Array.from(bytes)), 4);
  const blob = fc.oneof(fc.uint8Array({ maxLength: 8 }), fc.uint8Array({ minLength: 115, maxLength: 135 }));
  const holds = (...args) => fc.assert(fc.property(...args), { seed: 4, numRuns: 60 });
  const agrees = (codec, value, expected) => {
    expect([...build(codec, value)]).toEqual(expected);
    expect(parse(codec, Uint8Array.from(expected), { exact: true })).toMatchObject(value);
  };

  it("a variable-width length inside a checksummed span inside a sized region", () => {
    const Frame = b.sized(
      b.varint(),
      b.struct({
        crc: checksum(b.uint32, crc32, { over: ["n", "data"] }),
        n: b.varint(),
        data: b.sized("n", b.bytes()),
      }),
    );
    holds(fc.array(blob, { maxLength: 3 }), (blobs) => {
      const expected = blobs.flatMap((each) => {
        const span = [...leb128(each.length), ...each];
        return [...leb128(span.length + 4), ...crc(span), ...span];
      });
      agrees(
        b.array(Frame),
        blobs.map((each) => ({ data: each })),
        expected,
      );
    });
  });

  it("a checksum over a placed offset", () => {
    const File = b.struct({
      to: b.varint(),
      filler: b.bytes(b.uint8),
      crc: checksum(b.uint32, crc32),
      target: b.at("to", b.bytes(b.uint8)),
    });
    holds(blob, blob, (filler, target) => {
      const short = 1 + 1 + filler.length + 4;
      const head = [...leb128(short < 128 ? short : short + 1), filler.length, ...filler];
      agrees(File, { filler, target }, [...head, ...crc(head), target.length, ...target]);
    });
  });

  it("a checksum in the middle of its own span, over a length that reaches beyond it", () => {
    const header = b.struct({
      total: b.spanLength(b.uint16, { over: ["header", "data"] }),
      sum: checksum(b.uint16, internet, { over: "header" }),
      address: b.uint16,
    });
    const Packet = b.struct({ header, data: b.bytes(), crc: checksum(b.uint32, crc32) });
    holds(fc.nat(0xffff), blob, (address, payload) => {
      const total = 6 + payload.length;
      const sum = 0xffff - (((total + address) & 0xffff) + ((total + address) >> 16));
      const body = [...be(total, 2), ...be(sum, 2), ...be(address, 2), ...payload];
      agrees(Packet, { header: { address }, data: payload }, [...body, ...crc(body)]);
    });
  });

  it("except in a circle, which is an error", () => {
    const Circle = b.struct({
      a: checksum(b.uint32, crc32, { over: "b" }),
      b: checksum(b.uint32, crc32, { over: "a" }),
    });
    expect(buildError(Circle, {})).toMatchObject({ name: "BuildError", code: "stale" });
  });
});
