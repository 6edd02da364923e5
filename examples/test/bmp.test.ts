import { expect, it } from "vitest";
import { build, buildError, hex, parse, parseError } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { Bmp } from "../src/bmp.ts";

const palette = [
  { blue: 0, green: 0, red: 0 },
  { blue: 1, green: 2, red: 3 },
];
const pixels = hex("80000000 40000000");
const windows = hex(`424d 46000000 00000000 3e000000
  28000000 02000000 feffffff 0100 0100 00000000 08000000 130b0000 130b0000 02000000 00000000
  00000000 01020300  80000000 40000000`);
const os2 = hex(
  "424d 28000000 00000000 20000000  0c000000 0200 0200 0100 0100  000000 010203  80000000 40000000",
);

it.each([
  [
    "Windows",
    windows,
    { width: 2, height: -2, bitCount: 1, compression: 0, xPelsPerMeter: 2835, yPelsPerMeter: 2835 },
  ],
  ["OS/2", os2, { width: 2, height: 2, bitCount: 1 }],
])("parses a %s bitmap, and builds it with no size, count or offset", (_, file, header) => {
  expect(parse(Bmp, file, { exact: true })).toMatchObject({ header, palette, pixels });
  expect(build(Bmp, { header, palette, pixels })).toStrictEqual(file);
});

it.each([4, 5])("has no palette before an embedded JPEG or PNG, of compression %d", (compression) => {
  const file = hex(`424d 3a000000 00000000 36000000
    28000000 01000000 01000000 0100 0000 0${compression}000000 04000000 00000000 00000000 00000000 00000000  89504e47`);
  const bmp = parse(Bmp, file, { exact: true });
  expect([bmp.palette, bmp.pixels]).toEqual([[], hex("89504e47")]);
  expect(build(Bmp, bmp)).toStrictEqual(file);
});

it("refuses pixels that do not fill the rows", () => {
  const error = buildError(Bmp, { header: { width: 2, height: 3, bitCount: 1 }, palette, pixels });
  expect(error).toMatchObject({ code: "length", path: ["pixels"], offset: 32 });
});

it("reports a pixel offset past the end", () => {
  expect(parseError(Bmp, os2.with(10, 0xff))).toMatchObject({
    name: "EndOfInputError",
    path: ["pixels"],
    offset: 32,
  });
});

describeCorpus("BMP Suite", "bmp", ({ json, read }) => {
  it("matches every file, and rebuilds it with no size, count or offset", () => {
    expect(Object.keys(json())).toHaveLength(16);
    for (const [name, expected] of Object.entries(json())) {
      const { fileSize, pixelOffset, headerSize, ...bmp } = parse(Bmp, read(name), { exact: true });
      const { extension: _, ...fields } = bmp.header;
      expect({ fileSize, pixelOffset, headerSize, ...fields, masks: bmp.masks }, name).toEqual(expected);
      expect(bmp.pixels, name).toStrictEqual(read(name).subarray(expected.pixelOffset));
      // A 0 in these two is the writer's choice, which cannot be derived.
      const header = Object.fromEntries(
        Object.entries(bmp.header).filter(
          ([key, value]) => !value || !["imageSize", "colorsUsed"].includes(key),
        ),
      );
      expect(build(Bmp, { ...bmp, header }), name).toStrictEqual(read(name));
    }
  });
});
