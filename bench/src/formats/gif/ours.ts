import * as b from "@cp/binary";

const terminator = b.constant(b.uint8, 0);
/** Data comes in pieces of 1 to 255 bytes, and an empty piece ends it. */
const SubBlocks = b.between("", b.repeat(b.bytes(b.uint8), { before: terminator }), terminator);

/** Three bits say that a table has 2, 4, 8, … or 256 colours. */
const tableSize = b.adapt(b.uint(3), {
  decode: (exponent) => 2 << exponent,
  encode: (count: number) => Math.log2(count) - 1,
});
const Color = b.struct({ red: b.uint8, green: b.uint8, blue: b.uint8 });
const ColorTable = b.when("hasColors", b.array(Color, "colorCount"));

const Screen = b.struct([
  { width: b.uint16, height: b.uint16 },
  b.bits({
    hasColors: b.boolean,
    colorResolution: b.scaled(b.uint(3), 1, { offset: 1 }),
    sorted: b.boolean,
    colorCount: tableSize,
  }),
  { background: b.uint8, aspectRatio: b.uint8, colors: ColorTable },
]);

const Image = b.struct([
  { left: b.uint16, top: b.uint16, width: b.uint16, height: b.uint16 },
  b.bits({
    hasColors: b.boolean,
    interlaced: b.boolean,
    sorted: b.boolean,
    _reserved: 2,
    colorCount: tableSize,
  }),
  { colors: ColorTable, minCodeSize: b.uint8, data: SubBlocks },
]);

const GraphicControl = b.struct([
  b.constant(b.uint8, 4),
  b.bits({
    _reserved: 3,
    disposal: b.enumOf(b.uint(3), { unspecified: 0, keep: 1, background: 2, previous: 3 }, { open: true }),
    userInput: b.boolean,
    transparent: b.boolean,
  }),
  { delay: b.uint16, transparentIndex: b.uint8 },
  terminator,
]);

const PlainText = b.struct([
  b.constant(b.uint8, 12),
  { left: b.uint16, top: b.uint16, width: b.uint16, height: b.uint16 },
  { cellWidth: b.uint8, cellHeight: b.uint8, foreground: b.uint8, background: b.uint8, data: SubBlocks },
]);

const Application = b.struct([
  b.constant(b.uint8, 11),
  { identifier: b.string(8), authentication: b.bytes(3), data: SubBlocks },
]);

const Extension = b.tagged(
  b.enumOf(
    b.uint8,
    { plainText: 0x01, graphicControl: 0xf9, comment: 0xfe, application: 0xff },
    { open: true },
  ),
  { plainText: PlainText, graphicControl: GraphicControl, comment: SubBlocks, application: Application },
  SubBlocks,
);

const Block = b.tagged(b.enumOf(b.uint8, { extension: 0x21, image: 0x2c }), {
  extension: Extension,
  image: Image,
});

const trailer = b.constant(b.uint8, 0x3b);

/** GIF89a. Pixels stay as their LZW bytes. */
export const Gif = b.struct(
  [
    "GIF",
    {
      version: b.enumOf(b.string(3), { "87a": "87a", "89a": "89a" }),
      screen: Screen,
      blocks: b.repeat(Block, { before: trailer }),
    },
    trailer,
  ],
  { order: "little", encoding: "ascii" },
);
