import { tagOf } from "@cp/core/internal";

/** Names a wrong argument by its type alone: it may be huge, or a key. */
export function kindOf(value: unknown): string {
  if (value === null) return "null";
  return typeof value === "object" ? tagOf(value) : typeof value;
}

/** Like `kindOf`, but shows a number as it is. */
export function showNumber(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  return typeof value === "number" ? String(value) : kindOf(value);
}

export function notBytes(name: string, value: unknown): TypeError {
  const hint = typeof value === "string" ? "; encode text with new TextEncoder().encode(text)" : "";
  return new TypeError(`${name}: expected a Uint8Array, found ${kindOf(value)}${hint}`);
}

/** Throws unless `previous` is something that an algorithm of `width` bits returns. */
export function checkPrevious(name: string, width: number, previous: unknown, extra: unknown): void {
  // `pieces.map(crc32)` compiles, and would take each index for an earlier result.
  if (extra !== undefined) {
    throw new TypeError(`${name}: takes two arguments at most; in map(), pass an arrow function`);
  }
  const type = width > 32 ? "bigint" : "number";
  const fits =
    typeof previous === "bigint"
      ? width > 32 && previous >> BigInt(width) === 0n
      : typeof previous === "number" && width <= 32 && previous === (previous << -width) >>> -width;
  if (fits) return;
  const Kind = typeof previous === type ? RangeError : TypeError;
  throw new Kind(
    `${name}: expected the previous result as an unsigned ${width}-bit ${type}, found ${showNumber(previous)}`,
  );
}
