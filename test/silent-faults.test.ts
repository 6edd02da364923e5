import * as b from "@cp/binary";
import { checksum, sum8, xor8 } from "@cp/checksum";
import * as s from "@cp/str";
import { describe, expect, it } from "vitest";
import { build, buildError, hex, inBothModes, parse, parseError, roundTrip, utf8 } from "./support/codec.ts";

const same = { decode: (x) => x, encode: (x) => x };
const decodeAll = (codec, text, options) =>
  inBothModes(() => {
    const decoder = b.createDecoder(codec, options);
    return [...[...text].flatMap((char) => [...decoder.push(char)]), ...decoder.end()];
  });

describe("values compare by content", () => {
  const cases = new Map([[hex("41"), b.uint8]]);

  it("as the key of a case", () => {
    roundTrip(
      b.struct({ t: b.bytes(1), v: b.switchOn("t", cases, b.bytes()) }),
      { t: hex("41"), v: 7 },
      hex("41 07"),
    );
    roundTrip(b.tagged(b.bytes(1), cases, b.bytes()), { tag: hex("42"), value: hex("07") }, hex("42 07"));
    expect(
      parse(
        b.switchOn(() => Buffer.from("A"), cases),
        hex("07"),
      ),
    ).toBe(7);
    roundTrip(
      b.tagged(b.array(b.uint8, 2), new Map([[[1, 2], b.uint8]])),
      { tag: [1, 2], value: 7 },
      hex("01 02 07"),
    );
  });

  it("as a member of an enum", () => {
    roundTrip(b.enumOf(b.bytes(1), { a: hex("41") }), "a", hex("41"));
    const Open = b.struct({
      t: b.enumOf(s.hex(1), { a: hex("41") }, { open: true }),
      v: b.when((c) => c.t === "a", b.uint8),
    });
    roundTrip(Open, { t: "a", v: 7 }, hex("34 31 07"), { from: { t: hex("41"), v: 7 } });
    roundTrip(Open, { t: hex("42") }, utf8("42"));
  });
});

describe("an overlay", () => {
  const Word = b.overlay({ foo: b.uint16, bar: b.uint32 });

  it("rebuilds whole", () => {
    roundTrip(Word, { foo: 0x0102, bar: 0x01020304 }, hex("01 02 03 04"));
    roundTrip(b.overlay({ first: b.uint8, name: b.cString() }), { first: 104, name: "hi" }, hex("68 69 00"));
    roundTrip(
      b.overlay({ a: b.uint8, two: b.struct({ x: b.uint8, sum: checksum(b.uint8, sum8) }) }),
      { a: 5, two: { x: 5, sum: 5 } },
      hex("05 05"),
    );
  });

  it("ignores, whole, a later member that differs, does not build or does not fit", () => {
    expect(build(Word, { foo: 0x0109, bar: 0x01020304 })).toEqual(hex("01 09 00 00"));
    expect(build(Word, { foo: 1, bar: -1 })).toEqual(hex("00 01 00 00"));
    const Three = b.overlay({ a: b.uint8, b: b.uint16, c: b.uint24 });
    expect(build(Three, { a: 1, b: 0x0102, c: 0x010903 })).toEqual(hex("01 02 00"));
    expect(build(b.sized(1, b.overlay({ a: b.uint8, all: b.bytes() })), { a: 1, all: hex("01 02") })).toEqual(
      hex("01"),
    );
    const Counted = b.struct({ n: b.uint8, u: b.overlay({ a: b.uint8, x: b.string("n") }) });
    expect(build(Counted, { n: 1, u: { a: 1, x: "other" } })).toEqual(hex("01 01"));
  });
});

describe("a bit field with a byte order of its own", () => {
  it("is swapped if it has two or more whole bytes", () => {
    roundTrip(b.bits({ t: 8, v: b.le(b.uint16) }), { t: 0, v: 0x1234 }, hex("00 34 12"));
    roundTrip(b.bits({ t: 4, v: b.le(b.int24), u: 4 }), { t: 0, v: -2, u: 0 }, hex("0f ef ff f0"));
    roundTrip(b.le(b.bits({ v: b.be(b.uint16), t: 8 })), { v: 0x1234, t: 0 }, hex("00 12 34"));
    roundTrip(b.bits({ v: b.le(b.uint64) }), { v: 1n }, hex("01 00 00 00 00 00 00 00"));
    roundTrip(b.bits({ v: b.le(b.uint(40)) }), { v: 0x0102030405 }, hex("05 04 03 02 01"));
    for (const v of [b.le(b.enumOf(b.uint16, { a: 1 })), b.enumOf(b.le(b.uint16), { a: 1 })])
      roundTrip(b.bits({ v }), { v: "a" }, hex("01 00"));
  });

  it("is otherwise as it was", () => {
    roundTrip(b.bits({ t: 4, v: b.le(b.uint(12)) }), { t: 1, v: 0x234 }, hex("12 34"));
    roundTrip(b.le(b.bits({ v: b.le(b.uint16) })), { v: 0x1234 }, hex("34 12"));
  });
});

describe("open text", () => {
  const starred = s.adapt(s.struct(["*", { v: s.int("02X") }]), {
    decode: ({ v }) => v,
    encode: (v) => ({ v }),
  });

  it.each([
    ["adapt", starred],
    ["withDefault", s.withDefault(starred, 0)],
    ["lazy", s.lazy(() => starred, { text: true })],
    ["oneOf", s.oneOf([starred])],
    ["terminated", s.terminated(starred, "\n")],
  ])("ends at a constant behind %s", (_, inner) => {
    const Frame = s.struct({ k: s.text(), c: checksum(inner, xor8, { over: "k" }) });
    expect(parse(Frame, build(Frame, { k: "ab" }))).toEqual({ k: "ab", c: 3 });
  });

  it.each([
    [s.newline(), "\n"],
    ["\r\n", "\r\n"],
    [s.struct(["\n"]), "\n"],
  ])("of a fixed width does not cross a line end: %#", (end, text) => {
    const Rows = s.array(s.struct([{ id: s.int("1d"), name: s.text({ width: 6 }) }, end]));
    expect(parseError(Rows, `1AB${text}2CD${text}`)).toMatchObject({ path: [0, "name"], offset: 3 });
  });

  it("crosses one if it is multiline, or in no line", () => {
    expect(parse(s.struct([{ a: s.text({ width: 3, multiline: true }) }, s.newline()]), "a\nb\n")).toEqual({
      a: "a\nb",
    });
    expect(parse(s.text({ width: 3 }), "a\nb")).toBe("a\nb");
    expect(parse(s.struct(["<\n", { a: s.text() }, ">"]), "<\na\nb>")).toEqual({ a: "a\nb" });
    expect(parseError(s.array(s.text({ width: 3 }), { separator: "\n" }), "a\nb").path).toEqual([0]);
  });

  it.each([
    "\r",
    s.constant(hex("0d")),
    s.struct([{ _end: s.constant("\r") }]),
    s.oneOf([s.constant("\r"), s.constant("\n")]),
  ])("ends at a constant line end: %#", (end) => {
    const Frame = s.struct(["$", { a: s.text() }, ",", { n: s.int() }, end]);
    expect(decodeAll(Frame, "$foo\r$bar,2\r", { resync: true })).toEqual([{ a: "bar", n: 2 }]);
  });

  it("may look at its neighbours by a pattern", () => {
    const x = s.text({ pattern: /[a-z]+(?=;)/ });
    roundTrip(s.struct([{ x }, ";"]), { x: "abc" }, "abc;");
    roundTrip(s.struct({ x, n: s.int() }, { separator: ";" }), { x: "abc", n: 1 }, "abc;1");
    expect(buildError(s.struct([{ x }, ","]), { x: "abc" }).path).toEqual(["x"]);
    const Pair = s.struct({ x: s.text({ pattern: /[a-z]+(?=\d)/ }), rest: s.text() });
    roundTrip(Pair, { x: "ab", rest: "1" }, "ab1");
    expect(buildError(Pair, { x: "ab", rest: "-" }).path).toEqual(["x"]);
    roundTrip(s.struct(["$", { x: s.text({ pattern: /(?<=\$)\d+/ }) }]), { x: "12" }, "$12");
  });
});

describe("a record of lines", () => {
  const cell = s.oneOf([s.quoted({ multiline: true }), s.text()]);
  const Row = s.struct({ n: s.int(), text: cell }, { separator: "," });
  const Rows = s.lines(Row, { write: "\n", ignore: /^#/ });

  it("goes on inside quotes", () => {
    expect(parse(Rows, '1,"a\n2,b"\n3,c\n')).toEqual([
      { n: 1, text: "a\n2,b" },
      { n: 3, text: "c" },
    ]);
    roundTrip(
      Rows,
      [
        { n: 1, text: 'a\r\n\n#"b' },
        { n: 2, text: "" },
      ],
      '1,"a\r\n\n#""b"\n2,""\n',
    );
    roundTrip(s.lines(s.array(cell, { separator: "," })), [["a\nb", "c\nd"]], '"a\nb","c\nd"\r\n');
  });

  it("counts its lines, and ends with the line where the quotes never close", () => {
    expect(parseError(Rows, '1,"a\nb"\nx,c\n')).toMatchObject({ path: [1, "n"], line: 3 });
    expect(parse(Rows, '1,"a\n2,b\n')).toEqual([
      { n: 1, text: '"a' },
      { n: 2, text: "b" },
    ]);
  });

  it("may have no other line end", () => {
    const Two = s.lines(s.struct({ a: s.quoted({ multiline: true }), z: s.text({ multiline: true }) }));
    expect(buildError(Two, [{ a: "x\ny", z: "p\nq" }]).code).toBe("delimiter");
  });
});

describe("an encoding of the user's", () => {
  // IBM code page 37, as far as it is needed. Like many encoders, it puts "?" for what it lacks.
  const table = { " ": 0x40, A: 0xc1, B: 0xc2, "?": 0x6f, "\0": 0, "\x80": 0x20 };
  const encoding = {
    encode: (text) => Uint8Array.from(text, (char) => table[char] ?? table["?"]),
    decode: (bytes) =>
      Array.from(bytes, (byte) => Object.keys(table).find((char) => table[char] === byte)).join(""),
  };

  it("is that of the padding too", () => {
    const Name = b.paddedString(4, { pad: " ", encoding });
    roundTrip(Name, "AB", hex("c1 c2 40 40"));
    expect(parse(Name, hex("c1 c2 20 20")), "as the first release built it").toBe("AB");
    expect(buildError(Name, "A ").code).toBe("delimiter");
    roundTrip(b.paddedString(4, { pad: 0xff, encoding }), "AB", hex("c1 c2 ff ff"));
  });

  it.each([
    b.string(b.uint8, { encoding }),
    b.cString({ encoding }),
    b.paddedString(4, { encoding }),
    b.line({ encoding, ending: "B" }),
  ])("must read back what it wrote: %#", (codec) =>
    expect(buildError(codec, "A€")).toMatchObject({
      code: "encoding",
      message: expect.stringContaining('"A?"'),
    }),
  );
});

describe("a callback that looks at a later field", () => {
  it("is not misled by a stale one", () => {
    const Record = b.struct({
      off: b.rebuild(b.uint8, (c) => c.pos),
      pad: b.bytes(b.uint8),
      pos: b.tell,
      d: b.uint8,
    });
    expect(build(Record, { ...parse(Record, hex("02 00 07")), pad: hex("00 00 00") })).toEqual(
      hex("05 03 00 00 00 07"),
    );
  });

  it.each([
    ["a length", { n: b.uint8, x: b.string("n") }, "03"],
    ["a span", { n: b.spanLength(b.uint8, { over: "x" }), x: b.string() }, "03"],
    ["a computed value", { x: b.string(3), n: b.computed((c) => c.x.length) }, "03"],
    ["a rebuilt one", { x: b.string(3), n: b.rebuild(b.uint8, (c) => c.x.length) }, "03"],
    ["a checksum", { x: b.string(3), n: checksum(b.uint8, xor8, { over: "x" }) }, "60"],
  ])("sees the real value of %s", (_, rest, first) => {
    for (const later of [rest, b.struct(rest)]) {
      const Record = b.struct([{ copy: b.rebuild(b.uint8, (c) => c.n) }, b.check((c) => c.n !== 9), later]);
      expect(build(Record, { n: 9, x: "abc" }).slice(0, 1)).toEqual(hex(first));
    }
  });

  it("fails where the two never agree", () => {
    const Circle = b.struct({ a: b.rebuild(b.uint8, (c) => c.z + 1), z: b.rebuild(b.uint8, (c) => c.a) });
    expect(buildError(Circle, { z: 1 }).code).toBe("stale");
  });
});

it.each([
  b.struct({ off: b.uint8, x: b.when("off", b.at("off", b.uint8)) }),
  b.struct({ off: b.uint8, x: b.when((c) => c.off !== 0, b.sized("off", b.uint8)) }),
  b.struct({ off: b.uint8, x: b.switchOn("off", { 0: b.pass }, b.at("off", b.uint8)) }),
  b.struct([{ off: b.uint8 }, b.when("off", b.struct({ x: b.sized("off", b.uint8) }))]),
])("a value is not dropped for the sake of a stale field that it would derive: %#", (codec) => {
  expect(buildError(codec, { off: 0, x: 7 }).code).toBe("stale");
  expect(build(codec, { off: 0 })).toEqual(hex("00"));
  expect(build(codec, { off: 1, x: 7 })).toEqual(hex("01 07"));
});

it("a checksum over a callback waits for the fields that it looks at", () => {
  const sum = (over) => checksum(b.uint8, sum8, { over });
  const Pointed = b.struct({ sum: sum((c) => c.data), off: b.uint8, data: b.at("off", b.bytes(1)) });
  roundTrip(Pointed, { sum: 7, off: 2, data: hex("07") }, hex("07 02 07"), { from: { data: hex("07") } });
  expect(parseError(Pointed, hex("06 02 07"))).toMatchObject({ code: "checksum", path: ["sum"], offset: 0 });
  const Nested = b.struct({
    head: b.array(b.struct({ sum: sum((c) => Uint8Array.of(c.$parent.z, c.$index)) }), 2),
    z: b.uint8,
  });
  roundTrip(Nested, { head: [{ sum: 5 }, { sum: 6 }], z: 5 }, hex("05 06 05"));
  expect(parseError(Nested, hex("00 01 05")).path).toEqual(["head", 0, "sum"]);
});

describe("the default steps are enough for", () => {
  it.each([b.bytes(20_000), b.struct({ n: b.uint8, x: b.bytes(19_999) }), b.adapt(b.string(20_000), same)])(
    "many pointers to one table: %#",
    (table) => {
      const input = new Uint8Array(24_000);
      for (let i = 0; i < 4000; i += 2) input.set([4000 >> 8, 4000 & 255], i);
      expect(inBothModes(() => b.array(b.at(b.uint16, table), 2000).parse(input).length)).toBe(2000);
    },
  );

  it("a million items that each take the last of many alternatives", () => {
    const Item = b.oneOf(Array.from({ length: 19 }, (_, i) => b.constant(b.uint8, 18 - i)));
    expect(b.array(Item).parse(new Uint8Array(1_000_000)).length).toBe(1_000_000);
    expect(
      inBothModes(() => b.array(Item).parse(new Uint8Array(1000), { limits: { steps: 2000 } }).length),
    ).toBe(1000);
  });
});
