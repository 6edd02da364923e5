import { isBytes } from "./any-realm.ts";

/** Where `wanted` first stands from `start` to `end`, looking every `step` bytes; or -1. */
export function indexOfBytes(
  bytes: Uint8Array,
  wanted: Uint8Array,
  start: number,
  end: number,
  step = 1,
): number {
  const first = wanted[0];
  const size = wanted.length;
  for (let pos = start; pos + size <= end; pos += step) {
    if (bytes[pos] !== first) continue;
    let count = 1;
    while (count < size && bytes[pos + count] === wanted[count]) count++;
    if (count === size) return pos;
  }
  return -1;
}

export function sameBytes(a: Uint8Array, b: unknown): boolean {
  return isBytes(b) && a.length === b.length && a.every((byte, i) => byte === b[i]);
}
