import { asciiText } from "@cp/core/internal";
import { type Cursor, type Env, FAIL, type Fail, type Reader } from "@cp/core/kit";
import { digitValues, exactDecimals, exactWidth, type Format, LONGEST, separatorsIn } from "./format.ts";

/** What a number codec gives. */
export type NumberKind = "float" | "number" | "bigint";

/** The powers of ten that a double holds exactly. */
export const POWERS: number[] = /* @__PURE__ */ Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));

/** Stands for a mark that the format lacks: no byte equals it. */
const NONE = -1;

function byteOf(mark: string | false): number {
  return mark ? mark.charCodeAt(0) : NONE;
}

function isSign(byte: number): boolean {
  return byte === 43 || byte === 45;
}

function skip(bytes: Uint8Array, start: number, limit: number, byte: number): number {
  let pos = start;
  while (pos < limit && bytes[pos] === byte) pos++;
  return pos;
}

function skipDigits(
  bytes: Uint8Array,
  start: number,
  limit: number,
  values: Uint8Array,
  radix: number,
): number {
  let pos = start;
  while (pos < limit && values[bytes[pos]] < radix) pos++;
  return pos;
}

/** Whether a stream may yet bring more of the number that has got to `pos`. */
function mayGoOn(s: Cursor, pos: number, width: number): boolean {
  return pos === s.end && s.open && !(width && pos === s.pos + width);
}

/** The letter that may start an exponent besides `e`, in lower case. */
export function exponentByte({ exponent = "e" }: Format): number {
  return byteOf(exponent) | 32;
}

/** The byte of a mark that a number may do without. Where it is also a separator, it ends the number instead. */
export function optionalMark(format: Format, env: Env, mark: string): number {
  return byteOf((exactWidth(format) > 0 || !separatorsIn(format, env).includes(mark)) && mark);
}

/** Reads any number: fill, sign, prefix, fill, groups of digits, decimals, exponent, `%` and fill. */
export function numberReader(format: Format, kind: NumberKind, env: Env): Reader {
  const { wanted, fill, align, prefix, groupSize, type, radix, nonFinite, alternate } = format;
  const [width, precision, values] = [exactWidth(format), exactDecimals(format), digitValues(format)];
  const fillBefore = byteOf(format.width > 0 && align !== "<" && (align === "=" ? " " : fill));
  const fillInside = byteOf(align === "=" && fill !== "0" && fill);
  const fillAfter = byteOf((align === "<" || align === "^") && fill);
  const blankSign = byteOf(format.plus === " " && " ");
  const grouping = optionalMark(format, env, format.grouping);
  const point = precision
    ? byteOf(format.point)
    : optionalMark(format, env, precision === 0 && !alternate ? "" : format.point);
  const hasExponent = !/[f%]/i.test(type);
  const exponent = exponentByte(format);
  const shift = type === "%" ? 2 : 0;

  /** Fails because the number that has got to `pos` needs more. */
  const incomplete = (s: Cursor, pos: number): Fail =>
    s.mismatch(wanted, width && pos === s.pos + width ? s.pos : pos);

  /** Moves the cursor past a number whose digits stop at `last`. `greedy` says that more would be part of it. */
  const finish = (s: Cursor, last: number, limit: number, greedy: boolean): boolean => {
    let end = last;
    if (shift && (end === limit || s.bytes[end++] !== 37)) return !incomplete(s, last);
    const padded = fillAfter === NONE ? 0 : s.pos + format.width;
    if (padded) end = skip(s.bytes, end, Math.min(limit, padded), fillAfter);
    if (end < s.pos + width) return !s.mismatch(wanted, end);
    if (end - s.pos > LONGEST) return !s.fail("range", `the number is longer than ${LONGEST} characters`);
    if (mayGoOn(s, end, width) && (end < padded || (greedy && end === last))) return !s.needMoreInput();
    s.pos = end;
    return true;
  };

  /** Reads `nan`, `inf` or `infinity`, if one stands at `pos`. */
  const readWord = (s: Cursor, pos: number, limit: number, negative: boolean): number | Fail | undefined => {
    const word = (s.bytes[pos] | 32) === 110 ? "nan" : "infinity";
    let size = 0;
    while (pos + size < limit && (s.bytes[pos + size] | 32) === word.charCodeAt(size)) size++;
    if (size < word.length && mayGoOn(s, pos + size, width)) return s.needMoreInput();
    if (size < 3) return undefined;
    if (!finish(s, pos + (size === 8 ? 8 : 3), limit, false)) return FAIL;
    return word === "nan" ? Number.NaN : (negative ? -1 : 1) * Number.POSITIVE_INFINITY;
  };

  /** The text of a magnitude as `Number` and `BigInt` take it, for where arithmetic would not be exact. */
  const plainText = (bytes: Uint8Array, first: number, last: number): string => {
    const spelt = asciiText(bytes, first, last);
    const text = format.grouping ? spelt.replaceAll(format.grouping, "") : spelt;
    if (radix !== 10) return `0${type}${text}`;
    return text.replace(",", ".").replace(/d/i, "e") + (shift ? "e-2" : "");
  };

  /** Reads the rest of a float. Its whole part, from `first` to `from`, has the value `whole`. */
  const readFloat = (s: Cursor, first: number, from: number, limit: number, whole: number): number | Fail => {
    const { bytes, pos: start } = s;
    let pos = from;
    let digits = whole;
    let decimals = 0;
    if (pos < limit && bytes[pos] === point) {
      for (pos++; pos < limit && decimals !== precision && values[bytes[pos]] < 10; decimals++) {
        digits = digits * 10 + (bytes[pos++] - 48);
      }
      // A comma with no digit after it is punctuation.
      if (point === 44 && !decimals && !precision && !alternate && !mayGoOn(s, pos, width)) pos--;
    }
    if (from - first + decimals === 0 || decimals < (precision ?? 0)) return incomplete(s, pos);
    let power = 0 - decimals - shift;
    if (hasExponent) {
      const marked = pos < limit && ((bytes[pos] | 32) === 101 || (bytes[pos] | 32) === exponent);
      const after = marked ? pos + (pos + 1 < limit && isSign(bytes[pos + 1]) ? 2 : 1) : pos;
      const end = marked ? skipDigits(bytes, after, limit, values, 10) : pos;
      if (end > after) {
        let written = 0;
        for (pos = after; pos < end; pos++) written = written * 10 + (bytes[pos] - 48);
        power += bytes[after - 1] === 45 ? -written : written;
      }
      // Without an exponent, "1.234e5" read with two decimals would pass for 1.23.
      else if (precision !== undefined) return incomplete(s, end);
      else if (marked && mayGoOn(s, end, width)) return s.needMoreInput();
    }
    if (!finish(s, pos, limit, hasExponent || !precision)) return FAIL;
    // One product or quotient of two exact numbers is correctly rounded.
    if (digits < 2 ** 53 && Math.abs(power) < POWERS.length)
      return power < 0 ? digits / POWERS[-power] : digits * POWERS[power];
    const value = Number(plainText(bytes, first, pos));
    return value > Number.MAX_VALUE ? s.fail("range", "the number is too large for a float", start) : value;
  };

  return (s) => {
    const { bytes, pos: start } = s;
    const limit = Math.min(s.end, start + (width || LONGEST + 1));
    let pos = fillBefore === NONE ? start : skip(bytes, start, limit, fillBefore);
    const sign = pos < limit ? bytes[pos] : 0;
    if (isSign(sign) || sign === blankSign) pos++;
    // With no sign after them, the last of the zeros may be the number, or start its prefix.
    else if (fillBefore === 48 && pos > start) pos--;
    if (prefix) {
      if (pos === limit || bytes[pos] !== 48) return incomplete(s, pos);
      if (++pos === limit || (bytes[pos] | 32) !== (byteOf(type) | 32)) return incomplete(s, pos);
      pos++;
    }
    const first = fillInside === NONE ? pos : skip(bytes, pos, limit, fillInside);
    let whole = 0;
    let grouped = false;
    for (pos = first; pos < limit; pos++) {
      const digit = values[bytes[pos]];
      if (digit < radix) whole = whole * radix + digit;
      else {
        // A mark counts only before a whole group, and where the first group is not too long.
        if (bytes[pos] !== grouping || pos === first || (!grouped && whole >= radix ** groupSize)) break;
        const end = skipDigits(bytes, pos + 1, limit, values, radix);
        if (mayGoOn(s, end, width)) return s.needMoreInput();
        if (end - pos - 1 !== groupSize) break;
        grouped = true;
      }
    }
    const negative = sign === 45;
    if (kind === "float") {
      const word =
        nonFinite && (pos === first || (fill === "0" && !whole))
          ? readWord(s, pos, limit, negative)
          : undefined;
      if (word !== undefined) return word;
      const magnitude = readFloat(s, first, pos, limit, whole);
      return negative && magnitude !== FAIL ? -magnitude : magnitude;
    }
    if (pos === first) return incomplete(s, pos);
    if (!finish(s, pos, limit, true)) return FAIL;
    if (kind === "bigint") {
      const magnitude = BigInt(whole < 2 ** 53 ? whole : plainText(bytes, first, pos));
      return negative ? -magnitude : magnitude;
    }
    if (whole >= 2 ** 53) return s.fail("range", "the integer is beyond 2^53; use bigInt", start);
    return negative ? 0 - whole : whole;
  };
}
