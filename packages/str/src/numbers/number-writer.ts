import { asciiText } from "@cp/core/internal";
import { type Cursor, type Env, FAIL, show, type Writer } from "@cp/core/kit";
import { type Format, LONGEST, separatorsIn } from "./format.ts";

/**
 * Writes the fill, sign and prefix around a gap of `size` characters, and moves past it all. Gives where the gap
 * starts, or -1 for a failure.
 */
function writeAround(s: Cursor, format: Format, negative: boolean, size: number, value: unknown): number {
  const { width, align, prefix } = format;
  const sign = negative ? "-" : format.plus;
  const total = sign.length + prefix.length + size;
  const most = width || LONGEST;
  if (total > most) {
    s.refuse(`a number that fits in ${most} characters`, value, "range");
    return -1;
  }
  const spare = Math.max(width - total, 0);
  if (!s.reserve(total + spare)) return -1;
  const { bytes, pos: start } = s;
  let pos = start;
  if (spare) {
    const fill = format.fill.charCodeAt(0);
    // On the right, the number covers the rest.
    for (let i = align === ">" ? spare : width; i--; ) bytes[start + i] = fill;
    pos += align === ">" ? spare : align === "^" ? spare >> 1 : 0;
  }
  if (sign) bytes[pos++] = sign.charCodeAt(0);
  for (let i = 0; i < prefix.length; i++) bytes[pos++] = prefix.charCodeAt(i);
  s.pos = start + total + spare;
  return align === "=" ? pos + spare : pos;
}

/** `text` with marks between the groups of its leading digits. Zeros that pad it are grouped too. */
function withGroups(format: Format, negative: boolean, text: string): string {
  const { grouping, groupSize, fill, align, plus, prefix, width } = format;
  const count = format.point ? text.search(/\D|$/) : text.length;
  const least = fill + align === "0=" ? width - (negative ? 1 : plus.length) - prefix.length : 0;
  let result = text.slice(count);
  // "nan" and "inf" have no digits to go on from.
  for (let i = 0; i < count || (result.length < least && !/^[ni]/i.test(text)); i++) {
    result = (text[count - 1 - i] ?? "0") + (i && i % groupSize === 0 ? grouping : "") + result;
  }
  return result;
}

/** Writes a number whose magnitude is spelt out. */
export function writeSpelt(
  s: Cursor,
  format: Format,
  negative: boolean,
  magnitude: string,
  value: unknown,
): unknown {
  const text = format.grouping ? withGroups(format, negative, magnitude) : magnitude;
  const pos = writeAround(s, format, negative, text.length, value);
  if (pos < 0) return FAIL;
  const { bytes } = s;
  for (let i = 0; i < text.length; i++) bytes[pos + i] = text.charCodeAt(i);
  return value;
}

/** Writes a magnitude below 2^31 that needs no grouping, with a point before its last `decimals` digits. */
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
  const size = decimals ? Math.max(count, format.leadingZero ? decimals + 1 : decimals) + 1 : count;
  const pos = writeAround(s, format, negative, size, value);
  if (pos < 0) return FAIL;
  const { bytes } = s;
  for (let i = size - 1, rest = magnitude | 0; i >= 0; i--) {
    if (decimals && i === size - 1 - decimals) bytes[pos + i] = format.point.charCodeAt(0);
    else {
      const digit = rest % radix;
      bytes[pos + i] = digit + (digit < 10 ? 48 : format.type === "X" ? 55 : 87);
      rest = (rest / radix) | 0;
    }
  }
  return value;
}

/** `write`, made to refuse a number that holds an enclosing separator. */
export function refusingSeparators(format: Format, env: Env, write: Writer): Writer {
  const separators = separatorsIn(format, env);
  if (!separators.length) return write;
  return (s, ctx, value) => {
    const start = s.pos;
    const written = write(s, ctx, value);
    if (written === FAIL) return FAIL;
    const found = asciiText(s.bytes, start, s.pos);
    const held = separators.find((separator) => found.includes(separator));
    return held
      ? s.fail("delimiter", `the number ${show(found)} contains the separator ${show(held)}`, start, {
          found,
        })
      : written;
  };
}
