import type { Codec } from "@cp/core";
import { decodeBytes, sharing } from "@cp/core/internal";
import { CODEGEN, codec, FAIL, type Node, node, optionsOf } from "@cp/core/kit";
import { emitReadDigits, emitWriteDigits, isPlainFormat } from "./digits-emit.ts";
import {
  digitsStart,
  finish,
  formatOf,
  incomplete,
  limitOf,
  numberTraits,
  writeSmall,
  writeSpelt,
} from "./format.ts";
import { spellAs } from "./notation.ts";

/** Options of `int` and `bigInt`. */
export interface IntOptions {
  /** Read hex digits of either case. */
  anyCase?: boolean;
  /** The width applies only to building. */
  lenient?: boolean;
}

function intNode(text: string, options: IntOptions, big: boolean): Node {
  const { anyCase, lenient } = optionsOf(options, "anyCase lenient");
  const format = formatOf(text, /^(\+)?(0)?([1-9]\d*)?()([dxXob])$/, "[+][0][width](d|x|X|o|b)");
  const { type, radix } = format;
  const width = lenient ? 0 : format.width;
  const spaced = format.width > 0;
  const [lower, upper] = [type === "x" || !!anyCase, type === "X" || !!anyCase];
  const wanted = `an integer of the format "${text}"`;
  const digitOf = (byte: number): number => {
    if (byte < 58) return byte < 48 ? radix : byte - 48;
    return lower && byte > 96 ? byte - 87 : upper && byte > 64 ? byte - 55 : radix;
  };
  const self: Node = node([], {
    ...numberTraits(width, (byte) => digitOf(byte) < radix),
    emit: CODEGEN && {
      read(g, env) {
        const values = Uint8Array.from({ length: 256 }, (_, byte) => digitOf(byte));
        return emitReadDigits(g, env, self, {
          width,
          precision: 0,
          kind: big ? "bigint" : "number",
          radix: radix === 10 ? undefined : [radix, values],
        });
      },
      write:
        !big && isPlainFormat(format, 0)
          ? (g, env, value) => emitWriteDigits(g, env, self, format, undefined, value)
          : undefined,
    },
    integer: big ? "bigint" : "number",
    mayChangeValue: big,
    notation: (value) => spellAs(self, format, value),
    read: () => (s) => {
      const { bytes, pos: start } = s;
      const limit = limitOf(s, width);
      const first = digitsStart(bytes, start, limit, spaced);
      let pos = first;
      let value = 0;
      for (; pos < limit; pos++) {
        const digit = digitOf(bytes[pos]);
        if (digit >= radix) break;
        value = value * radix + digit;
      }
      if (pos === first) return incomplete(s, wanted, pos, width);
      if (!finish(s, wanted, pos, width, true)) return FAIL;
      const negative = first > start && bytes[first - 1] === 45;
      if (big) {
        const whole = BigInt(
          (type === "d" ? "" : `0${type}`) + decodeBytes(bytes.subarray(first, pos), "ascii"),
        );
        return negative ? -whole : whole;
      }
      if (value > Number.MAX_SAFE_INTEGER)
        return s.fail("range", "the integer is beyond 2^53; use bigInt", start);
      return negative ? 0 - value : value;
    },
    write: () => (s, _, given) => {
      if (!Number.isSafeInteger(given) && !(big && typeof given === "bigint")) {
        return s.refuse(big ? "a bigint or a safe integer" : "a safe integer", given);
      }
      const value = big ? BigInt(given as number) : (given as number);
      const negative = value < 0;
      const magnitude = negative ? -value : value;
      if (magnitude < 2 ** 31) return writeSmall(s, format, negative, Number(magnitude), 0, value);
      const digits = magnitude.toString(radix);
      return writeSpelt(s, format, negative, type === "X" ? digits.toUpperCase() : digits, value);
    },
  });
  return self;
}

const sharedInt = /* @__PURE__ */ sharing((format: string) => intNode(format, {}, false));

/**
 * An integer in text. The format is Python's: `[+][0][width](d|x|X|o|b)`.
 * @example int("04X").build(255); // "00FF"
 */
export function int(format = "d", options?: IntOptions): Codec<number, number, "text", never> {
  return options === undefined ? sharedInt(format) : codec(intNode(format, options, false));
}

/**
 * As `int`, for integers of any size.
 * @example bigInt().parse("9007199254740993"); // 9007199254740993n
 */
export function bigInt(
  format = "d",
  options: IntOptions = {},
): Codec<bigint, bigint | number, "text", never> {
  return codec(intNode(format, options, true));
}
