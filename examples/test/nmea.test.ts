import { ChecksumError } from "@cp/checksum";
import { createDecoder } from "@cp/str";
import { describe, expect, it } from "vitest";
import { build, buildError, inBothModes, parse, parseError, utf8 } from "../../test/support/codec.ts";
import { Log, readLog, Sentence } from "../src/nmea.ts";

const sumOf = (content) => [...content].reduce((sum, char) => sum ^ char.charCodeAt(0), 0);
const framed = (content) => `$${content}*${sumOf(content).toString(16).toUpperCase().padStart(2, "0")}\r\n`;
const fieldsOf = (content) => parse(Sentence, framed(content), { exact: true }).value;

const FIX = "GNGGA,081530.250,5130.00000,N,00007.50000,W,1,09,1.1,35.5,M,-2.25,M,,0012";

describe("sentences", () => {
  it.each([
    [
      FIX,
      {
        time: { hours: 8, minutes: 15, seconds: 30.25 },
        latitude: 51.5,
        longitude: -0.125,
        quality: 1,
        satellites: 9,
        hdop: 1.1,
        altitude: 35.5,
        geoidHeight: -2.25,
        correctionAge: null,
        station: 12,
      },
    ],
    [
      "GPRMC,235959.000,A,3345.00000,S,15115.00000,E,4.5,270,290224,12.5,E,D,V",
      {
        time: { hours: 23, minutes: 59, seconds: 59 },
        status: "A",
        latitude: -33.75,
        longitude: 151.25,
        knots: 4.5,
        course: 270,
        date: { day: 29, month: 2, year: 24 },
        variation: 12.5,
        variationSide: "E",
        mode: "D",
        safety: "V",
      },
    ],
    [
      "GBGSV,1,1,01,201,05,009,,B",
      {
        total: 1,
        index: 1,
        inView: 1,
        satellites: [{ id: 201, elevation: 5, azimuth: 9, snr: null }],
        signal: 11,
      },
    ],
    ["GPGSV,1,1,00", { total: 1, index: 1, inView: 0, satellites: [] }],
    [
      "GNGSA,A,3,04,17,,,,,,,,,,,2.5,1.5,2,1",
      { selection: "A", fix: 3, satellites: [4, 17], pdop: 2.5, hdop: 1.5, vdop: 2, system: 1 },
    ],
    ["GPVTG,90.5,T,,M,1,N,1.852,K", { course: 90.5, magneticCourse: null, knots: 1, kmh: 1.852 }],
  ])("decodes and rebuilds %s", (content, value) => {
    const sentence = { talker: content.slice(0, 2), tag: content.slice(2, 5), value };
    expect(parse(Sentence, framed(content))).toStrictEqual({ ...sentence, checksum: sumOf(content) });
    expect(build(Sentence, sentence)).toBe(framed(content));
  });

  it.each([
    ["GPZDA,081530,29,02,2024,,", "GP", "ZDA", ["081530", "29", "02", "2024", "", ""]],
    ["PGRMC,A,,100", "P", "GRMC", ["A", "", "100"]],
    ["GPGGAX,1", "GP", "GGAX", ["1"]],
    ["GPXYZ,,a", "GP", "XYZ", ["", "a"]],
    ["GPXYZ,", "GP", "XYZ", [""]],
    ["PMTK000", "P", "MTK000", []],
  ])("keeps %s as fields", (content, talker, name, fields) => {
    const sentence = { talker, tag: "other", value: { name, fields } };
    expect(parse(Sentence, framed(content))).toMatchObject(sentence);
    expect(build(Sentence, sentence)).toBe(framed(content));
  });

  it("gives null for every field of a receiver that has no fix", () => {
    const { quality, ...rest } = fieldsOf("GPGGA,,,,,,0,,,,,,,,");
    expect([quality, Object.values(rest)]).toEqual([0, Array(9).fill(null)]);
  });

  it("finds the mode of an RMC that leaves out the side of its variation", () => {
    expect(fieldsOf("GPRMC,,V,,,,,,,010124,0,N")).toMatchObject({ variation: 0, mode: "N" });
    expect(fieldsOf("GPRMC,,V,,,,,,,010124,0,W")).not.toHaveProperty("mode");
  });

  it("carries minutes that round up into the degrees", () => {
    const value = { ...fieldsOf(FIX), latitude: -10.9999999999, longitude: 179.9999999999 };
    expect(build(Sentence, { talker: "GP", tag: "GGA", value })).toContain(",1100.00000,S,18000.00000,E,");
  });

  it.each(["5160.0,N", "9000.1,N", "-5130.0,N", "5130.0,", "5130.0,E"])("refuses the latitude %s", (bad) => {
    expect(parseError(Sentence, framed(FIX.replace("5130.00000,N", bad))).path[0]).toBe("value");
  });

  it.each([90.5, Number.NaN])("does not build the latitude %d", (latitude) => {
    const sentence = { talker: "GP", tag: "GGA", value: { ...fieldsOf(FIX), latitude } };
    expect(buildError(Sentence, sentence).path.slice(0, 2)).toEqual(["value", "latitude"]);
  });

  it.each(["a,b", "a*00", "a$GPGGA", "a\r\n"])("does not let the field %j forge anything", (field) => {
    const sentence = { talker: "GP", tag: "other", value: { name: "TXT", fields: [field] } };
    expect(buildError(Sentence, sentence)).toMatchObject({ code: "delimiter", path: ["value", "fields", 0] });
  });
});

describe("numbers that come from arithmetic", () => {
  const fix = (changes) => ({ talker: "GN", tag: "GGA", value: { ...fieldsOf(FIX), ...changes } });

  it("are rounded, and have no exponent", () => {
    const time = { hours: 23, minutes: 59, seconds: 59.9996 };
    expect(build(Sentence, fix({ time, hdop: 1e-7, altitude: 0.1 + 0.2, geoidHeight: -1e-9 }))).toBe(
      framed("GNGGA,235959.999,5130.00000,N,00007.50000,W,1,09,0,0.3,M,0,M,,0012"),
    );
    const value = { course: 100 / 3, magneticCourse: null, knots: 2e-7, kmh: 2 / 3 };
    expect(build(Sentence, { talker: "GP", tag: "VTG", value })).toBe(
      framed("GPVTG,33.333,T,,M,0,N,0.667,K"),
    );
    expect(buildError(Sentence, fix({ altitude: 1e21 })).path).toEqual(["value", "altitude"]);
  });

  it.each([
    [60, "60.000"],
    [60.9999, "60.999"],
  ])("keep the leap second %d", (seconds, text) => {
    expect(build(Sentence, fix({ time: { hours: 23, minutes: 59, seconds } }))).toContain(`,2359${text},`);
  });

  it("leave a fix within the standard's 82 characters", () => {
    const thirds = fix({ hdop: 2 / 3, altitude: 1000 / 3, geoidHeight: -100 / 3, station: null });
    expect(build(Sentence, thirds).length).toBeLessThanOrEqual(82);
  });
});

describe("hard cases", () => {
  it("keeps the empty fields of a VTG, and the line end out of its mode", () => {
    const value = { course: 0, magneticCourse: null, knots: null, kmh: 12.5, mode: "A" };
    expect(parse(Sentence, "$GPVTG,0.0,T,,M,,N,12.5,K,A*15\r\n").value).toStrictEqual(value);
    const bare = parse(Sentence, "$GPVTG,0.0,T,,M,,N,12.5,K,A\r\n");
    expect(bare).toStrictEqual({ talker: "GP", tag: "VTG", value });
    expect(build(Sentence, bare)).toBe(framed("GPVTG,0,T,,M,,N,12.5,K,A"));
    expect(parse(Sentence, "$GPVTG,,,,,,,,,N*30\r\n").value).toStrictEqual({
      ...value,
      course: null,
      kmh: null,
      mode: "N",
    });
  });

  it("reads a checksum of either case, zero too, and writes two capitals", () => {
    expect(build(Sentence, parse(Sentence, "$IIHDT,0,T*3c"))).toBe("$IIHDT,0,T*3C\r\n");
    expect(parse(Sentence, "$IIHDT,95,T*00").checksum).toBe(0);
    expect(parseError(Sentence, "$IIHDT,0,T*00")).toBeInstanceOf(ChecksumError);
  });

  it.each(["*6C", ""])("does not take a signal for a satellite, before %j", (end) => {
    const { satellites, signal } = parse(Sentence, `$GPGSV,2,2,06,11,45,120,38,12,07,300,,1${end}`).value;
    expect([satellites.map(({ id }) => id), signal]).toEqual([[11, 12], 1]);
  });
});

describe("logs", () => {
  const damaged = [
    "# bench test",
    framed(FIX).trim(),
    "",
    "$IIHDT,0,T*00",
    "$IIHDT,7,T",
    framed("GPGGA,noon").trim(),
    "$GPGGA,noon*00",
    "boot v1.2",
    "$IIHDT,0,T*",
  ];

  it("reads and writes a whole file, and stops at a bad line", () => {
    const file = framed(FIX) + framed("IIHDT,7,T");
    expect(build(Log, parse(Log, `# note\n${file}`))).toBe(file);
    expect(parseError(Log, damaged.join("\n"))).toMatchObject({ name: "ChecksumError", line: 4, column: 12 });
  });

  it.each([
    ["LF", damaged.join("\n")],
    ["CR", utf8(damaged.join("\r"))],
    ["UTF-16 and CRLF", Buffer.from(`\ufeff${damaged.join("\r\n")}\r\n`, "utf16le")],
  ])("goes on after bad lines, and names each: %s", (_, file) => {
    const { sentences, errors } = inBothModes(() => readLog(file));
    expect(sentences.map((each) => [each.tag, "checksum" in each])).toEqual([
      ["GGA", true],
      ["other", false],
    ]);
    expect(errors.map((error) => [error.line, error instanceof ChecksumError])).toEqual([
      [4, true],
      [6, false],
      [7, true],
      [8, false],
      [9, false],
    ]);
  });

  it("passes over blanks that an editor left at the ends of lines", () => {
    expect(parse(Log, `${framed(FIX).trim()} \t\n`)).toEqual(parse(Log, framed(FIX)));
  });

  it("loses only one line to bytes that are no text", () => {
    const { sentences, errors } = readLog(Buffer.from(`$GPTXT,\xb5\x62\n${framed(FIX)}`, "latin1"));
    expect([sentences.length, errors.map(({ line }) => line)]).toEqual([1, [1]]);
  });

  it.each([1, 7, 1000])("finds the sentences in a noisy stream, in chunks of %d", (size) => {
    const stream = Buffer.from(
      `0,M*4\r\n\xff$GPTXT,cut${framed(FIX)}$IIHDT,0,T*00\r\n${framed("IIHDT,7,T")}$IIHDT,8`,
      "latin1",
    );
    const decoder = createDecoder(Sentence, { resync: true });
    const found = [];
    for (let i = 0; i < stream.length; i += size) found.push(...decoder.push(stream.subarray(i, i + size)));
    expect(found).toEqual(parse(Log, framed(FIX) + framed("IIHDT,7,T")));
  });
});
