import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { parseFrom } from "@cp/binary";
import { describe, expect, it } from "vitest";
import { build, buildError, hex, parse, parseError } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { canUse } from "../../test/support/programs.ts";
import { scratchFolder } from "../../test/support/scratch-folder.ts";
import { FieldType } from "../src/tiff/field.ts";
import { Tag, Tiff } from "../src/tiff.ts";

const hasTools = [canUse("tiffinfo"), canUse("exiftool")].every(Boolean);
const { path, save } = scratchFolder();

const ARTIST = 315;
const valueIn = (ifd, tag) => ifd?.entries.find((entry) => entry.tag === tag)?.value;
const exifSegment = (file) => file.segments?.find(({ identifier }) => identifier);
const imageOf = (file) => exifSegment(file)?.data ?? file;

/** Every tag and the decoded pixels, as libtiff reads them, less the offsets and any artist. */
function tiffinfo(file, data = "-d") {
  const { status, stdout, stderr } = spawnSync("tiffinfo", [data, save("seen.tif", file)], {
    encoding: "latin1",
  });
  const fields = stdout.replace(/(offset|Offsets?:) .*/g, "$1").replace(/ +Artist: .*\n/, "");
  return { status, fields, stderr };
}

/** For each file: every tag that exiftool reads, with thumbnails and warnings, less those that are offsets. */
function exiftool(files) {
  const paths = files.map((file, i) => save(`seen-${i}`, file));
  const args = [
    "-q",
    "-j",
    "-a",
    "-b",
    "-n",
    "-u",
    "-G1",
    "-all",
    "-warning",
    "--System:all",
    "--*Offset",
    "--*Offsets",
  ];
  const found = JSON.parse(execFileSync("exiftool", [...args, ...paths], { encoding: "utf8" }));
  return found.map(({ SourceFile: _, ...tags }) => tags);
}

const short = (tag, value) => ({ tag, type: "SHORT", value: [value] });
const row = (start) => Uint8Array.from({ length: 32 }, (_, i) => start + i);
/** A grey picture, 32 pixels wide, with a strip for each row. */
const page = (...rows) => ({
  entries: [
    ...[short(256, 32), short(257, rows.length), short(258, 8), short(262, 1), short(278, 1)],
    { tag: Tag.StripOffsets, type: "LONG", value: rows },
    { tag: Tag.StripByteCounts, type: "LONG", value: [] },
  ],
});
const stripsOf = (ifd) => valueIn(ifd, Tag.StripOffsets).map((strip) => strip?.get() ?? null);
const made = { byteOrder: "big", ifds: [page(row(0), row(100)), page(row(7))] };

describe("directories", () => {
  it("are built with no offset, count or length", () => {
    const entries = [
      { tag: Tag.StripByteCounts, type: "SHORT", value: [] },
      { tag: Tag.StripOffsets, type: "SHORT", value: [hex("0a"), hex("0b0c")] },
      { tag: 270, type: "ASCII", value: "hello" },
    ];
    expect(build(Tiff, { byteOrder: "big", ifds: [{ entries }] }, { readBack: true })).toEqual(
      hex(`4d4d 002a 00000008  0003
        010e 0002 00000006 00000032  0111 0003 00000002 0038 003a  0117 0003 00000002 0001 0002
        00000000  68656c6c6f00  0a00 0b0c`),
    );
  });

  it("keep strips that are left out, and types that are not known", () => {
    const ifd = page(null, row(1));
    const unknown = { tag: 700, type: 99, count: 77, value: hex("01020304") };
    ifd.entries.push(unknown);
    const [found] = parse(Tiff, build(Tiff, { ...made, ifds: [ifd] })).ifds;
    expect([stripsOf(found), found.entries.at(-1)]).toEqual([[null, row(1)], unknown]);
  });

  it("form a chain of any length, of which parseFrom reads no image", async () => {
    const file = Tiff.build({ ...made, ifds: Array(300).fill(page(new Uint8Array(30_000))) });
    let loaded = 0;
    const read = (offset, length) => {
      loaded += length;
      return file.subarray(offset, offset + length);
    };
    expect((await parseFrom(Tiff, { size: file.length, read })).ifds).toHaveLength(300);
    expect(loaded).toBeLessThan(file.length / 20);
  });

  it.each([
    ["a chain that loops", "00000008 0000 0000000e 0000 00000008", "loop"],
    ["a directory inside itself", "00000008 0001 014a 0004 00000001 00000008 00000000", "limits.depth"],
    ["a directory past the end", "00000100", "past the end"],
    ["a chain that is cut", "00000008 0000", "at byte 10"],
    ["a count that is too large", "00000008 0001 0100 0004 7fffffff 00000008 00000000", "entries[0].value"],
    [
      "strips with no lengths",
      "00000008 0001 0111 0004 00000001 00000008 00000000",
      "no entry has the lengths",
    ],
  ])("are an error with %s", (_, bytes, message) => {
    expect(parseError(Tiff, hex(`4d4d 002a ${bytes}`)).message).toContain(message);
  });

  it("in a JPEG must fit their segment", () => {
    const jpeg = (data) => ({
      format: "jpeg",
      segments: [
        { marker: 0xe1, identifier: "Exif\0\0", data },
        { marker: 0xda, data: hex("") },
      ],
      scans: new Uint8Array(300),
    });
    expect(buildError(Tiff, jpeg({ ...made, ifds: [page(new Uint8Array(2 ** 16))] })).path).toEqual([
      "segments",
      0,
      "length",
    ]);
    const file = build(Tiff, jpeg(made));
    expect(stripsOf(imageOf(parse(Tiff, file)).ifds[1])).toEqual([row(7)]);
    expect(parseError(Tiff, file.with(18, 1).with(19, 0x60)).path).toEqual([
      "segments",
      0,
      "data",
      "ifds",
      0,
    ]);
  });
});

describe.skipIf(!hasTools)("libtiff", () => {
  it.each([
    ["little", 42],
    ["big", 42],
    ["little", 43],
    ["big", 43],
  ])("reads the pixels of a %s-endian file of version %i", (byteOrder, version) => {
    const { status, fields, stderr } = tiffinfo(build(Tiff, { ...made, byteOrder, version }));
    expect([status, stderr]).toEqual([0, ""]);
    const pixels = hex(fields.match(/^( [\da-f]{2})+$/gm).join(""));
    expect(pixels).toEqual(Uint8Array.of(...row(0), ...row(100), ...row(7)));
  });

  it.each([
    [
      "compressed tiles of BigTIFF",
      (file) => ["tiffcp", "-8", "-t", "-w16", "-l16", "-c", "lzw", save("from.tif", Tiff.build(made)), file],
    ],
    [
      "a chain that leads backwards",
      (file) => ["tiffset", "-s", "270", "moves its directory to the end", file],
    ],
  ])("writes %s, and reads the same once that is rebuilt", (_, command) => {
    const [program, ...args] = command(save("written.tif", Tiff.build(made)));
    execFileSync(program, args);
    const file = readFileSync(path("written.tif"));
    const { version, ifds } = parse(Tiff, file);
    expect(version === 43 || ifds[1].offset < ifds[0].offset).toBe(true);
    expect(tiffinfo(build(Tiff, parse(Tiff, file)))).toEqual({ ...tiffinfo(file), status: 0 });
  });
});

const NAMED_VALUES = {
  ImageDescription: 270,
  Make: 271,
  Model: 272,
  Orientation: 274,
  XResolution: 282,
  Software: 305,
  ModifyDate: 306,
  ExposureTime: 33434,
  FNumber: 33437,
  ExifVersion: 36864,
  DateTimeOriginal: 36867,
};

/** As exiftool prints it. */
function printed(value) {
  if (typeof value === "string") return value;
  if (value instanceof Uint8Array) return String.fromCharCode(...value);
  return Array.isArray(value[0]) ? Number((value[0][0] / value[0][1]).toPrecision(10)) : value[0];
}

/** As tiffdump lists them, with values wherever `expected` has any. */
function listed({ entries }, expected, start) {
  return entries.map(({ tag, type, count, value }, i) => ({
    tag,
    type: FieldType.build(type)[1],
    count,
    values:
      expected.tags[i].values &&
      Array.from(value, (each) => (each.get ? each.offset - start : Number(each.offset ?? each))),
  }));
}

function pointedIfds({ ifds }) {
  const first = (ifd, tag) => valueIn(ifd, tag)?.[0];
  const exif = first(ifds[0], Tag.ExifIFD);
  const subs = ifds.flatMap((ifd) => valueIn(ifd, Tag.SubIFDs) ?? []);
  return Object.entries({
    ExifIFD: exif,
    InteropIFD: first(exif, Tag.InteroperabilityIFD),
    GPS: first(ifds[0], Tag.GPSInfo),
    ...Object.fromEntries(subs.map((sub, i) => [`SubIFD${i || ""}`, sub])),
  }).filter(([, ifd]) => ifd);
}

describeCorpus("TIFF files", "tiff", ({ json, read }) => {
  it("match every file", () => {
    expect(Object.keys(json())).toHaveLength(13);
    for (const [name, expected] of Object.entries(json())) {
      const file = parse(Tiff, read(name));
      const image = imageOf(file);
      const { ifds, byteOrder, version } = image;
      const pointed = pointedIfds(image);
      const groups = { IFD0: ifds[0], ...Object.fromEntries(pointed) };
      const before = file.segments?.slice(0, file.segments.indexOf(exifSegment(file)));
      const valueNamed = ([group, tag]) => printed(valueIn(groups[group], NAMED_VALUES[tag]));
      expect(
        {
          tiffOffset: before?.reduce((sum, { length }) => sum + 2 + length, 12),
          tiffLength: before && exifSegment(file).length - 8,
          byteOrder: byteOrder === "big" ? "MM" : "II",
          bigTiff: version === 43,
          ifds: ifds.map((ifd, i) => ({
            offset: ifd.offset,
            next: ifds[i + 1]?.offset ?? 0,
            tags: listed(ifd, expected.ifds[i], expected.tiffOffset ?? 0),
          })),
          pointedIfds: pointed.map(([name, ifd], i) => ({
            name,
            tags: listed(ifd, expected.pointedIfds[i]),
          })),
          values: Object.fromEntries(
            Object.keys(expected.values).map((key) => [key, valueNamed(key.split(":"))]),
          ),
        },
        name,
      ).toEqual({ pointedIfds: [], ...expected });
    }
  }, 30_000);

  it.skipIf(!hasTools)(
    "read the same in exiftool and libtiff once rebuilt, and with a new tag",
    () => {
      const names = Object.keys(json());
      const artist = "Someone with quite a long name";
      const versions = names.map((name) => {
        const file = Tiff.parse(read(name));
        const rebuilt = build(Tiff, file, { readBack: true });
        imageOf(file).ifds[0].entries.push({ tag: ARTIST, type: "ASCII", value: artist });
        return [read(name), rebuilt, build(Tiff, file)];
      });
      const tags = exiftool(versions.flat());
      for (const [i, name] of names.entries()) {
        const [original, ...others] = tags.slice(3 * i, 3 * i + 3);
        expect(Object.keys(original).length).toBeGreaterThan(10);
        expect(others, name).toEqual([original, { ...original, "IFD0:Artist": artist }]);
        if (name.endsWith(".jpg")) continue;
        // Decoded rows may end in spare bits, which libtiff leaves undefined.
        const [first, ...rest] = versions[i].map((file) => tiffinfo(file, "-rd"));
        expect(rest, name).toEqual([first, first]);
      }
    },
    60_000,
  );
});
