import { indexOfBytes } from "../base/byte-search.ts";
import { LimitError } from "../base/errors.ts";
import type { NarrowEncoding } from "../base/public-types.ts";
import { bytesOf } from "../engine/input.ts";

/** Room for a longer frame is made as soon as its length is known, since that may fail. */
const LARGE = 2 ** 26;

/** The bytes that have arrived and are not yet used up. Values may be views of them, so none is ever overwritten. */
export class Backlog {
  bytes: Uint8Array = new Uint8Array(0);
  start = 0;
  end = 0;
  /** The frame at `start` is known to have at least this many bytes, so it is not worth an attempt with fewer. */
  wanted = 1;
  /** Set once a chunk has come as a string. */
  stringEncoding: NarrowEncoding | undefined;
  /** The first half of a surrogate pair that a chunk ended with. */
  #half = "";

  constructor(readonly encoding: NarrowEncoding) {}

  get size(): number {
    return this.end - this.start;
  }

  /** The buffer has been transferred, as that of a value. */
  get isDetached(): boolean {
    return this.bytes.length < this.end;
  }

  append(chunk: unknown): void {
    if (typeof chunk !== "string") {
      this.flush();
      this.#add(bytesOf(chunk, this.encoding));
      return;
    }
    const text = this.#half + chunk;
    const whole = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.length - 1 : text.length;
    this.#add(bytesOf(text.slice(0, whole), this.encoding));
    this.#half = text.slice(whole);
    this.stringEncoding = this.encoding;
  }

  /** Throws if half a character is waiting for the other. */
  flush(): void {
    if (this.#half) bytesOf(this.#half, this.encoding);
  }

  /** A copy of the last `count` bytes. */
  last(count: number): Uint8Array<ArrayBuffer> {
    return this.bytes.slice(this.end - count, this.end);
  }

  /** Forgets half a character. */
  dropHalf(): void {
    this.#half = "";
  }

  /** Lets go of the buffer, in which nothing is unread. */
  renew(): void {
    this.bytes = new Uint8Array(0);
    this.start = this.end = 0;
  }

  /** Waits for a frame of `size` bytes; false if there can be no room for it. */
  expect(size: number): boolean {
    if (size > LARGE && size > this.bytes.length && !this.#moveTo(size + LARGE)) return false;
    this.wanted = size;
    return true;
  }

  /** Moves to a new buffer; false if none of that size can be had. */
  #moveTo(capacity: number): boolean {
    const rest = this.bytes.subarray(this.start, this.end);
    try {
      this.bytes = new Uint8Array(capacity);
    } catch {
      return false;
    }
    this.bytes.set(rest);
    this.start = 0;
    this.end = rest.length;
    return true;
  }

  #add(chunk: Uint8Array): void {
    if (this.end + chunk.length > this.bytes.length) {
      const least = this.size + chunk.length;
      const roomy = Math.max(4096, 2 * least, this.wanted + chunk.length);
      if (!this.#moveTo(roomy) && !this.#moveTo(Math.ceil(1.125 * least)))
        throw new LimitError(`${least} bytes cannot be allocated; lower limits.frameSize`, { code: "limit" });
    }
    this.bytes.set(chunk, this.end);
    this.end += chunk.length;
  }

  /** Whether `delimiter` stands between two counts of bytes from the start. */
  holds(delimiter: Uint8Array, from: number, to: number): boolean {
    return indexOfBytes(this.bytes, delimiter, this.start + from, this.start + to) >= 0;
  }

  /** The first position from `from` at which `opening` stands, or might once more has arrived. */
  find(opening: Uint8Array, from: number): number {
    const bytes = this.bytes.subarray(0, this.end);
    for (let pos = bytes.indexOf(opening[0], from); pos >= 0; pos = bytes.indexOf(opening[0], pos + 1)) {
      let count = 1;
      while (count < opening.length && bytes[pos + count] === opening[count]) count++;
      if (count === opening.length || pos + count === this.end) return pos;
    }
    return this.end;
  }
}
