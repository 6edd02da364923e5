import { array, createDecoder, float, int, oneOf, SchemaError, sized, struct, text } from "@cp/str";
import { describe, expect, it } from "vitest";
import { build, buildError, inBothModes, parse, parseError, roundTrip } from "../../../test/support/codec.ts";

const prefix = (codec, input) => Object.values(inBothModes(() => codec.parsePrefix(input)));
const comma = { decimal: "," };
const nonFinite = { nonFinite: true };

describe("numbers as instruments print them", () => {
  it.each([
    ["=+8.3f", {}, 1.234, "+  1.234"],
    ["=+8.3f", {}, -12.5, "- 12.500"],
    [".4E", { exponent: "D" }, 137.75, "1.3775D+02"],
    [".3g", { exponent: "d" }, 1e-7, "1d-07"],
    [undefined, { exponent: "D" }, 1e21, "1D+21"],
    [undefined, nonFinite, Number.NaN, "nan"],
    [undefined, nonFinite, Number.NEGATIVE_INFINITY, "-inf"],
    ["6.1F", { ...nonFinite, exponent: "D" }, Number.POSITIVE_INFINITY, "   INF"],
    [".2f", comma, -3.5, "-3,50"],
    ["07.2f", comma, 3.5, "0003,50"],
    [",.2f", comma, 1234567.5, "1.234.567,50"],
    ["_.1f", comma, 1234.5, "1_234,5"],
    [".1%", comma, 0.125, "12,5%"],
    ["#.0f", comma, 2, "2,"],
    [".2e", comma, 1250, "1,25e+03"],
    [undefined, comma, 0.1 + 0.2, "0,30000000000000004"],
    [".1f", { leadingZero: false }, 0.5, ".5"],
    ["5.1f", { leadingZero: false }, -0.5, "  -.5"],
    ["2.1f", { leadingZero: false }, 0, ".0"],
    ["#.0f", { leadingZero: false }, 0, "0."],
    [".12f", { leadingZero: false, ...comma }, 0.25, ",250000000000"],
    [undefined, { leadingZero: false }, 0, "0"],
    [undefined, { leadingZero: false }, 0.0000012, ".0000012"],
    [".0%", {}, 0.07, "7%"],
  ])("float(%j, %j) has %d as %j", (format, options, value, spelt) => {
    roundTrip(float(format, options), value, spelt);
    roundTrip(oneOf([struct(["?"]), float(format, options)]), value, spelt);
  });

  it.each([
    ["e", { exponent: "D" }, "1.5d3,", 1500, 5],
    ["e", { exponent: "D" }, "1.5E3,", 1500, 5],
    ["e", {}, "1.5D3", 1.5, 3],
    [".2f", nonFinite, "NaN,", Number.NaN, 3],
    ["f", nonFinite, "-nan", Number.NaN, 4],
    ["f", nonFinite, "+Infinity,", Number.POSITIVE_INFINITY, 9],
    ["f", nonFinite, "infinite", Number.POSITIVE_INFINITY, 3],
    ["f", nonFinite, "0in", 0, 1],
    ["05.1f", nonFinite, "000.5nan", 0.5, 5],
    ["05f", { ...nonFinite, lenient: true }, "0in", 0, 1],
    ["f", comma, "1, 2", 1, 1],
    ["f", comma, "1.5", 1, 1],
    [",f", {}, "1234.5", 1234.5, 6],
    [",f", {}, "1,23", 1, 1],
    [",f", {}, "1,2345", 1, 1],
    [",f", {}, "1234,567", 1234, 4],
    [",f", {}, "1,234,56", 1234, 5],
    [".2g", {}, "1.2345e2", 123.45, 8],
    ["<5.1f", { lenient: true }, "1     ", 1, 5],
  ])("float(%j, %j) reads from %j", (format, options, input, value, end) => {
    expect(prefix(float(format, options), input)).toEqual([value, end]);
  });

  it.each([
    [float(), "nan"],
    [float("f", nonFinite), "nap"],
    [float(".1%"), "12.5,"],
    [float(",f"), ",123"],
    [float("=+8.3f"), "+ -1.234"],
    [int("#x"), "ff"],
    [int("#x"), "0b1"],
    [int("<4d"), " 12 "],
    [int("<4d"), "1 2 "],
    [int("*>4d"), "  12"],
    [int("*^4d"), "****"],
    [int("6,d"), " 12,34"],
  ])("refuses what is not of the format, number %#", (n, input) => {
    expect(parseError(struct({ n }), input)).toMatchObject({ code: "mismatch", path: ["n"] });
  });

  it("reads a prefix of either case", () => expect(parse(int("#X"), "0x1F")).toBe(31));

  it("does not take an overflow for infinity", () => {
    expect(parseError(float("e", nonFinite), "1e999").code).toBe("range");
    expect(buildError(float("%", nonFinite), 1e308).code).toBe("range");
  });

  it("serves as a length", () => roundTrip(sized(int("*<#6x"), text()), "abc", "0x3***abc"));

  it.each([
    [float(".1%"), "12.5%", 0.125],
    [float("f", nonFinite), "nan", Number.NaN],
    [int("<3d", { lenient: true }), "1  ", 1],
    [int("5,d"), "1,234", 1234],
  ])("comes out of a decoder as soon as it is complete, number %#", (codec, input, value) => {
    const decoder = createDecoder(codec);
    expect([...decoder.push(input.slice(0, -1))]).toEqual([]);
    expect([...decoder.push(input.slice(-1))]).toEqual([value]);
  });
});

describe("an enclosing separator", () => {
  const row = (n, separator = ",") => struct({ a: n, b: n }, { separator });

  it.each([
    [int(",d"), 1234],
    [int(",>4d"), 1],
    [float(".2f", comma), 1.5],
    [float(undefined, comma), 1.5],
  ])("is refused inside a number, number %#", (n, a) => {
    expect(buildError(row(n), { a, b: a })).toMatchObject({ code: "delimiter", path: ["a"], offset: 0 });
    expect(buildError(array(n, 1, { separator: "," }), [a]).code).toBe("delimiter");
  });

  it("is not taken for a mark", () => {
    roundTrip(row(int(",d")), { a: 1, b: 234 }, "1,234");
    roundTrip(row(float(undefined, comma)), { a: 1, b: 5 }, "1,5");
    roundTrip(row(float(undefined, comma), ", "), { a: 1, b: 0.5 }, "1, 0,5");
    roundTrip(row(float(",.1f", comma), ";"), { a: 1000, b: 0.5 }, "1.000,0;0,5");
  });

  it("may be a blank that pads, or the sign of a plain number", () => {
    roundTrip(row(int("<3d"), " "), { a: 1, b: 2 }, "1   2  ");
    expect(build(row(int(), "-"), { a: -1, b: -2 })).toBe("-1--2");
  });
});

it.each([
  ...["1>5d", "0<5d", "<05d", "0^5d", "a>5x", "F<5x", "9>5o", "->5d", "-=5d"].map((format) => [
    int,
    format,
    {},
  ]),
  [float, "0<8.2f", {}],
  [float, ".>8.2f", { leadingZero: false }],
  [float, "n>8.2f", nonFinite],
])("refuses a fill that could be part of the number, number %#", (make, format, options) => {
  expect(() => make(format, options)).toThrow(SchemaError);
  expect(() => make(format, options)).toThrow("a fill that cannot be taken for a digit");
});

it.each([
  [() => int("é>5d"), "ASCII"],
  [() => int("\n>5d"), "no line end"],
  [() => int("zd"), "a format like"],
  [() => int("n"), "a format like"],
  [() => int("d", comma), "options"],
  [() => float("f", { decimal: ";" }), "as decimal"],
  [() => float("e", { exponent: "Q" }), "as exponent"],
])("refuses a bad argument, number %#", (make, message) => {
  expect(make).toThrow(SchemaError);
  expect(make).toThrow(message);
});
