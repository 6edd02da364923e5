import { isA, isBytes } from "./any-realm.ts";
import { sameBytes } from "./byte-search.ts";

export function isNumeric(value: unknown): value is number | bigint {
  return typeof value === "number" || typeof value === "bigint";
}

/** Equal, where `1` and `1n` are, and bytes go by content. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (typeof a === "bigint" || typeof b === "bigint") {
    return (Number.isInteger(a) || Number.isInteger(b)) && BigInt(a as number) === BigInt(b as number);
  }
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  if (isBytes(a) && isBytes(b)) return sameBytes(a, b);
  if (isA(a, Date)) return isA(b, Date) && a.getTime() === b.getTime();

  const keys = Object.keys(a) as (keyof object)[];
  return keys.length === Object.keys(b).length && keys.every((key) => sameValue(a[key], b[key]));
}
