import { grown, invalid, writeText } from "./hand-kit.ts";

/** The scratch space of a hand-written builder, kept from call to call. */
export class Writer {
  bytes = new Uint8Array(4096);
  view = new DataView(this.bytes.buffer);
  at = 0;

  /** Makes room for `size` more bytes, which may replace `bytes` and `view`. */
  room(size: number): void {
    if (this.at + size <= this.bytes.length) return;
    this.bytes = grown(this.bytes, this.at + size);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Moves on by `size` bytes, for the caller to fill, and gives their start. */
  take(size: number): number {
    this.room(size);
    const start = this.at;
    this.at = start + size;
    return start;
  }

  byte(value: number): void {
    this.room(1);
    this.bytes[this.at++] = value;
  }

  copy(data: Uint8Array): void {
    if (!(data instanceof Uint8Array)) invalid("bytes");
    if (data.length === 0) return;
    const start = this.take(data.length);
    this.bytes.set(data, start);
  }

  /** Writes UTF-8. `banned` is an ASCII code that the text must not hold. */
  text(value: string, banned = -1): void {
    if (typeof value !== "string") invalid("text");
    this.room(value.length * 3);
    this.at = writeText(this.bytes, this.at, value, banned);
  }

  /** Writes a whole number below 2^31 in decimal, with zeros in front up to `width`. */
  digits(value: number, width: number): void {
    if ((value & 0x7fffffff) !== value) invalid("integer");
    let count = 1;
    for (let next = 10; value >= next; next *= 10) count++;
    const start = this.take(Math.max(count, width));
    const { bytes } = this;
    for (let i = this.at - 1, rest = value | 0; i >= start; i--, rest = (rest / 10) | 0)
      bytes[i] = 0x30 + (rest % 10);
  }

  /** What has been written, in a buffer of its own, as our codecs give it. */
  result(): Uint8Array {
    return this.bytes.slice(0, this.at);
  }
}

/** The length of `text` in UTF-8. Calling `Buffer.byteLength` costs more than looking at short ASCII here. */
export function textSize(text: string): number {
  if (typeof text !== "string") invalid("text");
  if (text.length > 24) return Buffer.byteLength(text);
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) >= 0x80) return Buffer.byteLength(text);
  }
  return text.length;
}
