// TIFF 6.0 and BigTIFF, alone or as the EXIF block of a JPEG. Building lays the file out anew, and fills in every
// offset, count and length. Image data is deferred, so `parseFrom` lists a file of any size.
// Offsets in any other tag are written as supplied, so those inside a camera's MakerNote go stale when it moves.
import {
  bytes,
  constant,
  deferred,
  enumOf,
  optional,
  origin,
  peek,
  repeat,
  spanLength,
  string,
  struct,
  switchOn,
  uint8,
  uint16,
  when,
  withArch,
  withDefault,
  withOrder,
} from "@cp/binary";
import { Chain } from "./tiff/directory.ts";

export { type Block, type Entry, type Ifd, Tag } from "./tiff/directory.ts";

const BigTiffHeader = struct({ _offsetSize: constant(uint16, 8), _reserved: constant(uint16, 0) });

/** Offsets count from the start of this header, wherever it is. */
const ImageFile = origin(
  struct([
    { byteOrder: enumOf(string(2), { little: "II", big: "MM" }) },
    withOrder(
      (ctx) => ctx.byteOrder,
      struct([
        { version: withDefault(uint16, 42) },
        switchOn("version", { 42: withArch(32, Chain), 43: withArch(64, struct([BigTiffHeader, Chain])) }),
      ]),
    ),
  ]),
);

const APP1 = 0xe1;
const START_OF_SCAN = 0xda;

const Segment = struct({
  _prefix: withDefault(repeat(constant(uint8, 0xff), { min: 1 }), [0xff]),
  marker: uint8,
  length: spanLength(uint16, { over: ["length", "data"] }),
  identifier: when((ctx) => ctx.marker === APP1, optional(constant("Exif\0\0"))),
  data: when("identifier", ImageFile, bytes()),
});

/** The segments up to the first scan, and the rest as it is. */
const Jpeg = struct({
  _start: constant(uint16, 0xffd8),
  segments: repeat(Segment, { until: ({ marker }) => marker === START_OF_SCAN }),
  scans: deferred(),
});

const Format = enumOf(uint8, { jpeg: 0xff, tiff: 0x49 }, { fallback: "tiff" });

/** A whole file: a TIFF, or a JPEG, which may have one in a segment. */
export const Tiff = struct([
  { format: withDefault(peek(Format), "tiff") },
  switchOn("format", { tiff: ImageFile, jpeg: Jpeg }),
]).narrow("format");
