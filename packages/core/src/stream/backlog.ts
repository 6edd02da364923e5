import type { TextEncoding } from "../base/public-types.ts";
import { bytesOf } from "../engine/input.ts";

/** The bytes that have arrived and are not yet used up. Values may be views of them, so none is ever overwritten. */
export class Backlog {
  bytes: Uint8Array = new Uint8Array(0);
  start = 0;
  end = 0;
  /** The frame at `start` is known to have at least this many bytes, so it is not worth an attempt with fewer. */
  wanted = 1;
  /** Set once a chunk has come as a string. */
  stringEncoding: TextEncoding | undefined;
  /** The first half of a surrogate pair that a chunk ended with. */
  #half = "";

  constructor(readonly encoding: TextEncoding) {}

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

  #add(chunk: Uint8Array): void {
    if (this.end + chunk.length > this.bytes.length) {
      const rest = this.bytes.subarray(this.start, this.end);
      this.bytes = new Uint8Array(
        Math.max(4096, 2 * (rest.length + chunk.length), this.wanted + chunk.length),
      );
      this.bytes.set(rest);
      this.start = 0;
      this.end = rest.length;
    }
    this.bytes.set(chunk, this.end);
    this.end += chunk.length;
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
