import { unsized } from "@cp/core/internal";
import { type Cursor, demand, FAIL, type Fail, type Node, takes } from "@cp/core/kit";

/** A Python format specification, as far as numbers here have one. */
export interface Format {
  plus: boolean;
  zero: boolean;
  /** 0 for none. */
  width: number;
  precision: number | undefined;
  type: string;
  radix: number;
}

/** No number is longer. It bounds the work of converting one, and of reading it again as a stream brings it. */
const LONGEST = 4096;

export function formatOf(text: unknown, shape: RegExp, wanted: string): Format {
  const match = typeof text === "string" ? shape.exec(text) : null;
  const [, plus, zero, width = 0, precision, type] = match ?? [];
  demand(match && +width <= LONGEST && !(+(precision as string) > 1100), `a format like ${wanted}`, text);
  return {
    plus: !!plus,
    zero: !!zero,
    width: +width,
    precision: precision ? +precision : undefined,
    type: type as string,
    radix: { x: 16, X: 16, o: 8, b: 2 }[type as string] ?? 10,
  };
}

/** The traits of a number of this width, or of none. `starts` tells the bytes besides signs and blanks that it can start with. */
export function numberTraits(width: number, starts: (byte: number) => boolean): Partial<Node> {
  const firstBytes = (): number[] =>
    [...Array(128).keys()].filter((byte) => starts(byte) || byte === 32 || byte === 43 || byte === 45);
  return { min: width || 1, size: width ? takes(width) : unsized, weight: 3, firstBytes };
}

/** Where a number of this width, or of none, must end at the latest. */
export function limitOf(s: Cursor, width: number): number {
  return Math.min(s.end, s.pos + (width || LONGEST + 1));
}

/** Where the digits start: after leading spaces, if the format has those, and a sign. */
export function digitsStart(bytes: Uint8Array, start: number, limit: number, spaced: boolean): number {
  let pos = start;
  while (spaced && pos < limit && bytes[pos] === 32) pos++;
  return pos < limit && (bytes[pos] === 43 || bytes[pos] === 45) ? pos + 1 : pos;
}

/** Fails because the number that has got to `pos` needs more. */
export function incomplete(s: Cursor, wanted: string, pos: number, width: number): Fail {
  return s.mismatch(wanted, width && pos === s.pos + width ? s.pos : pos);
}

/** Moves the cursor to the `end` of a number, if it may end there. `greedy` says that more digits would be part of it. */
export function finish(s: Cursor, wanted: string, end: number, width: number, greedy: boolean): boolean {
  if (width && end < s.pos + width) return !s.mismatch(wanted, end);
  if (end - s.pos > LONGEST) return !s.fail("range", `the number is longer than ${LONGEST} characters`);
  if (!width && greedy && end === s.end && s.open) return !s.needMoreInput();
  s.pos = end;
  return true;
}

/** Writes the padding and sign that go before `size` characters, and makes room for those. */
function writeLead(
  s: Cursor,
  { plus, zero, width }: Format,
  negative: boolean,
  size: number,
  value: unknown,
): boolean {
  const signed = negative || plus;
  const total = signed ? size + 1 : size;
  const most = width || LONGEST;
  if (total > most) return !s.refuse(`a number that fits in ${most} characters`, value, "range");
  if (!s.reserve(Math.max(total, width))) return false;
  const { bytes } = s;
  let { pos } = s;
  if (!zero) for (let i = total; i < width; i++) bytes[pos++] = 32;
  if (signed) bytes[pos++] = negative ? 45 : 43;
  if (zero) for (let i = total; i < width; i++) bytes[pos++] = 48;
  s.pos = pos;
  return true;
}

/** Writes a number whose magnitude is spelt out. */
export function writeSpelt(
  s: Cursor,
  format: Format,
  negative: boolean,
  digits: string,
  value: unknown,
): unknown {
  if (!writeLead(s, format, negative, digits.length, value)) return FAIL;
  const { bytes, pos } = s;
  for (let i = 0; i < digits.length; i++) bytes[pos + i] = digits.charCodeAt(i);
  s.pos = pos + digits.length;
  return value;
}

/** Writes a magnitude below 2^31, with a point before its last `decimals` digits. */
export function writeSmall(
  s: Cursor,
  format: Format,
  negative: boolean,
  magnitude: number,
  decimals: number,
  value: unknown,
): unknown {
  const { radix } = format;
  let count = 1;
  for (let power = radix; power <= magnitude; power *= radix) count++;
  const size = decimals ? Math.max(count, decimals + 1) + 1 : count;
  if (!writeLead(s, format, negative, size, value)) return FAIL;
  const { bytes, pos } = s;
  for (let i = size - 1, rest = magnitude | 0; i >= 0; i--) {
    if (decimals && i === size - 1 - decimals) bytes[pos + i] = 46;
    else {
      const digit = rest % radix;
      bytes[pos + i] = digit + (digit < 10 ? 48 : format.type === "X" ? 55 : 87);
      rest = (rest / radix) | 0;
    }
  }
  s.pos = pos + size;
  return value;
}
