import { unsized } from "@cp/core/internal";
import { demand, type Env, type Node, takes } from "@cp/core/kit";

/** A Python format specification, and the options that go with it. */
export interface Format {
  /** What a message says was expected. */
  wanted: string;
  fill: string;
  /** Where the number stands: left, right or centre, or with `=` right while its sign stays left. */
  align: string;
  /** What stands before a number that is not negative. */
  plus: string;
  /** `z`: what rounds to zero has no minus. */
  unsignedZero: boolean;
  /** `#`: an integer has a prefix, and a float keeps its point and its zeros. */
  alternate: boolean;
  prefix: string;
  /** 0 for none. */
  width: number;
  /** The mark between groups of digits, or `""`. */
  grouping: string;
  groupSize: number;
  precision: number | undefined;
  type: string;
  radix: number;
  /** The characters that a reader takes for digits. */
  digits: string;
  /** The decimal mark; `""` for an integer. */
  point: string;
  /** The letter that is written before an exponent, where it is not the type's. */
  exponent?: string;
  nonFinite?: boolean;
  leadingZero: boolean;
  /** The width and precision apply only to building. */
  lenient?: boolean;
}

/** The options of all number codecs. */
interface NumberOptions {
  anyCase?: boolean;
  lenient?: boolean;
  decimal?: string;
  exponent?: string;
  nonFinite?: boolean;
  leadingZero?: boolean;
}

/** No number is longer. It bounds the work of converting one, and of reading it again as a stream brings it. */
export const LONGEST = 4096;

const SHAPE = /^(?:(.)?([<>=^]))?([-+ ])?(z)?(#)?(0)?(\d*)([,_])?(?:\.(\d*))?([a-zA-Z%])?$/su;

/** Refuses a fill that a reader could not tell from the number. */
function checkFill({ fill, align, radix, point, leadingZero, nonFinite }: Format, text: unknown): void {
  demand(/[^\r\n\x80-\uffff]/.test(fill), "a fill that is ASCII and no line end", text);
  const isDigit = Number.parseInt(fill, Math.max(radix, 10)) >= 0;
  const startsNumber = `-${leadingZero ? "" : point}${nonFinite ? "nNiI" : ""}`.includes(fill);
  demand(
    fill === "0" ? align === ">" || align === "=" : !isDigit && (align === "<" || !startsNumber),
    "a fill that cannot be taken for a digit or another part of the number",
    text,
  );
}

/** Checks the format of an integer or a float. A float need have none. */
export function formatOf(text: unknown, isFloat: boolean, options: NumberOptions): Format {
  const match = text === undefined ? [] : typeof text === "string" && text && SHAPE.exec(text);
  const [, fill, align, sign, z, alternate, zero, width = "", grouping = "", precision, type = ""] =
    match || [];
  const radix = { x: 16, X: 16, o: 8, b: 2 }[type] ?? 10;
  const types = isFloat ? "fFeEgG%" : "dxXob";
  demand(
    match &&
      types.includes(type) &&
      +width <= LONGEST &&
      (isFloat ? !(+precision > 1100) : !z && precision === undefined && (radix === 10 || grouping !== ",")),
    `a format like [+][0][width]${types[0]}, or in full [[fill]align][sign][#][0][width][grouping]${isFloat ? "[.precision]" : ""}[${[...types].join("|")}]`,
    text,
  );
  const { anyCase, decimal = ".", leadingZero = true } = options;
  const letters = radix < 16 ? "" : anyCase ? "abcdefABCDEF" : type === "x" ? "abcdef" : "ABCDEF";
  const format: Format = {
    wanted: (isFloat ? "a number" : "an integer") + (text ? ` of the format ${JSON.stringify(text)}` : ""),
    fill: +width ? (fill ?? zero ?? " ") : " ",
    align: +width ? (align ?? (zero ? "=" : ">")) : ">",
    plus: sign === "-" ? "" : (sign ?? ""),
    unsignedZero: !!z,
    alternate: !!alternate,
    prefix: alternate && radix !== 10 ? `0${type}` : "",
    width: +width,
    grouping: grouping === decimal ? "." : grouping,
    groupSize: radix === 10 ? 3 : 4,
    precision: precision ? +precision : undefined,
    type,
    radix,
    digits: "0123456789".slice(0, radix) + letters,
    point: isFloat ? decimal : "",
    exponent: options.exponent,
    nonFinite: options.nonFinite,
    leadingZero,
    lenient: options.lenient,
  };
  checkFill(format, text);
  return format;
}

/** The width that a reader insists on, or 0. */
export function exactWidth({ width, lenient }: Format): number {
  return lenient ? 0 : width;
}

/** Whether it always has as many decimals as its precision says, and so no exponent unless its type is `e`. */
export function hasFixedDecimals({ type }: Format): boolean {
  return /[fe%]/i.test(type);
}

/** The decimals that a reader insists on, if that is fixed. */
export function exactDecimals(format: Format): number | undefined {
  if (!format.point) return 0;
  return hasFixedDecimals(format) && !format.lenient ? format.precision : undefined;
}

/** The value of each byte as a digit; for any other byte, the radix. */
export function digitValues({ digits, radix }: Format): Uint8Array {
  const values = new Uint8Array(256).fill(radix);
  for (const digit of digits) values[digit.charCodeAt(0)] = Number.parseInt(digit, radix);
  return values;
}

/** Whether it is only a sign and digits, with blanks before the sign or zeros after it. */
export function isPlain({ fill, align, alternate, grouping, type }: Format): boolean {
  return (fill + align === " >" || fill + align === "0=") && !alternate && !grouping && type !== "%";
}

/**
 * The enclosing separators that a number must not hold. Blanks are exempt, since they only pad, and so are the
 * sign and point of a plain number, which are never in doubt.
 */
export function separatorsIn(format: Format, { terminators }: Env): string[] {
  return terminators.filter((separator) =>
    isPlain(format) ? format.point === "," && separator.includes(",") : /[^ ]/.test(separator),
  );
}

/** The traits of a number of this format. */
export function numberTraits(format: Format): Partial<Node> {
  const { digits, fill, point, nonFinite } = format;
  const width = exactWidth(format);
  const firstBytes = (): number[] =>
    [...` +-${digits}${fill}${point}${nonFinite ? "nNiI" : ""}`].map((char) => char.charCodeAt(0));
  return { min: width || 1, size: width ? takes(width) : unsized, weight: 3, firstBytes };
}
