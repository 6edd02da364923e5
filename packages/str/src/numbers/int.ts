import type { Codec } from "@cp/core";
import { sharing } from "@cp/core/internal";
import { CODEGEN, codec, type Node, node, optionsOf, type Writer } from "@cp/core/kit";
import { asciiOnly } from "../ascii-only.ts";
import { digitsEmitter } from "./digits-emit.ts";
import { type Format, formatOf, numberTraits } from "./format.ts";
import { spellAs } from "./notation.ts";
import { numberReader } from "./number-reader.ts";
import { refusingSeparators, writeSmall, writeSpelt } from "./number-writer.ts";

/** Options of `int` and `bigInt`. */
export interface IntOptions {
  /** Read hex digits of either case. */
  anyCase?: boolean;
  /** The width applies only to building. */
  lenient?: boolean;
}

function intWriter(format: Format, big: boolean): Writer {
  const { type, radix, grouping } = format;
  return (s, _, given) => {
    if (!Number.isSafeInteger(given) && !(big && typeof given === "bigint")) {
      return s.refuse(big ? "a bigint or a safe integer" : "a safe integer", given);
    }
    const value = big ? BigInt(given as number) : (given as number);
    const negative = value < 0;
    const magnitude = negative ? -value : value;
    if (magnitude < 2 ** 31 && !grouping) return writeSmall(s, format, negative, Number(magnitude), 0, value);
    const digits = magnitude.toString(radix);
    return writeSpelt(s, format, negative, type === "X" ? digits.toUpperCase() : digits, value);
  };
}

function intNode(text: string, options: IntOptions, big: boolean): Node {
  const format = formatOf(text, false, optionsOf(options, "anyCase lenient"));
  const kind = big ? "bigint" : "number";
  const self: Node = node([], {
    ...numberTraits(format),
    notation: (value) => spellAs(self, format, value),
    integer: kind,
    mayChangeValue: big,
    read: (env) => numberReader(format, kind, env),
    write: (env) => refusingSeparators(format, env, intWriter(format, big)),
    emit: CODEGEN && digitsEmitter(format, kind, () => self),
  });
  return asciiOnly(self);
}

const sharedInt = /* @__PURE__ */ sharing((format: string) => intNode(format, {}, false));

/**
 * An integer in text. The format is Python's, with the types `d x X o b`.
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
