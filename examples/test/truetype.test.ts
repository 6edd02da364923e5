import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { parseFrom } from "@cp/binary";
import { beforeAll, describe, expect, it } from "vitest";
import { build, hex, parse, parseError } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { scratchFolder } from "../../test/support/scratch-folder.ts";
import { glyphOf, TrueType } from "../src/truetype.ts";

// Debian installs it for the system's Python, which need not be the first on the path.
const python = ["python3", "/usr/bin/python3"].find(
  (each) => spawnSync(each, ["-c", "import fontTools"]).status === 0,
);
if (!python) process.stderr.write("Skipping the tests that need fontTools: install it.\n");
const skip = !python && !process.env.CI;
const { path, save } = scratchFolder();

const MAKE = `
import sys
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib.tables._c_m_a_p import CmapSubtable

pen = TTGlyphPen(None)
pen.moveTo((0, 0)); pen.lineTo((9, 0)); pen.lineTo((0, 9)); pen.closePath()
names = [".notdef", "A", "B", "smile"]
builder = FontBuilder(1000)
builder.setupGlyphOrder(names)
builder.setupCharacterMap({65: "A", 66: "B", 0x1F600: "smile"}, uvs=[(65, 0xFE00, "B")])
builder.setupGlyf(dict.fromkeys(names, pen.glyph()))
builder.setupHorizontalMetrics(dict.fromkeys(names, (500, 0)))
builder.setupHorizontalHeader()
builder.setupNameTable({"familyName": "Größe", "styleName": "Regular"})
builder.setupPost()
builder.save(sys.argv[1])
`;

/** Verifies each table's checksum and the whole font's, then gives each table as XML. */
const DUMP = `
import io, json, re, sys
from fontTools.ttLib import TTFont
from fontTools.ttLib.sfnt import calcChecksum

def dump(path):
    font, xml = TTFont(path, checkChecksums=2), io.StringIO()
    font.saveXML(xml)
    with open(path, "rb") as file:
        return {"sum": calcChecksum(file.read()), "xml": re.sub("<checkSumAdjustment .*", "", xml.getvalue())}

print(json.dumps([dump(path) for path in sys.argv[1:]]))
`;

function fontTools(...fonts) {
  const paths = fonts.map((font, i) => save(`${i}.ttf`, font));
  return JSON.parse(execFileSync(python ?? "python3", ["-c", DUMP, ...paths], { maxBuffer: 2 ** 28 }));
}

const tableOf = (font, tag) => font.tables.find((record) => record.tag === tag).table;
const SUFFIX = "-made-longer";

/** fontTools finds the checksums right and the content the same, after a rebuild and after a name is made longer. */
function expectAccepted(...files) {
  const versions = files.flatMap((file) => {
    const font = TrueType.parse(file);
    const rebuilt = build(TrueType, font, { readBack: true });
    tableOf(font, "name").nameRecords[0].text += SUFFIX;
    const edited = build(TrueType, font);
    expect(edited.length).toBeGreaterThan(rebuilt.length);
    return [file, rebuilt, edited];
  });
  const dumps = fontTools(...versions);
  while (dumps.length) {
    const [{ xml }, rebuilt, edited] = dumps.splice(0, 3);
    expect([rebuilt.sum, edited.sum]).toEqual([0xb1b0afba, 0xb1b0afba]);
    expect([rebuilt.xml === xml, edited.xml === xml, edited.xml.replaceAll(SUFFIX, "") === xml]).toEqual([
      true,
      false,
      true,
    ]);
  }
}

describe("the table directory", () => {
  const tables = [
    { tag: "zzzz", table: hex("01") },
    { tag: "aaaa", table: hex("ffffffff 00000003 04") },
  ];
  const file = hex(`4f54544f 0002 0020 0001 0000
    61616161 04000002 0000002c 00000009  7a7a7a7a 01000000 00000038 00000001
    ffffffff 00000003 04000000  01000000`);

  it("is built sorted, with its offsets, lengths and checksums", () => {
    expect(build(TrueType, { sfntVersion: "CFF", tables })).toEqual(file);
    for (const whole of [file, file.subarray(0, -3)])
      expect(tableOf(parse(TrueType, whole, { exact: true }), "zzzz").get()).toEqual(hex("01"));
  });

  it("finds a table that is damaged or cut", () => {
    expect(parseError(TrueType, file.with(56, 2))).toMatchObject({
      code: "checksum",
      path: ["tables", 1, "checksum"],
    });
    expect(parseError(TrueType, file.subarray(0, 50))).toMatchObject({
      code: "end-of-input",
      path: ["tables", 0, "table"],
    });
  });

  it("is listed without its tables where their checksums are skipped", async () => {
    const large = TrueType.build({
      sfntVersion: "CFF",
      tables: [{ tag: "CFF ", table: new Uint8Array(2 ** 20) }],
    });
    const read = (offset, length) => (offset < 2048 ? large.subarray(offset, offset + length) : undefined);
    const font = await parseFrom(
      TrueType,
      { size: large.length, read },
      { context: { skipChecksums: true } },
    );
    expect(tableOf(font, "CFF ")).toMatchObject({ offset: 28, length: 2 ** 20 });
  });
});

describe.skipIf(skip)("a font from fontTools", () => {
  let file = new Uint8Array();
  beforeAll(() => {
    execFileSync(python ?? "python3", ["-c", MAKE, path("made.ttf")]);
    file = readFileSync(path("made.ttf"));
  }, 30_000);

  it("has the names and the characters that it was given", () => {
    const font = parse(TrueType, file);
    expect(tableOf(font, "name").nameRecords.map(({ text }) => text)).toEqual([
      "Größe",
      "Regular",
      "Größe",
      "Regular",
    ]);
    const glyphs = tableOf(font, "cmap").encodingRecords.map(({ subtable }) => [
      subtable.format,
      [64, 66, 0x1f600].map((code) => glyphOf(subtable, code)),
    ]);
    expect(Object.fromEntries(glyphs)).toEqual({ 4: [0, 2, 0], 12: [0, 2, 3], 14: Array(3).fill(undefined) });
  });

  it("is accepted once rebuilt, and once edited", () => expectAccepted(file), 30_000);

  it("has the same outlines once head asks for long offsets", () => {
    const font = TrueType.parse(file);
    tableOf(font, "head").indexToLocFormat = 1;
    const [before, after] = fontTools(file, build(TrueType, font));
    expect(after.xml).toBe(before.xml.replace('<indexToLocFormat value="0"', '<indexToLocFormat value="1"'));
  }, 30_000);
});

function mappedCount(subtable) {
  const last = subtable.format === 12 ? subtable.data.groups.at(-1).endCharCode : 0xffff;
  let count = 0;
  for (let code = 0; code <= last; code++) if (glyphOf(subtable, code)) count++;
  return count;
}

describeCorpus("TrueType files", "ttf", ({ json, read }) => {
  it("match every file", () => {
    expect(Object.keys(json())).toHaveLength(6);
    for (const [name, expected] of Object.entries(json())) {
      const font = parse(TrueType, read(name), { exact: true });
      const [head, loca, { nameRecords }] = ["head", "loca", "name"].map((tag) => tableOf(font, tag));
      const place = ({ stringOffset, length }) => `${stringOffset} ${length}`;
      expect(
        {
          tables: Object.fromEntries(
            font.tables.map(({ tag, offset, length, checksum }) => [tag, { offset, length, checksum }]),
          ),
          numGlyphs: tableOf(font, "maxp").numGlyphs,
          unitsPerEm: head.unitsPerEm,
          indexToLocFormat: head.indexToLocFormat,
          family: nameRecords.find(({ nameID }) => nameID === 1).text,
          nameRecords: nameRecords.length,
          namePlatforms: [...new Set(nameRecords.map(({ platformID }) => platformID))],
          distinctNameStrings: new Set(nameRecords.map(place)).size,
          cmap: tableOf(font, "cmap").encodingRecords.map(({ platformID, encodingID, subtable }, i) => ({
            platform: platformID,
            encoding: encodingID,
            format: subtable.format,
            mapped: mappedCount(subtable),
            glyphOf: Object.fromEntries(
              Object.keys(expected.cmap[i].glyphOf).map((code) => [code, glyphOf(subtable, Number(code))]),
            ),
          })),
          firstGlyphLengths: loca.slice(1, 11).map((end, i) => end - loca[i]),
        },
        name,
      ).toEqual(expected);
    }
  }, 30_000);

  it.skipIf(skip)(
    "are accepted by fontTools once rebuilt, and once edited",
    () => expectAccepted(...Object.keys(json()).map((name) => read(name))),
    120_000,
  );
});
