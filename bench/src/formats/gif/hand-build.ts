import { flag } from "../hand-flag.ts";
import { fits, invalid } from "../hand-kit.ts";
import { Writer } from "../hand-writer.ts";
import type { Color, Extension, Image, Picture, Screen } from "./wire.ts";
import { CODES, DISPOSALS } from "./wire.ts";

const out = new Writer();
const DISPOSAL_NAMES: readonly string[] = DISPOSALS;

function putByte(value: number): void {
  out.byte(fits(value, 0xff) ? value : invalid("byte"));
}

function putWord(value: number): void {
  if (!fits(value, 0xffff)) invalid("word");
  const at = out.take(2);
  out.view.setUint16(at, value, true);
}

function putArea({ left, top, width, height }: Pick<Image, "left" | "top" | "width" | "height">): void {
  putWord(left);
  putWord(top);
  putWord(width);
  putWord(height);
}

function putSubBlocks(pieces: Uint8Array[]): void {
  if (!Array.isArray(pieces)) invalid("data");
  for (const piece of pieces) {
    if (piece.length === 0) invalid("sub-block");
    putByte(piece.length);
    out.copy(piece);
  }
  out.byte(0);
}

/** The flag and the size of a colour table. The size is that of the table, where there is one. */
function tableBits({ hasColors, colors, colorCount }: Screen | Image): number {
  const count = hasColors ? (Array.isArray(colors) ? colors.length : invalid("colors")) : colorCount;
  const exponent = 30 - Math.clz32(count);
  if (!fits(exponent, 7) || 2 << exponent !== count) invalid("colorCount");
  return flag(hasColors, 0x80) | exponent;
}

function putColors(colors: Color[] = []): void {
  let at = out.take(colors.length * 3);
  const { bytes } = out;
  for (const { red, green, blue } of colors) {
    if (!(fits(red, 0xff) && fits(green, 0xff) && fits(blue, 0xff))) invalid("color");
    bytes[at++] = red;
    bytes[at++] = green;
    bytes[at++] = blue;
  }
}

function putScreen(screen: Screen): void {
  putWord(screen.width);
  putWord(screen.height);
  const { colorResolution } = screen;
  if (!fits(colorResolution, 15) || !fits(colorResolution - 1, 7)) invalid("colorResolution");
  out.byte(tableBits(screen) | ((colorResolution - 1) << 4) | flag(screen.sorted, 8));
  putByte(screen.background);
  putByte(screen.aspectRatio);
  if (screen.hasColors) putColors(screen.colors);
}

function putImage(image: Image): void {
  out.byte(CODES.IMAGE);
  putArea(image);
  out.byte(tableBits(image) | flag(image.interlaced, 0x40) | flag(image.sorted, 0x20));
  if (image.hasColors) putColors(image.colors);
  putByte(image.minCodeSize);
  putSubBlocks(image.data);
}

function putExtension({ tag, value }: Extension): void {
  out.byte(CODES.EXTENSION);
  if (tag === "graphicControl") {
    const { disposal } = value;
    const code = typeof disposal === "string" ? DISPOSAL_NAMES.indexOf(disposal) : disposal;
    if (!fits(code, 7)) invalid("disposal");
    putWord(CODES.GRAPHIC_CONTROL | (4 << 8));
    out.byte((code << 2) | flag(value.userInput, 2) | flag(value.transparent, 1));
    putWord(value.delay);
    putByte(value.transparentIndex);
    out.byte(0);
  } else if (tag === "application") {
    putWord(CODES.APPLICATION | (11 << 8));
    const start = out.at;
    out.text(value.identifier);
    if (value.identifier.length !== 8 || out.at !== start + 8) invalid("identifier");
    if (value.authentication.length !== 3) invalid("authentication");
    out.copy(value.authentication);
    putSubBlocks(value.data);
  } else if (tag === "plainText") {
    putWord(CODES.PLAIN_TEXT | (12 << 8));
    putArea(value);
    putByte(value.cellWidth);
    putByte(value.cellHeight);
    putByte(value.foreground);
    putByte(value.background);
    putSubBlocks(value.data);
  } else {
    putByte(tag === "comment" ? CODES.COMMENT : tag);
    putSubBlocks(value);
  }
}

export function buildGif({ version, screen, blocks }: Picture): Uint8Array {
  if (version !== "87a" && version !== "89a") invalid("version");
  if (!Array.isArray(blocks)) invalid("blocks");
  out.at = 0;
  out.text(version === "87a" ? "GIF87a" : "GIF89a");
  putScreen(screen);
  for (const { tag, value } of blocks) {
    if (tag === "image") putImage(value);
    else if (tag === "extension") putExtension(value);
    else invalid("block");
  }
  out.byte(CODES.TRAILER);
  return out.result();
}
