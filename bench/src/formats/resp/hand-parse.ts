import { invalid, readText, truncated } from "../hand-kit.ts";
import type { Command, Reply } from "./types.ts";

const CR = 0x0d;
const LF = 0x0a;
const MAX_DEPTH = 256;
const MAX_FRAME = 16 << 20;

/** Reads frames from the bytes so far. Every method gives `undefined` where they end too soon. */
class Reader {
  readonly b: Uint8Array;
  readonly buffer: ArrayBufferLike;
  readonly base: number;
  at = 0;

  constructor(chunk: Uint8Array) {
    this.buffer = chunk.buffer;
    this.base = chunk.byteOffset;
    this.b = new Uint8Array(this.buffer, this.base, chunk.length);
  }

  line(): string | undefined {
    const { b, at } = this;
    for (let end = at; end + 1 < b.length; end++) {
      if (b[end] === CR && b[end + 1] === LF) {
        this.at = end + 2;
        return readText(b, at, end);
      }
    }
    return undefined;
  }

  /** A whole number and its line end. It is exact only if it is a safe integer. */
  number(): number | undefined {
    const { b } = this;
    if (this.at >= b.length) return undefined;
    const negative = b[this.at] === 0x2d;
    const start = negative ? this.at + 1 : this.at;
    let value = 0;
    for (let at = start; at + 1 < b.length; at++) {
      const byte = b[at];
      if (byte >= 0x30 && byte <= 0x39) value = value * 10 + (byte - 0x30);
      else {
        if (byte !== CR || b[at + 1] !== LF || at === start) invalid("number");
        this.at = at + 2;
        return negative ? 0 - value : value;
      }
    }
    return undefined;
  }

  /** Passes `size` bytes and their line end, and gives their start. */
  counted(size: number): number | undefined {
    const { b, at } = this;
    if (size < 0 || size > MAX_FRAME) invalid("length");
    const end = at + size;
    if (end + 2 > b.length) return undefined;
    if (b[end] !== CR || b[end + 1] !== LF) invalid("line end");
    this.at = end + 2;
    return at;
  }

  /** A list for `count` items, if the bytes so far can hold that many. */
  list<T>(count: number): T[] | undefined {
    if (count < 0 || count > MAX_FRAME) invalid("count");
    return this.at + count * 3 > this.b.length ? undefined : new Array<T>(count);
  }

  reply(depth: number): Reply | undefined {
    if (this.at >= this.b.length) return undefined;
    const type = this.b[this.at++];
    if (type === 0x2b || type === 0x2d) {
      const value = this.line();
      return value === undefined ? undefined : { tag: type === 0x2b ? "status" : "error", value };
    }
    if (type !== 0x24 && type !== 0x3a && type !== 0x2a) invalid("type");
    const from = this.at;
    const number = this.number();
    if (number === undefined) return undefined;
    if (type === 0x3a) {
      return {
        tag: "integer",
        value: BigInt(Number.isSafeInteger(number) ? number : readText(this.b, from, this.at - 2)),
      };
    }
    if (number === -1) return { tag: type === 0x24 ? "nil" : "nilArray" };
    if (type === 0x24) {
      const at = this.counted(number);
      return at === undefined
        ? undefined
        : { tag: "bulk", value: new Uint8Array(this.buffer, this.base + at, number) };
    }
    if (depth >= MAX_DEPTH) invalid("depth");
    const value = this.list<Reply>(number);
    if (value === undefined) return undefined;
    for (let i = 0; i < number; i++) {
      const item = this.reply(depth + 1);
      if (item === undefined) return undefined;
      value[i] = item;
    }
    return { tag: "array", value };
  }

  /** The number after the byte `type`. */
  head(type: number): number | undefined {
    if (this.at >= this.b.length) return undefined;
    return this.b[this.at++] === type ? this.number() : invalid("type");
  }

  command(): Command | undefined {
    const count = this.head(0x2a);
    const words = count === undefined ? undefined : this.list<string>(count);
    if (words === undefined) return undefined;
    for (let i = 0; i < words.length; i++) {
      const size = this.head(0x24);
      const at = size === undefined ? undefined : this.counted(size);
      if (at === undefined) return undefined;
      words[i] = readText(this.b, at, this.at - 2);
    }
    return { words };
  }
}

/** A frame that a chunk cuts is read again from its start, with the next chunk. */
function decode<T>(chunks: readonly Uint8Array[], read: (reader: Reader) => T | undefined): T[] {
  const frames: T[] = [];
  let rest: Uint8Array = new Uint8Array();
  for (const chunk of chunks) {
    const reader = new Reader(rest.length === 0 ? chunk : Buffer.concat([rest, chunk]));
    let done = 0;
    for (let frame = read(reader); frame !== undefined; frame = read(reader)) {
      frames.push(frame);
      done = reader.at;
    }
    rest = reader.b.subarray(done);
    if (rest.length > MAX_FRAME) invalid("frame");
  }
  if (rest.length > 0) truncated(rest.length);
  return frames;
}

export function decodeReplies(chunks: readonly Uint8Array[]): Reply[] {
  return decode(chunks, (reader) => reader.reply(0));
}

export function decodeCommands(chunks: readonly Uint8Array[]): Command[] {
  return decode(chunks, (reader) => reader.command());
}
