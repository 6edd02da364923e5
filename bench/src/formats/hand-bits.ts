import { fits, grown, invalid, truncated } from "./hand-kit.ts";

/** Reads from the high bit down. Each read is one load of a word, but for the last few bytes. */
export class BitReader {
  readonly view: DataView;
  readonly end: number;
  at = 0;

  constructor(readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.end = bytes.length * 8;
  }

  /** At least the next 25 bits, at the top of a word; zeros beyond the end. */
  peek(at: number): number {
    const [index, { bytes }] = [at >>> 3, this];
    if (index + 4 <= bytes.length) return this.view.getInt32(index) << (at & 7);
    return ((bytes[index] << 24) | (bytes[index + 1] << 16) | (bytes[index + 2] << 8)) << (at & 7);
  }

  uint(width: number): number {
    if (width > 25) return this.uint(width - 16) * 65536 + this.uint(16);
    const { at } = this;
    if (at + width > this.end) truncated(at >>> 3);
    this.at = at + width;
    return width && this.peek(at) >>> (32 - width);
  }

  int(width: number): number {
    const value = this.uint(width);
    if (width > 31) return value < 2 ** (width - 1) ? value : value - 2 ** width;
    return (value << (32 - width)) >> (32 - width);
  }

  ints(width: number, count: number): number[] {
    if (count < 0 || this.at + width * count > this.end) truncated(this.at >>> 3);
    const values = new Array<number>(count);
    if (width < 1 || width > 25) {
      for (let i = 0; i < count; i++) values[i] = this.int(width);
      return values;
    }
    let { at } = this;
    for (let i = 0; i < count; i++, at += width) values[i] = this.peek(at) >> (32 - width);
    this.at = at;
    return values;
  }

  unary(): number {
    let count = 0;
    while (!this.uint(1)) count++;
    return count;
  }

  /** Zigzag values in Rice codes. */
  rices(k: number, count: number): number[] {
    if (count < 0 || this.at + count > this.end) truncated(this.at >>> 3);
    const values = new Array<number>(count);
    const mask = ~(-1 << k);
    let { at } = this;
    for (let i = 0; i < count; i++) {
      const word = this.peek(at);
      const run = Math.clz32(word);
      const size = run + 1 + k;
      let code: number;
      if (size <= 25) {
        code = (run << k) | ((word >>> (32 - size)) & mask);
        at += size;
      } else {
        this.at = at;
        code = (this.unary() << k) | this.uint(k);
        at = this.at;
      }
      values[i] = (code >>> 1) ^ -(code & 1);
    }
    if (at > this.end) truncated(this.bytes.length);
    this.at = at;
    return values;
  }

  /** A view of whole bytes, at a byte boundary. */
  take(size: number): Uint8Array {
    const start = this.at >>> 3;
    if (start + size > this.bytes.length) truncated(start);
    this.at += size * 8;
    return this.bytes.subarray(start, start + size);
  }
}

/** Writes from the high bit down, through an accumulator, into scratch space that is kept from call to call. */
export class BitWriter {
  bytes = new Uint8Array(4096);
  /** How many whole bytes are written. */
  size = 0;
  /** The bits that are not yet a byte, and their number. */
  held = 0;
  count = 0;

  reset(): void {
    this.size = this.held = this.count = 0;
  }

  room(size: number): void {
    if (this.size + size > this.bytes.length) this.bytes = grown(this.bytes, this.size + size);
  }

  uint(width: number, value: number): void {
    if (width > 24) {
      this.uint(width - 16, Math.floor(value / 65536));
      this.uint(16, value % 65536);
      return;
    }
    if (!fits(value, ~(-1 << width))) invalid("integer");
    this.room(4);
    this.held = (this.held << width) | value;
    for (this.count += width; this.count >= 8; this.count -= 8)
      this.bytes[this.size++] = this.held >> (this.count - 8);
  }

  int(width: number, value: number): void {
    if (!(value >= -(2 ** (width - 1)) && value < 2 ** (width - 1))) invalid("integer");
    this.uint(width, value < 0 ? value + 2 ** width : value);
  }

  ints(width: number, length: number, values: readonly number[]): void {
    if (values.length !== length) invalid("list");
    if (width < 1 || width > 24) {
      for (const value of values) this.int(width, value);
      return;
    }
    this.room(((length * width) >>> 3) + 4);
    const [{ bytes }, mask, spare] = [this, ~(-1 << width), 32 - width];
    let { size, held, count } = this;
    for (let i = 0; i < length; i++) {
      const value = values[i];
      if (typeof value !== "number" || (value << spare) >> spare !== value) invalid("integer");
      held = (held << width) | (value & mask);
      for (count += width; count >= 8; count -= 8) bytes[size++] = held >> (count - 8);
    }
    this.size = size;
    this.held = held;
    this.count = count;
  }

  unary(value: number): void {
    for (let left = value; left > 0; left -= 24) this.uint(Math.min(left, 24), 0);
    this.uint(1, 1);
  }

  /** Zigzag values in Rice codes. */
  rices(k: number, length: number, values: readonly number[]): void {
    if (values.length !== length) invalid("list");
    this.room(3 * length + 4);
    const mask = ~(-1 << k);
    let { bytes, size, held, count } = this;
    for (let i = 0; i < length; i++) {
      const value = values[i];
      if (typeof value !== "number" || (value << 1) >> 1 !== value) invalid("integer");
      const code = (value << 1) ^ (value >> 31);
      const width = (code >> k) + 1 + k;
      if (width <= 24) {
        held = (held << width) | (1 << k) | (code & mask);
        for (count += width; count >= 8; count -= 8) bytes[size++] = held >> (count - 8);
        continue;
      }
      this.size = size;
      this.held = held;
      this.count = count;
      this.unary(code >> k);
      this.uint(k, code & mask);
      this.room(3 * (length - i) + 4);
      ({ bytes, size, held, count } = this);
    }
    this.size = size;
    this.held = held;
    this.count = count;
  }

  align(): void {
    this.uint(-this.count & 7, 0);
  }

  /** Whole bytes, at a byte boundary. */
  copy(data: Uint8Array): void {
    if (!(data instanceof Uint8Array)) invalid("bytes");
    this.room(data.length);
    this.bytes.set(data, this.size);
    this.size += data.length;
  }

  /** What has been written, in a buffer of its own. */
  result(): Uint8Array {
    this.align();
    return this.bytes.slice(0, this.size);
  }
}
