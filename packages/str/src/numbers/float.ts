import type { Codec } from "@cp/core";
import { decodeBytes, sharing } from "@cp/core/internal";
import { CODEGEN, codec, FAIL, type Node, node, optionsOf, type Reader, type Writer } from "@cp/core/kit";
import { emitReadDigits, emitWriteDigits, isPlainFormat } from "./digits-emit.ts";
import {
  digitsStart,
  type Format,
  finish,
  formatOf,
  incomplete,
  limitOf,
  numberTraits,
  writeSmall,
  writeSpelt,
} from "./format.ts";
import { spellAs } from "./notation.ts";
import { spell } from "./spell.ts";

/** Options of `float`. */
export interface FloatOptions {
  /** The width and precision apply only to building. */
  lenient?: boolean;
}

/** The powers of ten that a double holds exactly. */
const POWERS: number[] = /* @__PURE__ */ Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));

function isDigit(byte: number): boolean {
  return byte > 47 && byte < 58;
}

function floatReader(
  { type, width: padded }: Format,
  width: number,
  precision: number | undefined,
  wanted: string,
): Reader {
  return (s) => {
    const { bytes, pos: start } = s;
    const limit = limitOf(s, width);
    const first = digitsStart(bytes, start, limit, padded > 0);
    let pos = first;
    let digits = 0;
    let decimals = 0;
    while (pos < limit && isDigit(bytes[pos])) digits = digits * 10 + (bytes[pos++] - 48);
    const whole = pos - first;
    if (precision !== 0 && pos < limit && bytes[pos] === 46) {
      for (pos++; pos < limit && decimals !== precision && isDigit(bytes[pos]); decimals++) {
        digits = digits * 10 + (bytes[pos++] - 48);
      }
    }
    if (whole + decimals === 0 || decimals < (precision ?? 0)) return incomplete(s, wanted, pos, width);
    const mantissaEnd = pos;
    if (type !== "f") {
      const marked = pos < limit && (bytes[pos] | 32) === 101;
      const from = marked ? digitsStart(bytes, pos + 1, limit, false) : pos;
      let end = from;
      while (marked && end < limit && isDigit(bytes[end])) end++;
      if (end > from) pos = end;
      // Without an exponent, "1.234e5" read with two decimals would pass for 1.23.
      else if (precision !== undefined) return incomplete(s, wanted, end, width);
      else if (!width && end === s.end && s.open) return s.needMoreInput();
    }
    if (!finish(s, wanted, pos, width, type !== "f" || !precision)) return FAIL;
    // One division of two exact numbers is correctly rounded.
    const simple = pos === mantissaEnd && digits < 2 ** 53 && decimals < POWERS.length;
    const value = simple
      ? digits / POWERS[decimals]
      : Number(decodeBytes(bytes.subarray(first, pos), "ascii"));
    if (value > Number.MAX_VALUE) return s.fail("range", "the number is too large for a float", start);
    return first > start && bytes[first - 1] === 45 ? -value : value;
  };
}

function floatWriter(format: Format): Writer {
  const { type, precision = 6 } = format;
  const scale = type === "f" ? POWERS[precision] : undefined;
  return (s, _, value) => {
    if (typeof value !== "number" || !Number.isFinite(value)) return s.refuse("a finite number", value);
    const negative = value < 0 || 1 / value < 0;
    const magnitude = Math.abs(value);
    if (!type) {
      // The fewest decimals that read back the same are the shortest text, and few are quicker tried than spelt.
      for (let decimals = 0; decimals < 6 && magnitude < 2 ** 31 / POWERS[decimals] - 1; decimals++) {
        const digits = Math.round(magnitude * POWERS[decimals]);
        if (digits / POWERS[decimals] === magnitude)
          return writeSmall(s, format, negative, digits, decimals, value);
      }
      return writeSpelt(s, format, negative, `${magnitude}`, value);
    }
    const near = scale ? magnitude * scale : Number.NaN;
    const rounded = Math.floor(near + 0.5);
    // The product is off by far less than this margin, so away from a tie it rounds as the exact one does.
    if (rounded < 2 ** 31 && Math.abs(near - rounded) < 0.4999)
      return writeSmall(s, format, negative, rounded, precision, value);
    const text = spell(magnitude, type, precision);
    if (magnitude > 1e308 && +text > Number.MAX_VALUE)
      return s.refuse("a number that does not round to infinity", value, "range");
    return writeSpelt(s, format, negative, text, value);
  };
}

function floatNode(format: string | undefined, options: FloatOptions): Node {
  const { lenient } = optionsOf(options, "lenient");
  const parsed =
    format === undefined
      ? { plus: false, zero: false, width: 0, precision: undefined, type: "", radix: 10 }
      : formatOf(format, /^(\+)?(0)?([1-9]\d*)?(?:\.(\d*))?([feE])$/, "[+][0][width][.precision](f|e|E)");
  const width = lenient ? 0 : parsed.width;
  const wanted = format ? `a number of the format "${format}"` : "a number";
  const precision = lenient ? undefined : parsed.precision;
  const [fixed, decimals] = [parsed.type === "f", parsed.precision ?? 6];
  const self: Node = node([], {
    ...numberTraits(width, (byte) => isDigit(byte) || byte === 46),
    notation: (value) => spellAs(self, parsed, value),
    read: () => floatReader(parsed, width, precision, wanted),
    write: () => floatWriter(parsed),
    emit: CODEGEN && {
      read:
        precision === undefined || (fixed && precision < 15)
          ? (g, env) => emitReadDigits(g, env, self, { width, precision, kind: "float" })
          : undefined,
      write:
        fixed && isPlainFormat(parsed, decimals)
          ? (g, env, value) => emitWriteDigits(g, env, self, parsed, decimals, value)
          : undefined,
    },
  });
  return self;
}

const sharedFloat = /* @__PURE__ */ sharing((format: string | undefined) => floatNode(format, {}));

/**
 * A decimal number. The format is Python's: `[+][0][width][.precision](f|e|E)`. Without one, it reads any
 * decimal or exponent form, and builds the shortest text that reads back the same.
 * @example float(".2f").build(3.3); // "3.30"
 */
export function float(format?: string, options?: FloatOptions): Codec<number, number, "text", never> {
  return options === undefined ? sharedFloat(format) : codec(floatNode(format, options));
}
