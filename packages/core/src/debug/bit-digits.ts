import type { BitRange } from "../engine/env.ts";
import type { TraceNode } from "./recorder.ts";

/** A node's bits, unless they are all of its bytes and no more needs saying. */
export function partialBits({
  start,
  end,
  bits,
}: Pick<TraceNode, "start" | "end" | "bits">): BitRange | undefined {
  return bits && (bits.offset || bits.length !== 8 * (end - start)) ? bits : undefined;
}

/** The binary digits of a field's byte number `index`, high bit first, with a dot for each bit that is not the field's. */
export function bitDigits(byte: number, index: number, { offset, length, first }: BitRange): string {
  return Array.from(byte.toString(2).padStart(8, "0"), (digit, i) => {
    const place = 8 * index + (first === "lsb" ? 7 - i : i) - offset;
    return place >= 0 && place < length ? digit : ".";
  }).join("");
}
