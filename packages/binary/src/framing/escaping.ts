import { constant } from "@cp/core";
import { chargeFor, sameValue } from "@cp/core/internal";
import { type Cursor, type Fail, type Node, nodeOf, show } from "@cp/core/kit";
import { type ContentBuffer, contentBufferFor, SHORT_FRAME } from "./content-buffer.ts";
import { CUT, END, EscapeTree, IGNORED, INVALID } from "./escape-tree.ts";
import type { Framing } from "./framing.ts";

export type Escape = readonly [byte: number, sent: Uint8Array];

/** The rules of a framing by escapes. */
export interface EscapeRules {
  start?: Uint8Array | undefined;
  end: Uint8Array;
  escapes: readonly Escape[];
  /** `end` is one byte, which is also sent before a frame, and any number of times between frames. */
  idles?: boolean;
  /** Escapes that are read but not written. */
  tolerated?: readonly Escape[];
  /** Bytes that the line may have put in. */
  ignored?: readonly number[];
}

/** Frames in which the bytes that would be taken for a delimiter are sent as others. */
export class Escaping implements Framing {
  readonly start: Node | undefined;
  readonly end: Uint8Array;
  declare readonly spareBytes?: Uint8Array;
  readonly refusesEmpty: boolean;
  readonly #opening: Uint8Array;
  readonly #tree: EscapeTree;
  readonly #isEscaped = new Uint8Array(256);
  readonly #sent: Uint8Array[] = [];
  readonly #growth: number;
  readonly #missingEnd: string;
  /** Of the bytes at which the last scan stopped. */
  #meaning = CUT;

  constructor({ start, end, escapes, idles = false, tolerated = [], ignored = [] }: EscapeRules) {
    this.start = start && nodeOf(constant(start));
    this.end = end;
    this.#missingEnd = `expected ${show(end)} after this, found the end`;
    this.refusesEmpty = idles || sameValue(start, end);
    this.#opening = start ?? (idles ? end : new Uint8Array());
    if (idles)
      this.spareBytes = new Uint8Array(256).map((_, byte) => +(byte === end[0] || ignored.includes(byte)));
    for (const [byte, sent] of escapes) [this.#isEscaped[byte], this.#sent[byte]] = [1, sent];
    const runs = [...escapes, ...tolerated].map(([byte, sent]) => [sent, byte] as const);
    const reserved = escapes.map(([byte]) => byte);
    this.#tree = new EscapeTree([[end, END], ...runs], reserved, ignored);
    this.#growth = Math.max(1, ...escapes.map(([, sent]) => sent.length));
  }

  /** Gives where the content stops: at the end, at something invalid, or where the input does. */
  #scan(bytes: Uint8Array, start: number, end: number): number {
    const tree = this.#tree;
    const { special } = tree;
    for (let pos = start; ; pos = tree.next) {
      while (pos < end && special[bytes[pos]] === 0) pos++;
      const meaning = tree.read(bytes, pos, end);
      this.#meaning = meaning;
      if (meaning >= END && meaning !== IGNORED) return pos;
    }
  }

  #invalid(s: Cursor, pos: number): Fail {
    const found = new Uint8Array(s.bytes.subarray(pos, this.#tree.next));
    const aborted = this.spareBytes && found.at(-1) === this.end[0];
    const problem = (): string => {
      if (aborted) return `the frame was aborted by ${show(found)}`;
      if (found.length > 1) return `expected a known escape, found ${show(found)}`;
      return `expected ${show(this.end)} first, found ${show(found)}, which a frame holds only escaped`;
    };
    return s.fail("mismatch", problem, pos, { found });
  }

  readContent(s: Cursor): Uint8Array | Fail {
    const { bytes, pos, end, steps } = s;
    const before = s.progress?.resume(s, this);
    const room = before ? 0 : Math.min(end - pos, SHORT_FRAME);
    let buffer = contentBufferFor(s, room);
    const decoded = this.#decode(bytes, pos, pos + room, buffer);
    const stop = this.#meaning === END ? decoded : this.#scan(bytes, before?.pos ?? decoded, end);
    chargeFor(s, stop - pos);
    if (this.#meaning === INVALID) return this.#invalid(s, stop);
    if (this.#meaning === CUT) {
      if (s.open) s.progress?.suspend(s, this, pos, steps, { pos: stop, steps });
      return s.needMoreInput(1, this.#missingEnd);
    }
    if (stop === pos && this.refusesEmpty) return s.mismatch("the content of a frame");
    if (stop > decoded) {
      buffer = contentBufferFor(s, stop - pos);
      this.#decode(bytes, pos, stop + this.end.length, buffer);
    }
    s.pos = stop + this.end.length;
    return buffer.take();
  }

  /** As `#scan`, and writes the content. */
  #decode(bytes: Uint8Array, start: number, end: number, buffer: ContentBuffer): number {
    const tree = this.#tree;
    const { special } = tree;
    const to = buffer.bytes;
    let at = buffer.start;
    const { words } = buffer;
    const source = buffer.wordsOf(bytes);
    for (let pos = start; ; pos = tree.next) {
      // Four bytes at a time take a quarter of the bounds checks.
      for (; source && pos + 4 <= end; pos += 4, at += 4) {
        const word = source.getInt32(pos, true);
        if (
          special[word & 255] |
          special[(word >> 8) & 255] |
          special[(word >> 16) & 255] |
          special[word >>> 24]
        )
          break;
        words.setInt32(at, word, true);
      }
      for (; pos < end; pos++) {
        const byte = bytes[pos];
        if (special[byte] !== 0) break;
        to[at++] = byte;
      }
      const meaning = tree.read(bytes, pos, end);
      if (meaning < END) to[at++] = meaning;
      else if (meaning !== IGNORED) {
        this.#meaning = meaning;
        buffer.end = at;
        return pos;
      }
    }
  }

  positionOf(bytes: Uint8Array, start: number, index: number): number {
    const tree = this.#tree;
    for (let pos = start, left = index; ; pos = tree.next) {
      const meaning = tree.read(bytes, pos, bytes.length);
      if (meaning !== IGNORED && (meaning >= END || left-- <= 0)) return pos;
    }
  }

  mostSize(size: number): number {
    return this.#opening.length + size * this.#growth + this.end.length;
  }

  encode(s: Cursor, start: number, end: number, to: Uint8Array, first: number): number | Fail {
    const { bytes } = s;
    const isEscaped = this.#isEscaped;
    let at = append(this.#opening, to, first);
    for (let pos = start; pos < end; pos++) {
      const byte = bytes[pos];
      if (isEscaped[byte] === 0) to[at++] = byte;
      else at = append(this.#sent[byte], to, at);
    }
    const stop = append(this.end, to, at);
    if (isEscaped[this.end[0]] || this.#scan(to, first + this.#opening.length, stop) === at) return stop;
    return s.fail("delimiter", `the value contains its own delimiter ${show(this.end)}, which has no escape`);
  }
}

function append(run: Uint8Array, to: Uint8Array, at: number): number {
  for (let i = 0; i < run.length; i++) to[at + i] = run[i];
  return at + run.length;
}
