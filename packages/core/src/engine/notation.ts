import { isNumeric } from "../base/same-value.ts";
import { show } from "../base/show.ts";
import type { Traits } from "./traits.ts";

/** A whole number that is not negative in hex, with at least `digits` digits; anything else as `show` gives it. */
export function showHex(value: unknown, digits: number): string {
  const isBits = (typeof value === "bigint" || Number.isInteger(value)) && (value as number) >= 0;
  return isBits ? `0x${(value as number).toString(16).padStart(digits, "0")}` : show(value);
}

/**
 * Shows the values of a field as the field spells them. A binary one is shown in hex if one of the values that it is
 * `expected` to have takes more than a byte, since those are magic numbers, which specifications give in hex.
 */
export function notationOf(field: Traits, expected: readonly unknown[] = []): (value: unknown) => string {
  const { notation, number, integer, text, fixedWidth, min } = field;
  if (notation) return (value) => (isNumeric(value) ? notation(value) : show(value));
  const isWord = integer && !text && (fixedWidth || number);
  if (!isWord || !expected.some((value) => isNumeric(value) && value > 0xff)) return (value) => show(value);
  return (value) => showHex(value, Math.ceil((number?.bits ?? 8 * min) / 4));
}
