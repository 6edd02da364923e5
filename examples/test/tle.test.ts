import { ChecksumError } from "@cp/checksum";
import { describe, expect, it } from "vitest";
import {
  build,
  buildError,
  inBothModes,
  parse,
  parseError,
  roundTrip,
  utf8,
} from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { TleFile, tleFile } from "../src/tle.ts";

// Made-up orbits. The checksums are those that Python's sgp4 computes.
const LINES = [
  "TEST SAT 1              ",
  "1 90001U 99025ABC 56366.50000000 -.00001234 -12345-6  54321+1 0  1233",
  "2 90001 100.5000   0.0001 0000700 359.9999  12.0000  1.00270000   428",
  "1 T0123C          57001.00000001  .99999999                         3",
  "2 T0123   0.0000 180.0000 9999999  90.0000 270.0000 16.50000000999995",
];
const SETS = [
  {
    name: "TEST SAT 1",
    satnum: 90001,
    classification: "U",
    intlDesignator: "99025ABC",
    epochYear: 2056,
    epochDay: 366.5,
    ndot: -0.00001234,
    nddot: -0.12345e-6,
    bstar: 5.4321,
    ephemerisType: 0,
    elementNumber: 123,
    inclination: 100.5,
    raan: 0.0001,
    eccentricity: 0.00007,
    argPerigee: 359.9999,
    meanAnomaly: 12,
    meanMotion: 1.0027,
    revNumber: 42,
  },
  {
    satnum: 270123,
    classification: "C",
    intlDesignator: "",
    epochYear: 1957,
    epochDay: 1.00000001,
    ndot: 0.99999999,
    nddot: null,
    bstar: null,
    ephemerisType: null,
    elementNumber: null,
    inclination: 0,
    raan: 180,
    eccentricity: 0.9999999,
    argPerigee: 90,
    meanAnomaly: 270,
    meanMotion: 16.5,
    revNumber: 99999,
  },
];
const fileOf = (lines) => lines.map((line) => `${line}\r\n`).join("");
const FILE = fileOf(LINES);

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const SPELLINGS = Object.entries({
  LF: (text) => text.replaceAll("\r", ""),
  CR: (text) => text.replaceAll("\n", ""),
  "CR CR LF": (text) => text.replaceAll("\r", "\r\r"),
  "no final line end": (text) => text.trimEnd(),
  "trimmed lines": (text) => text.replace(/ +\r/g, "\r"),
  "blanks at the ends": (text) => text.replaceAll("\r", " \t\r"),
  "indented lines": (text) => text.replace(/^(?=[^#\r\n])/gm, "    "),
  "blank lines and comments": (text) => text.replaceAll("\n", "\n\n# note\n"),
  "numbered names": (text) => text.replace(/^(?![12] )(?=\w)/gm, "0 "),
  "no-break spaces in names": (text) =>
    text.replace(/^(?![12] |#).+/gm, (name) => name.replaceAll(" ", "\xa0")),
  "plus signs": (text) => text.replace(/^(1 .{31}) /gm, "$1+"),
  "zeros before angles": (text) =>
    text.replace(/^(2 .{6})( +)/gm, (_, start, blanks) => start + "0".repeat(blanks.length)),
  "a byte-order mark": (text) => utf8(`\ufeff${text}`),
  "UTF-16LE": utf16,
  "UTF-16BE": (text) => utf16(text).swap16(),
});

it("reads and builds blank columns, implied decimals and numbers with a letter", () => {
  roundTrip(TleFile, SETS, FILE);
});

it.each(SPELLINGS)("reads the same with %s", (_, respell) => {
  expect(respell(FILE)).not.toEqual(FILE);
  expect(parse(TleFile, respell(FILE))).toEqual(SETS);
});

describe("building", () => {
  it.each([
    [0, " 00000+0"],
    [0.000999996, " 10000-2"],
    [-1e-12, "-00100-9"],
  ])("spells a drag of %d as %j", (bstar, spelt) => {
    expect(build(TleFile, [{ ...SETS[1], bstar }]).slice(53, 61)).toBe(spelt);
  });

  it.each(["1 A", "0 A", "#1"])("keeps the name %j from being taken for something else", (name) => {
    expect(parse(TleFile, build(TleFile, [{ ...SETS[1], name }]))[0].name).toBe(name);
  });

  it.each([
    { satnum: 340000 },
    { satnum: -1 },
    { epochYear: 2057 },
    { eccentricity: 1 },
    { bstar: 1e10 },
    { bstar: Number.NaN },
  ])("refuses %j", (change) => {
    expect(buildError(TleFile, [{ ...SETS[0], ...change }]).path).toContain(Object.keys(change)[0]);
  });
});

describe("a damaged file", () => {
  const changed = FILE.replace("100.5", "100.6");

  it("has a bad checksum, which may be let pass", () => {
    expect(parseError(TleFile, changed)).toBeInstanceOf(ChecksumError);
    expect(parseError(TleFile, changed)).toMatchObject({ line: 3, column: 69 });
    const offsets = [];
    expect(tleFile(({ offset }) => offsets.push(offset)).parse(changed)[0].inclination).toBe(100.6);
    expect(offsets).toEqual([26 + 71 + 68]);
  });

  it.each([
    ["no line 1", fileOf([LINES[0], LINES[2]]), 2],
    ["no line 2", fileOf([LINES[1], LINES[3], LINES[4]]), 2],
    ["the lines of two satellites", fileOf([LINES[1], LINES[4]]), 2],
    ["two names", `Satellites\n${FILE}`, 2],
    ["its blanks run together", FILE.replace(/ +/g, " "), 2],
    ["no-break spaces between its columns", FILE.replaceAll(" ", "\xa0"), 2],
    ["a cut line", FILE.slice(0, -3), 5],
    ["terminal colours", `\x1b[32m${FILE}`, 1],
  ])("with %s is refused at that line", (_, text, line) => {
    expect(parseError(TleFile, text).line).toBe(line);
  });

  it.each([fileOf(LINES.slice(0, 4)), "No data found"])("that ends before a line 2 is refused", (text) => {
    expect(parseError(TleFile, text).message).toContain("no line 2");
  });
});

describeCorpus("real element sets", "tle", (corpus) => {
  const textOf = (name) => new TextDecoder().decode(corpus.read(name));

  describe.each(["SGP4-VER.TLE", "stations.tle"])("%s", (name) => {
    const expected = () =>
      corpus.json()[name].map(({ line: _line, checksumOk: _ok, ephemerisType, ...set }) => ({
        ...set,
        ephemerisType: ephemerisType === " " ? null : Number(ephemerisType),
      }));

    it("has the values and the bad checksums that sgp4 finds", () => {
      const lineAt = (offset) => textOf(name).slice(0, offset).split("\n").length;
      const [sets, bad] = inBothModes(() => {
        const lines = [];
        return [tleFile(({ offset }) => lines.push(lineAt(offset))).parse(corpus.read(name)), lines];
      });
      expect(sets).toEqual(expected());
      expect(bad).toEqual(
        corpus
          .json()
          [name].flatMap(({ line, checksumOk }) => [line, line + 1].filter((_, i) => !checksumOk[i])),
      );
      expect(parse(TleFile, build(TleFile, sets))).toEqual(sets);
    });

    it.each(SPELLINGS)("reads the same with %s", (_, respell) => {
      expect(tleFile(() => {}).parse(respell(textOf(name)))).toEqual(expected());
    });
  });

  it("rebuilds stations.tle byte for byte", () => {
    expect(build(TleFile, parse(TleFile, corpus.read("stations.tle")))).toBe(textOf("stations.tle"));
  });
});
