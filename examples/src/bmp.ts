// BMP, with the OS/2 header of 12 bytes or a Windows one of 40 or more. Pixels stay as they are stored.
// Building fills in the sizes, the number of colours and the offset of the pixels.
import {
  array,
  at,
  bytes,
  constant,
  int32,
  oneOf,
  rebuild,
  spanLength,
  struct,
  uint8,
  uint16,
  uint32,
  when,
  withDefault,
} from "@cp/binary";

const BIT_FIELDS = 3;

const Os2Header = struct({ width: uint16, height: uint16, planes: constant(uint16, 1), bitCount: uint16 });

// In `imageSize` and `colorsUsed`, 0 stands for the usual amount, and is kept.
const WindowsHeader = struct({
  width: int32,
  // Negative if the top row comes first.
  height: int32,
  planes: constant(uint16, 1),
  bitCount: uint16,
  compression: uint32,
  imageSize: rebuild(uint32, (ctx) => (ctx.imageSize === 0 ? 0 : ctx.pixels.length)),
  xPelsPerMeter: int32,
  yPelsPerMeter: int32,
  colorsUsed: rebuild(uint32, (ctx) => (ctx.colorsUsed === 0 ? 0 : ctx.palette.length)),
  colorsImportant: withDefault(uint32, 0),
  // What versions 4 and 5 add: masks and colour spaces.
  extension: withDefault(bytes(), new Uint8Array()),
});

const Color = struct({
  blue: uint8,
  green: uint8,
  red: uint8,
  reserved: when((ctx) => ctx.headerSize > 12, withDefault(uint8, 0)),
});

/** A `bitCount` of 0 says that the pixels are a PNG or JPEG image, which brings its own colours. */
const usualColors = (bitCount: number): number => (bitCount === 0 || bitCount > 8 ? 0 : 2 ** bitCount);

/** A whole file. */
export const Bmp = struct(
  {
    _magic: constant("BM"),
    fileSize: spanLength(uint32, { over: ["_magic", "trailer"] }),
    reserved: withDefault(uint32, 0),
    pixelOffset: uint32,
    headerSize: spanLength(uint32, { over: ["headerSize", "header"] }),
    header: oneOf([WindowsHeader, Os2Header]),
    masks: when((ctx) => ctx.headerSize === 40 && ctx.header.compression === BIT_FIELDS, array(uint32, 3)),
    palette: array(Color, ({ header }) => header.colorsUsed || usualColors(header.bitCount)),
    pixels: at(
      "pixelOffset",
      // Each row is padded to a multiple of four bytes.
      bytes(
        ({ header: h }) => h.imageSize || Math.ceil((h.width * h.bitCount) / 32) * 4 * Math.abs(h.height),
      ),
      { keepPosition: true },
    ),
    trailer: withDefault(bytes(), new Uint8Array()),
  },
  { order: "little" },
);
