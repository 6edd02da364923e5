import { bigInt, float, int, SchemaError, SizeError, struct } from "@cp/str";
import { describe, expect, it } from "vitest";
import { build, buildError, inBothModes, parse, parseError, roundTrip } from "../../../test/support/codec.ts";

const prefix = (codec, text) => Object.values(inBothModes(() => codec.parsePrefix(text)));

describe("int", () => {
  it.each([
    [undefined, {}, "007,", 7, 3],
    ["d", {}, "+7", 7, 2],
    ["d", {}, "-0", 0, 2],
    ["d", {}, "1.5", 1, 1],
    ["d", {}, "1e3", 1, 1],
    ["+d", {}, "7", 7, 1],
    ["4d", {}, "  -79", -7, 4],
    ["04d", {}, "   7", 7, 4],
    ["4d", {}, "+007", 7, 4],
    ["b", {}, "102", 2, 2],
    ["o", {}, "178", 15, 2],
    ["x", {}, "afF", 175, 2],
    ["X", {}, "AFf", 175, 2],
    ["X", {}, "0x1", 0, 1],
    ["x", { anyCase: true }, "aFg", 175, 2],
    ["X", { anyCase: true }, "aF`", 175, 2],
    ["d", { anyCase: true }, "1a", 1, 1],
    ["03d", { lenient: true }, "7,", 7, 1],
    ["03d", { lenient: true }, "12345", 12345, 5],
    ["3d", { lenient: true }, "  7", 7, 3],
    ["d", {}, "-9007199254740991", -Number.MAX_SAFE_INTEGER, 17],
  ])("%s with %j reads from %j", (format, options, text, value, end) => {
    expect(prefix(int(format, options), text)).toEqual([value, end]);
    expect(prefix(bigInt(format, options), text)).toEqual([BigInt(value), end]);
  });

  it.each([
    ["d", "", "end-of-input"],
    ["d", "-", "end-of-input"],
    ["d", " 1", "mismatch"],
    ["d", "--1", "mismatch"],
    ["d", "٣", "mismatch"],
    ["X", "f", "mismatch"],
    ["3d", "12", "end-of-input"],
    ["3d", "12 ", "mismatch"],
    ["3d", "   1", "mismatch"],
    ["3d", "- 1", "mismatch"],
    ["3d", "  -1", "mismatch"],
    ["d", "9007199254740992", "range"],
    ["x", "-20000000000000", "range"],
  ])("%s refuses %j", (format, text, code) => {
    expect(parseError(struct({ n: int(format) }), text)).toMatchObject({ code, path: ["n"], line: 1 });
  });

  it.each([["5"], [1.5], [Number.NaN], [Number.POSITIVE_INFINITY], [2 ** 53], [true], [null], [undefined]])(
    "does not build %s",
    (value) => {
      for (const n of [int(), bigInt()])
        expect(buildError(struct(["#", { n }]), { n: value })).toMatchObject({
          name: "BuildError",
          path: ["n"],
          offset: 1,
        });
    },
  );

  it("builds negative zero with no sign", () => expect(build(int(), -0)).toBe("0"));

  it("keeps to its width and case when building, whatever it reads", () => {
    const loose = int("02X", { lenient: true, anyCase: true });
    expect(build(loose, 10)).toBe("0A");
    expect(buildError(loose, 256).message).toContain("fits in 2 characters, found 256");
  });

  it("points from int to bigInt, which takes safe numbers too", () => {
    expect(parseError(int(), "9007199254740993").message).toContain("bigInt");
    roundTrip(bigInt(), 9007199254740993n, "9007199254740993");
    roundTrip(bigInt("X"), 255n, "FF", { from: 255 });
  });
});

describe("float", () => {
  it.each([
    ["f", {}, "2.", 2, 2],
    ["f", {}, ".2", 0.2, 2],
    [".f", {}, "-.25", -0.25, 4],
    ["f", {}, "+2", 2, 2],
    ["f", {}, "-0.0", -0, 4],
    ["f", {}, "1.5e3", 1.5, 3],
    ["f", {}, "1.2.3", 1.2, 3],
    [".0f", {}, "2.5", 2, 1],
    [".2f", {}, ".25", 0.25, 3],
    ["6.2f", {}, " -1.509", -1.5, 6],
    ["6f", {}, "1.23456", 1.2345, 6],
    ["e", {}, "1.5E3", 1500, 5],
    ["E", {}, "1.5", 1.5, 3],
    [".1E", {}, "1.5e-003", 0.0015, 8],
    [undefined, {}, "1e", 1, 1],
    [undefined, {}, "1E+V", 1, 1],
    [undefined, {}, "1.e2", 100, 4],
    [undefined, {}, "1e-999", 0, 6],
    [undefined, {}, "9007199254740993", 9007199254740992, 16],
    [undefined, {}, "9007199254740993.0000001", 9007199254740994, 24],
    ["06.2f", { lenient: true }, "1", 1, 1],
    ["06.2f", { lenient: true }, "1234.5678", 1234.5678, 9],
    [".2e", { lenient: true }, "15", 15, 2],
  ])("%s with %j reads from %j", (format, options, text, value, end) => {
    expect(prefix(float(format, options), text)).toEqual([value, end]);
  });

  it.each([
    [undefined, "", "end-of-input"],
    [undefined, ".,", "mismatch"],
    [undefined, "e5", "mismatch"],
    [undefined, " 1", "mismatch"],
    [undefined, "NaN", "mismatch"],
    [undefined, "-Infinity", "mismatch"],
    [undefined, "1e309", "range"],
    [".2f", "1.5,", "mismatch"],
    [".2f", "15,", "mismatch"],
    [".2e", "1.234e5", "mismatch"],
    ["6.2f", "1.50  ", "mismatch"],
    ["6.2f", "1234.50", "mismatch"],
  ])("%s refuses %j", (format, text, code) => {
    expect(parseError(struct({ x: float(format) }), text)).toMatchObject({ code, path: ["x"] });
  });

  it.each([
    [0.1, "0.1"],
    [-0, "-0"],
    [100, "100"],
    [1e21, "1e+21"],
    [5e-324, "5e-324"],
    [0.1 + 0.2, "0.30000000000000004"],
  ])("with no format builds %d in the fewest digits", (value, text) => roundTrip(float(), value, text));

  it("takes .f for f", () => expect(build(float(".f"), 1.5)).toBe("1.500000"));

  it.each([[Number.NaN], [Number.POSITIVE_INFINITY], [Number.NEGATIVE_INFINITY], ["1.5"], [1n], [null]])(
    "does not build %s",
    (x) => {
      for (const format of [undefined, ".2f", "10.2E"]) {
        const error = buildError(struct({ x: float(format) }), { x });
        expect(error.message).toMatch(/^x at byte 0: expected a finite number, found /);
      }
    },
  );

  it("does not build what outgrows its width, or a float, by rounding", () => {
    expect(buildError(float("4.1f"), 99.96).code).toBe("range");
    expect(buildError(float("4.1f", { lenient: true }), -10).code).toBe("range");
    expect(buildError(float(".0e"), Number.MAX_VALUE).code).toBe("range");
  });
});

it("has a size only where the width is binding", () => {
  expect([int("03d"), bigInt("20X"), float("+7.2f")].map((codec) => codec.sizeOf())).toEqual([3, 20, 7]);
  for (const codec of [int(), float(".2f"), int("3d", { lenient: true })])
    expect(() => codec.sizeOf()).toThrow(SizeError);
});

it("bounds the length of a number", () => {
  expect(parse(bigInt(), "9".repeat(4096))).toBe(10n ** 4096n - 1n);
  for (const codec of [int(), bigInt(), float()])
    expect(parseError(codec, "0".repeat(4097)).code).toBe("range");
  expect(buildError(bigInt(), 10n ** 4096n).code).toBe("range");
});

it.each([
  ...["", "f", ".2d", ",x", "%d", "dd", "d\n", "5000d", 2, null, { lenient: true }].map((format) => [
    int,
    format,
  ]),
  ...["", "d", "2.2.2f", ".5000f", 2, null].map((format) => [float, format]),
  [bigInt, "f"],
])("refuses a bad format, number %#", (make, format) => {
  expect(() => make(format)).toThrow(SchemaError);
  expect(() => make(format)).toThrow("expected a format like [+][0][width]");
});
