import { invalid, readText, truncated } from "../hand-kit.ts";
import type { Block, Color, Extension, Image, Picture, Screen } from "./wire.ts";
import { CODES, DISPOSALS } from "./wire.ts";

class Reader {
  readonly b: Uint8Array;
  // The getters of a typed array cost more than fields do.
  readonly buffer: ArrayBufferLike;
  readonly base: number;
  at = 0;

  constructor(b: Uint8Array) {
    this.b = b;
    this.buffer = b.buffer;
    this.base = b.byteOffset;
  }

  /** Moves on by `size` bytes, and gives their start. */
  take(size: number): number {
    const { at } = this;
    if (at + size > this.b.length) truncated(at);
    this.at = at + size;
    return at;
  }

  byte(): number {
    return this.b[this.take(1)];
  }

  word(at: number): number {
    return this.b[at] | (this.b[at + 1] << 8);
  }

  /** The start of a block that must say that it has `size` bytes. */
  fixed(size: number): number {
    if (this.byte() !== size) invalid("block size");
    return this.take(size);
  }

  subBlocks(): Uint8Array[] {
    const pieces: Uint8Array[] = [];
    for (let size = this.byte(); size > 0; size = this.byte()) {
      pieces.push(new Uint8Array(this.buffer, this.base + this.take(size), size));
    }
    return pieces;
  }

  colors(count: number): Color[] {
    const { b } = this;
    const colors = new Array<Color>(count);
    for (let i = 0, at = this.take(count * 3); i < count; i++, at += 3) {
      colors[i] = { red: b[at], green: b[at + 1], blue: b[at + 2] };
    }
    return colors;
  }

  screen(): Screen {
    const at = this.take(7);
    const flags = this.b[at + 4];
    const screen: Screen = {
      width: this.word(at),
      height: this.word(at + 2),
      hasColors: flags >= 0x80,
      colorResolution: ((flags >> 4) & 7) + 1,
      sorted: (flags & 8) !== 0,
      colorCount: 2 << (flags & 7),
      background: this.b[at + 5],
      aspectRatio: this.b[at + 6],
    };
    if (screen.hasColors) screen.colors = this.colors(screen.colorCount);
    return screen;
  }

  image(): Image {
    const at = this.take(9);
    const flags = this.b[at + 8];
    const colorCount = 2 << (flags & 7);
    const colors = flags >= 0x80 ? this.colors(colorCount) : undefined;
    const image: Image = {
      left: this.word(at),
      top: this.word(at + 2),
      width: this.word(at + 4),
      height: this.word(at + 6),
      hasColors: flags >= 0x80,
      interlaced: (flags & 0x40) !== 0,
      sorted: (flags & 0x20) !== 0,
      colorCount,
      minCodeSize: this.byte(),
      data: this.subBlocks(),
    };
    if (colors) image.colors = colors;
    return image;
  }

  extension(): Extension {
    const { b } = this;
    const label = this.byte();
    if (label === CODES.GRAPHIC_CONTROL) {
      const at = this.fixed(4);
      if (this.byte() !== 0) invalid("terminator");
      const disposal = (b[at] >> 2) & 7;
      const value = {
        disposal: disposal < 4 ? DISPOSALS[disposal] : disposal,
        userInput: (b[at] & 2) !== 0,
        transparent: (b[at] & 1) !== 0,
        delay: this.word(at + 1),
        transparentIndex: b[at + 3],
      };
      return { tag: "graphicControl", value };
    }
    if (label === CODES.APPLICATION) {
      const at = this.fixed(11);
      for (let i = at; i < at + 8; i++) if (b[i] >= 0x80) invalid("identifier");
      const value = {
        identifier: readText(b, at, at + 8),
        authentication: new Uint8Array(this.buffer, this.base + at + 8, 3),
        data: this.subBlocks(),
      };
      return { tag: "application", value };
    }
    if (label === CODES.PLAIN_TEXT) {
      const at = this.fixed(12);
      const value = {
        left: this.word(at),
        top: this.word(at + 2),
        width: this.word(at + 4),
        height: this.word(at + 6),
        cellWidth: b[at + 8],
        cellHeight: b[at + 9],
        foreground: b[at + 10],
        background: b[at + 11],
        data: this.subBlocks(),
      };
      return { tag: "plainText", value };
    }
    const value = this.subBlocks();
    return label === CODES.COMMENT ? { tag: "comment", value } : { tag: label, value };
  }
}

export function parseGif(b: Uint8Array): Picture {
  const reader = new Reader(b);
  reader.take(6);
  const signed = b[0] === 0x47 && b[1] === 0x49 && b[2] === 0x46 && b[3] === 0x38 && b[5] === 0x61;
  if (!signed || (b[4] !== 0x37 && b[4] !== 0x39)) invalid("signature");
  const screen = reader.screen();
  const blocks: Block[] = [];
  for (let kind = reader.byte(); kind !== CODES.TRAILER; kind = reader.byte()) {
    if (kind === CODES.IMAGE) blocks.push({ tag: "image", value: reader.image() });
    else if (kind === CODES.EXTENSION) blocks.push({ tag: "extension", value: reader.extension() });
    else invalid("block");
  }
  return { version: b[4] === 0x37 ? "87a" : "89a", screen, blocks };
}
