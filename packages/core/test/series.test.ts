import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import { trace } from "@cp/core/debug";
import * as s from "@cp/str";
import { describe, expect, it } from "vitest";
import {
  build,
  buildError,
  errorOf,
  hex,
  inBothModes,
  parseError,
  roundTrip,
  utf8,
} from "../../../test/support/codec.ts";

describe("tuple", () => {
  const Row = s.tuple([s.int(), s.text(), s.optional(s.float())], { separator: "," });

  it("gives one value each", () => {
    roundTrip(b.tuple([b.uint8, b.le(b.uint16), b.boolean]), [1, 2, true], hex("01 0200 01"), {
      sized: true,
    });
    roundTrip(Row, [1, "a", 2.5], "1,a,2.5");
    roundTrip(Row, [1, "a", undefined], "1,a", { from: [1, "a"] });
    roundTrip(b.tuple([]), [], "");
    expect(s.tuple([s.int("2d"), s.int("2d")], { separator: "," }).sizeOf()).toBe(5);
  });

  it("names an item by its index", () => {
    const Outer = s.struct(["(", { row: Row }]);
    expect(parseError(Outer, "(1;")).toMatchObject({ path: ["row", 1], offset: 2 });
    expect(buildError(Outer, { row: [1, "a,b"] })).toMatchObject({ path: ["row", 1], code: "delimiter" });
    expect(buildError(Outer, { row: [1] })).toMatchObject({ path: ["row", 1], code: "missing" });
    expect(buildError(Outer, { row: [1, "a", 2, 3] })).toMatchObject({ path: ["row"], code: "length" });
    expect(buildError(Outer, { row: "1a" })).toMatchObject({ path: ["row"], code: "type" });
    expect(errorOf(() => Row.sizeOf()).path).toEqual([0]);
  });

  it("ends text at a constant that follows, inside or outside", () => {
    const Pair = s.struct([{ pair: s.tuple([s.text(), s.constant("="), s.text()]) }, ";"]);
    roundTrip(Pair, { pair: ["a", "=", "b"] }, "a=b;", { from: { pair: ["a", undefined, "b"] } });
    const Nested = s.struct(
      { a: s.int(), t: s.tuple([s.text(), s.int()], { separator: ":" }), z: s.int() },
      { separator: "," },
    );
    roundTrip(Nested, { a: 1, t: ["x", 2], z: 3 }, "1,x:2,3");
  });

  it("derives the lengths and sums of the struct around it", () => {
    const Frame = b.struct({
      n: b.uint8,
      t: b.tuple([checksum(b.uint8, sum8, { over: "z" }), b.string("n")]),
      z: b.uint8,
    });
    roundTrip(Frame, { n: 1, t: [9, "a"], z: 9 }, hex("01 09 61 09"), {
      from: { t: [undefined, "a"], z: 9 },
    });
    expect(parseError(Frame, hex("01 08 61 09"))).toMatchObject({ code: "checksum", path: ["t", 0] });
  });

  it("shows callbacks its items as written", () => {
    const Later = b.struct({ t: b.tuple([b.withDefault(b.uint8, 2)]), data: b.string((ctx) => ctx.t[0]) });
    expect(build(Later, { t: [], data: "ab" })).toEqual(hex("02 61 62"));
  });

  it("is traced item by item", () => {
    const root = trace(Row, "1,a,2");
    expect(root.children.map(({ name, start, end }) => [name, start, end])).toEqual([
      [0, 0, 1],
      [1, 2, 3],
      [2, 4, 5],
    ]);
  });
});

describe("between", () => {
  it("gives the value inside", () => {
    roundTrip(s.between("[", s.text(), "]"), "a b", "[a b]");
    roundTrip(s.between("#", s.int("02X")), 10, "#0A", { sized: true });
    roundTrip(b.between(hex("02"), s.text(), b.constant(b.uint8, 3)), "a", hex("02 61 03"));
    roundTrip(s.array(s.between(">", s.text(), s.newline())), ["a", "b"], ">a\r\n>b\r\n");
    expect(buildError(s.between("[", s.text(), "]"), "a]").code).toBe("delimiter");
  });

  it("adds nothing to the path, and no level for $parent", () => {
    const Item = s.struct({ x: s.between("(", s.int(), ")") });
    expect(parseError(Item, "(1]")).toMatchObject({ path: ["x"], offset: 2, expected: ")" });
    const Outer = b.struct({
      n: b.uint8,
      inner: b.struct({ text: b.between("(", b.string("$parent.n"), ")") }),
    });
    expect(build(Outer, { inner: { text: "a" } })).toEqual(hex("01 28 61 29"));
  });

  it("ends the text before it, and takes a separator", () => {
    roundTrip(
      s.struct({ name: s.text(), size: s.between("[", s.int(), "]") }),
      { name: "a", size: 1 },
      "a[1]",
    );
    const Row = s.struct(
      { a: s.int(), b: s.between("<", s.array(s.int(), 2, { separator: ";" }), ">"), c: s.int() },
      { separator: "," },
    );
    roundTrip(Row, { a: 1, b: [2, 3], c: 4 }, "1,<2;3>,4");
  });

  it("holds a derived length or a checksum, and merges fields in", () => {
    const size = s.between("{", s.int(), "}");
    const text = "0123456789";
    for (const Blob of [b.struct({ size, text: b.string("size") }), b.struct({ text: b.string(size) })])
      expect(build(Blob, { text })).toEqual(utf8(`{10}${text}`));
    const Summed = s.struct({
      k: s.text(),
      sum: checksum(s.between("*", s.int("02X")), sum8, { over: "k" }),
    });
    roundTrip(Summed, { k: "A", sum: 0x41 }, "A*41", { from: { k: "A" } });
    const Merged = b.struct([b.between("(", b.struct({ n: b.uint8 }), ")"), { text: b.string("n") }]);
    roundTrip(Merged, { n: 1, text: "a" }, hex("28 01 29 61"), { from: { text: "a" } });
  });

  it.each([[b.uint8], [1], [undefined]])("refuses a bracket that needs a value, or is none, %#", (open) => {
    expect(() => b.between(open, b.uint8)).toThrow(b.SchemaError);
  });
});

it("decodes both, however the input is cut", () => {
  const Frame = s.between("<", s.tuple([s.int(), s.text()], { separator: "," }), ">");
  const frames = inBothModes(() => {
    const decoder = s.createDecoder(Frame, { resync: true });
    return [..."<1,a>x<<22,bc>"].flatMap((char) => [...decoder.push(char)]);
  });
  expect(frames).toEqual([
    [1, "a"],
    [22, "bc"],
  ]);
});

it("may end a record of lines with its own line end", () => {
  roundTrip(s.lines(s.between(">", s.int(), s.newline())), [1, 2], ">1\r\n>2\r\n");
});

it("is read back item by item", () => {
  const readBack = { readBack: true };
  const Pair = s.between("(", s.tuple([s.int(), s.text()]), ")");
  expect(build(Pair, [1, "x"], readBack)).toBe("(1x)");
  expect(buildError(Pair, [1, "2x"], readBack)).toMatchObject({ code: "read-back", path: [0] });
  const Columns = s.tuple([s.nullable(s.int("2d")), s.nullable(s.int("2d"))]);
  expect(buildError(Columns, [null, 12]).path).toEqual([0]);
});
