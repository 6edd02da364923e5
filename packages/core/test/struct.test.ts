import * as b from "@cp/binary";
import * as str from "@cp/str";
import { describe, expect, it } from "vitest";
import { build, buildError, hex, parse, parseError, roundTrip, utf8 } from "../../../test/support/codec.ts";

describe("struct", () => {
  it("checks nameless parts and hides _names", () => {
    const Frame = b.struct(["<", { _pad: b.withDefault(b.uint8, 9), n: b.uint8 }, b.constant(b.uint8, 0xff)]);
    roundTrip(Frame, { n: 1 }, hex("3c 09 01 ff"), { sized: true });
    expect(build(Frame, { _pad: 2, n: 1 })).toEqual(hex("3c 02 01 ff"));
    expect(parseError(Frame, hex("3c 09 01 fe"))).toMatchObject({
      path: [],
      offset: 3,
      expected: 255,
      found: 254,
    });
  });

  it.each([
    ["a duplicate", () => b.struct([{ a: b.uint8 }, { a: b.uint8 }])],
    ["a duplicate that is merged in", () => b.struct([{ a: b.uint8 }, b.le(b.bits({ a: 8 }))])],
    ["__proto__ as a key", () => b.struct({ ["__proto__"]: b.uint8 })],
    ["__proto__ in a literal", () => b.struct({ __proto__: b.uint8 })],
    ["a $ name", () => b.struct({ $x: b.uint8 })],
    ["an integer name", () => b.struct({ 7: b.uint8 })],
    ["a nameless part that needs a value", () => b.struct([b.uint8])],
    ["a function that was not called", () => b.struct({ a: b.cString })],
    ["no fields at all", () => b.struct(undefined)],
  ])("refuses %s", (_, define) => expect(define).toThrow(b.SchemaError));

  it("refuses a value that is no object, or lacks a field", () => {
    const Point = b.struct({ x: b.uint8 });
    for (const value of [null, 1, "x", [1], hex("01")])
      expect(buildError(Point, value)).toMatchObject({ code: "type", path: [] });
    expect(buildError(Point, {})).toMatchObject({ code: "missing", path: ["x"] });
  });

  it("merges nameless structs in, through wrappers", () => {
    const Merged = b.struct([
      { wide: b.boolean },
      b.le(b.struct({ a: b.uint16, _b: b.withDefault(b.uint8, 4) })),
      b.when("wide", b.struct({ c: b.uint8 })),
      { sum: b.computed((ctx) => ctx.a + ctx._b + (ctx.c ?? 0)) },
      b.optional(b.struct(["+", { d: b.uint8, e: b.uint8 }])),
    ]);
    roundTrip(Merged, { wide: true, a: 1, c: 2, sum: 7, d: 3, e: 4 }, hex("01 01 00 04 02 2b 03 04"));
    roundTrip(Merged, { wide: false, a: 1, sum: 5 }, hex("00 01 00 04"));
    expect(parse(Merged, hex("00 01 00 04 2b 03"))).toStrictEqual({ wide: false, a: 1, sum: 5 });
    expect(parseError(Merged, hex("00 01")).path).toEqual(["a"]);
  });

  it("merges the cases of a nameless switch", () => {
    const Shape = b.struct([
      { kind: b.uint8 },
      b.switchOn(
        "kind",
        { 1: b.struct({ r: b.uint8 }), 2: b.struct({ w: b.uint8, r: b.uint16 }) },
        b.constant("?"),
      ),
    ]);
    roundTrip(Shape, { kind: 1, r: 5 }, hex("01 05"));
    roundTrip(Shape, { kind: 2, w: 6, r: 5 }, hex("02 06 00 05"));
    roundTrip(Shape, { kind: 3 }, hex("03 3f"));
  });

  it("gives an absent part no key and no separator", () => {
    const Row = b.struct(
      [
        { first: b.optional(str.int()) },
        b.check(true),
        {
          c: b.computed(1),
          list: b.repeat(str.hex(1), { separator: ";" }),
          no: b.when(false, str.int()),
          last: b.constant("!"),
        },
      ],
      { separator: "," },
    );
    roundTrip(Row, { c: 1, list: [], last: "!" }, "!");
    roundTrip(Row, { first: 1, c: 1, list: [], last: "!" }, "1,!");
    roundTrip(Row, { c: 1, list: [hex("aa"), hex("bb")], last: "!" }, "AA;BB,!");
    expect(parseError(Row, "1;!")).toMatchObject({ path: ["last"], offset: 1, expected: "," });
  });

  it("ends at a stopIf, and only its own struct", () => {
    const Inner = b.struct([{ more: b.boolean }, b.when((ctx) => !ctx.more, b.stopIf(true)), { x: b.uint8 }]);
    const Outer = b.struct({ inner: Inner, y: b.uint8 });
    roundTrip(Outer, { inner: { more: false }, y: 2 }, hex("00 02"));
    roundTrip(Outer, { inner: { more: true, x: 1 }, y: 2 }, hex("01 01 02"));
    expect(parseError(b.stopIf(true), "")).toBeInstanceOf(b.StopError);
  });

  it("extends into a new struct, replacing in place", () => {
    const Base = b.struct([{ a: b.uint8 }, b.be(b.struct({ m: b.uint8 })), { z: b.uint16 }], {
      order: "little",
    });
    const More = Base.extend({ a: b.uint16, m: b.uint16, data: b.bytes("z") });
    roundTrip(More, { a: 1, m: 2, z: 1, data: hex("09") }, hex("01 00 00 02 01 00 09"), {
      from: { a: 1, m: 2, data: hex("09") },
    });
    roundTrip(Base, { a: 1, m: 2, z: 3 }, hex("01 02 03 00"));
  });

  it("works with more fields than are inlined", () => {
    const names = Array.from({ length: 300 }, (_, i) => `f${i}`);
    const Wide = b.struct({
      ...Object.fromEntries(names.map((name) => [name, b.uint8])),
      data: b.bytes("f1"),
    });
    const value = { ...Object.fromEntries(names.map((name) => [name, 1])), data: hex("01") };
    roundTrip(Wide, value, new Uint8Array(301).fill(1));
  });
});

describe("ctx", () => {
  const see = (look) => b.computed(look);

  it("finds its own field, then an outer one, then a global", () => {
    const Inner = b.struct({
      a: b.uint8,
      seen: see((ctx, state) => [
        ctx.a,
        ctx.b,
        ctx.c,
        ctx.$parent.a,
        ctx.$root.a,
        ctx.$root.$parent.a,
        state.globals.a,
        ctx.toString,
      ]),
    });
    const value = { a: 1, b: 2, inner: { a: 3, seen: [3, 2, 9, 1, 1, 8, 8, undefined] } };
    roundTrip(b.struct({ a: b.uint8, b: b.uint8, inner: Inner }), value, hex("01 02 03"), {
      context: { a: 8, c: 9 },
    });
  });

  it("lets a declared field shadow outer ones while it is unset", () => {
    const Inner = b.struct({ early: see((ctx) => ctx.n ?? "unset"), n: b.uint8 });
    expect(parse(b.struct({ n: b.uint8, inner: Inner }), hex("01 02")).inner.early).toBe("unset");
    const Broken = b.struct({ n: b.uint8, inner: b.struct({ data: b.bytes("n"), n: b.uint8 }) });
    expect(parseError(Broken, hex("01 02 03"))).toMatchObject({ code: "name", path: ["inner", "data"] });
  });

  it("gives each level its own $index", () => {
    const Cell = b.struct({ at: see((ctx) => `${ctx.$parent.$index}.${ctx.$index}`) });
    const Grid = b.array(
      b.struct({
        cells: b.array(Cell, 2),
        own: b.repeat(
          see((ctx) => ctx.$index),
          { min: 2, max: 2 },
        ),
        row: see((ctx) => ctx.$index),
      }),
      2,
    );
    const row = (i) => ({ cells: [{ at: `${i}.0` }, { at: `${i}.1` }], own: [0, 1], row: i });
    expect(parse(Grid, "")).toEqual([row(0), row(1)]);
  });

  it("holds supplied values, defaults, constants and rebuilt values when building", () => {
    const Header = b.struct({
      version: b.withDefault(b.uint8, 2),
      items: b.array(b.withDefault(b.uint8, 5), 1),
    });
    const total = (ctx) => ctx.header.version + ctx.header.items[0] + ctx.magic + ctx.twice + ctx.later;
    const All = b.struct({
      header: Header,
      magic: b.constant(b.uint8, 7),
      twice: b.rebuild(b.uint8, (ctx) => ctx.magic * 2),
      total: b.rebuild(b.uint8, total),
      later: b.uint8,
    });
    expect(build(All, { header: { items: [undefined] }, twice: 99, later: 100 })).toEqual(
      hex("02 05 07 0e 80 64"),
    );
  });
});

describe("names and keys in generated code", () => {
  const hostile = [
    "constructor",
    "toString",
    "hasOwnProperty",
    '"]; globalThis.hacked = 1; //',
    "a\nb\u2028",
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the text is the point
    "a${globalThis.hacked = 1}",
    "`",
    "*/",
    "\\",
    "s",
    "",
  ];

  it.each(hostile)("%j stays data", (name) => {
    const Odd = b.struct({
      [name]: b.cString(),
      body: b.switchOn((ctx) => ctx[name], { [name]: b.constant(name) }),
      n: b.enumOf(b.uint8, { [name]: 1 }),
    });
    roundTrip(Odd, { [name]: name, body: name, n: name }, utf8(`${name}\0${name}\x01`));
    expect(buildError(Odd, { n: name })).toMatchObject({ code: "missing", path: [name] });
    expect(globalThis.hacked).toBeUndefined();
  });

  it("finds no case, member or global in what objects inherit", () => {
    expect(parseError(b.tagged(str.text(), { a: b.pass }), "constructor").code).toBe("no-case");
    expect(buildError(b.enumOf(b.uint8, { a: 1 }), "toString").code).toBe("mismatch");
    expect(parseError(b.bytes("valueOf"), "", { context: {} }).code).toBe("name");
  });
});

it("narrow gives the same struct", () => {
  const Message = b.struct({ type: b.uint8, body: b.switchOn("type", { 1: b.uint8 }) });
  expect(Message.narrow("type")).toBe(Message);
});
