// Numbers at a bit position. Positions may pass 2^32, so these divide rather than shift.
import { chargeFor, padUnits, reserveUnits } from "@cp/core/internal";
import type { Cursor, Fail } from "@cp/core/kit";

/** The `count` bits, at most 53, from `position`. */
export function getBits(bytes: Uint8Array, position: number, count: number, lsb: boolean): number {
  let index = Math.floor(position / 8);
  let used = position - index * 8;
  let value = 0;
  for (let left = count, scale = 1; left > 0; index++, used = 0) {
    const taken = Math.min(8 - used, left);
    const piece = (bytes[index] >> (lsb ? used : 8 - used - taken)) & ((1 << taken) - 1);
    value = lsb ? value + piece * scale : value * (1 << taken) + piece;
    scale *= 1 << taken;
    left -= taken;
  }
  // As a small integer, it needs no box.
  return count < 31 ? value | 0 : value;
}

/** Puts the low `count` bits of an integer, which may be negative, at `position`. All others are kept. */
export function setBits(
  bytes: Uint8Array,
  position: number,
  count: number,
  value: number,
  lsb: boolean,
): void {
  // From the light end of the number.
  let at = lsb ? position : position + count;
  for (let left = count, rest = value; left > 0; ) {
    const index = Math.floor((lsb ? at : at - 1) / 8);
    const low = lsb ? at - index * 8 : index * 8 + 8 - at;
    const taken = Math.min(8 - low, left);
    const mask = ((1 << taken) - 1) << low;
    bytes[index] = (bytes[index] & ~mask) | ((rest << low) & mask);
    rest = Math.floor(rest / (1 << taken));
    at += lsb ? taken : -taken;
    left -= taken;
  }
}

/** Reads `count` bits at the cursor. */
export function readBits(s: Cursor, count: number, signed: boolean, lsb: boolean): number | Fail {
  if (s.pos + count > s.end) return s.short(count);
  const value = getBits(s.bytes, s.pos, count, lsb);
  s.pos += count;
  return signed && value * 2 >= 2 ** count ? value - 2 ** count : value;
}

/** Writes `count` bits at the cursor. False is a failure. */
export function writeBits(s: Cursor, count: number, value: number, lsb: boolean): boolean {
  if (!reserveUnits(s, count)) return false;
  setBits(s.bytes, s.pos, count, value, lsb);
  s.pos += count;
  return true;
}

/** Reads the bits before the first `stopBit`, and that one. Gives how many came before it. */
export function readRun(
  s: Cursor,
  stopBit: number,
  lsb: boolean,
  most = Number.POSITIVE_INFINITY,
): number | Fail {
  const { bytes, pos: start, steps } = s;
  const end = Math.min(s.end, start + most + 1);
  const other = stopBit ? 0 : 255;
  let pos = s.progress?.resume(s, RUN)?.pos ?? start;
  while (pos < end) {
    if (pos % 8 === 0) while (pos + 8 <= end && bytes[pos / 8] === other) pos += 8;
    if (pos < end && getBits(bytes, pos, 1, lsb) === stopBit) break;
    if (pos < end) pos++;
  }
  if (pos === s.end && s.open) s.progress?.suspend(s, RUN, start, steps, { pos, steps });
  chargeFor(s, (pos - start) / 8);
  if (pos - start > most) return pos - start;
  if (pos === s.end) return s.needMoreInput(1, `expected a ${stopBit} bit after this, found the end`);
  s.pos = pos + 1;
  return pos - start;
}

const RUN = {};

/** Writes `count` bits that are not the `stopBit`, and then that. False is a failure. */
export function writeRun(s: Cursor, count: number, stopBit: number, lsb: boolean): boolean {
  return padUnits(s, count, stopBit ? 0 : 255) && writeBits(s, 1, stopBit, lsb);
}
