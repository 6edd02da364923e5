import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import { describe, expect, it } from "vitest";
import { build, hex, parse, parseError } from "../../../test/support/codec.ts";

describe("a callback that looks inside a later field", () => {
  const Named = b.struct({ n: b.uint8, x: b.string("n") });
  const copying = (h, pick) => b.struct({ copy: b.rebuild(b.uint8, (ctx) => pick(ctx.h)), h });
  const stale = { n: 9, x: "abc" };

  it.each([
    ["a length", Named, (h) => h.n, stale, "03 03 61 62 63"],
    ["one in a list", b.array(Named, 1), (h) => h[0].n, [stale], "03 03 61 62 63"],
    [
      "a sum over a list",
      b.array(Named, 1),
      (h) => h.reduce((sum, { n }) => sum + n, 0),
      [stale],
      "03 03 61 62 63",
    ],
    ["the length of a list", b.array(Named, 1), (h) => h.length, [stale], "01 03 61 62 63"],
    ["one further in", b.struct({ i: b.optional(Named) }), (h) => h.i.n, { i: stale }, "03 03 61 62 63"],
    ["a position", b.struct({ x: b.cString(), n: b.tell }), (h) => h.n, stale, "05 61 62 63 00"],
    [
      "a span",
      b.struct({ n: b.spanLength(b.varint(), { over: "x" }), x: b.string() }),
      (h) => h.n,
      stale,
      "03 03 61 62 63",
    ],
    [
      "a checksum",
      b.struct({ x: b.string(3), n: checksum(b.uint8, sum8) }),
      (h) => h.n,
      stale,
      "26 61 62 63 26",
    ],
    ["a rebuilt field", b.struct({ n: b.rebuild(b.uint8, () => 4) }), (h) => h.n, { n: 9 }, "04 04"],
    ["the data", Named, (h) => h.x.length, stale, "03 03 61 62 63"],
    ["all of it", Named, (h) => Named.build(h).length, stale, "04 03 61 62 63"],
  ])("is not misled about %s", (_, h, pick, value, bytes) => {
    const before = structuredClone(value);
    expect(build(copying(h, pick), { h: value })).toEqual(hex(bytes));
    expect(value).toEqual(before);
  });

  it("gets the very list that was supplied, if nothing in it is stale", () => {
    const h = [{ x: "abc" }];
    expect(
      build(
        copying(b.array(Named), (seen) => +(seen === h)),
        { h },
      )[0],
    ).toBe(1);
  });

  it("gets the very object that was supplied, if nothing in it is stale", () => {
    const h = { n: 3, x: "abc" };
    expect(
      build(
        copying(Named, (seen) => +(seen === h)),
        { h },
      )[0],
    ).toBe(1);
  });
});

describe("an offset from a base", () => {
  const Back = b.struct({ a: b.uint8, _here: b.tell, x: b.at(b.int8, b.uint8, { base: "_here", null: 0 }) });

  it("may lead backwards", () => {
    expect(parse(Back, hex("09 ff"))).toEqual({ a: 9, x: 9 });
    expect(parse(Back, hex("09 00"))).toEqual({ a: 9, x: null });
    expect(parse(Back, build(Back, { a: 1, x: 2 }))).toEqual({ a: 1, x: 2 });
  });

  it("may not lead to before the input", () => {
    expect(parseError(Back, hex("09 fe"))).toMatchObject({ code: "length", path: ["x"] });
  });
});
