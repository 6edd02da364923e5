import type { BitStream } from "./bit-stream.ts";
import type { Cursor } from "./cursor.ts";
import type { Env } from "./env.ts";
import type { Traits } from "./traits.ts";

/** A position of the cursor in bytes, with a fraction in a bit stream. */
export function placeOf(s: Cursor, pos = s.pos): number {
  return s.bits ? pos / 8 : pos;
}

/** Notes that the size of what lies between two positions of the cursor, or also its `content`, has been acted on. */
export function markUsed(s: Cursor, start: number, end: number, content: boolean): boolean {
  return !!s.ledger?.markBytesUsed(placeOf(s, start), placeOf(s, end), content);
}

/** Runs work that was put off, with the cursor counting as it did then: in `bits`, or in bytes. It does not move. */
export function inUnit<T>(s: Cursor, bits: BitStream | undefined, work: () => T): T {
  const { bits: outer, pos, end, bitOrigin } = s;
  if (outer === bits) return work();
  if (!outer) [s.pos, s.end] = [pos * 8, end * 8];
  else if (!bits)
    [s.pos, s.end] = [Math[s.mode === "build" ? "ceil" : "floor"](pos / 8), Math.floor(end / 8)];
  s.bits = bits;
  const result = work();
  [s.bits, s.pos, s.end, s.bitOrigin] = [outer, pos, end, bitOrigin];
  return result;
}

/** The bytes, or bits, that a field shares with its neighbours. In a bit stream each has its own. */
export function sharedIn({ sharedBytes }: Traits, env: Env): number {
  return env.bits ? 0 : sharedBytes;
}

/** Makes room for `size` bytes or bits at the cursor. False is a failure. */
export function reserveUnits(s: Cursor, size: number): boolean {
  // Writers of bits may touch a whole word.
  return s.reserve(s.bits ? Math.ceil((s.pos + size) / 8) + 4 - s.pos : size);
}

/** Writes `size` bytes of filler, or bits as they stand in that byte. False is a failure. */
export function padUnits(s: Cursor, size: number, byte = 0): boolean {
  const { bits, pos } = s;
  if (!bits) return s.pad(size, byte);
  if (!reserveUnits(s, size)) return false;
  bits.fill(s.bytes, pos, size, byte);
  s.pos = pos + size;
  return true;
}
