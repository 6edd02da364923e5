import * as b from "@cp/binary";
import * as s from "@cp/str";
import { expect, it } from "vitest";
import { build, buildError, hex, parse, parseError, roundTrip } from "../../../test/support/codec.ts";

const month = b.refine(b.uint8, (value) => value >= 1 && value <= 12, "no such month");

it("checks in both directions, and shows the value", () => {
  const Day = b.struct({ day: b.uint8, month });
  roundTrip(Day, { day: 1, month: 12 }, hex("01 0c"), { sized: true });
  const wanted = {
    name: "CheckError",
    code: "check",
    found: 13,
    message: "month at byte 1: no such month; the value is 13",
  };
  expect(parseError(Day, hex("01 0d"))).toMatchObject(wanted);
  expect(buildError(Day, { day: 1, month: 13 })).toMatchObject(wanted);
  expect(buildError(Day, { day: 1, month: "1" }).code).toBe("type");
});

it("is backed off from, unless its predicate throws", () => {
  expect(parse(b.repeat(month), hex("01 02 00"))).toEqual([1, 2]);
  expect(build(b.oneOf([month, b.uint16]), 13)).toEqual(hex("00 0d"));
  const throwing = b.refine(b.uint8, (value) => value.no.such);
  expect(parseError(b.optional(throwing), hex("01")).code).toBe("callback");
});

it("tests a value as written: with defaults, lengths and its own type", () => {
  const Blob = b.struct({ kind: b.withDefault(b.uint8, 7), size: b.uint8, data: b.string("size") });
  const Short = b.refine(Blob, ({ kind, size }) => kind === 7 && size < 3);
  expect(build(Short, { data: "ab" })).toEqual(hex("07 02 61 62"));
  expect(buildError(Short, { size: 1, data: "abc" }).code).toBe("check");
  expect(buildError(b.refine(b.withDefault(b.uint8, 0), Boolean)).code).toBe("check");
  expect(
    build(
      b.refine(b.uint64, (value) => value === 1n),
      1,
    ).at(-1),
  ).toBe(1);
  roundTrip(b.struct({ x: b.refine(b.optional(b.uint8), (value) => value > 0) }), {}, hex(""));
});

it.each([
  b.struct({ size: month, data: b.bytes("size") }),
  b.struct({ size: month, data: b.sized("size", b.bytes()) }),
  b.struct({ size: b.spanLength(month, { over: "data" }), data: b.bytes() }),
  b.struct({ data: b.bytes(month) }),
  b.struct([
    b.bits({ _spare: 2, size: b.refine(b.uint(6), (size) => size < 13) }),
    { data: b.bytes("size") },
  ]),
  b.struct({ size: b.uint8, data: b.refine(b.bytes("size"), (data) => data.length < 13) }),
])("limits a derived length, %#", (Blob) => {
  expect(build(Blob, { data: hex("07") })).toEqual(hex("01 07"));
  expect(buildError(Blob, { data: new Uint8Array(13) }).code).toBe("check");
  expect(parseError(Blob, new Uint8Array(14).fill(13)).code).toBe("check");
});

it("gives its predicate the context", () => {
  const Range = s.struct(
    { low: s.int(), high: s.refine(s.int(), (high, ctx) => high >= ctx.low) },
    { separator: "-" },
  );
  roundTrip(Range, { low: 1, high: 2 }, "1-2");
  expect([parseError(Range, "2-1").path, buildError(Range, { low: 2, high: 1 }).path]).toEqual([
    ["high"],
    ["high"],
  ]);
});

it("says where it belongs when the value is derived later", () => {
  const size = b.spanLength(b.uint8, { over: "data" });
  expect(() => b.refine(size, Boolean)).toThrow(/put it inside/);
  const Late = b.struct({
    size: b.refine(
      b.lazy(() => size),
      (value) => value < 1,
    ),
    data: b.bytes(),
  });
  expect(buildError(Late, { data: hex("07") }).name).toBe("SchemaError");
});
