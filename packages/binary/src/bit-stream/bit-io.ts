// Numbers at a bit position. Positions may pass 2^32, so these divide rather than shift.
import { chargeFor, padUnits, reserveUnits } from "@cp/core/internal";
import type { Cursor, Fail } from "@cp/core/kit";

/** The powers of two up to 2^54, since `**` is slow. */
export const POWERS: readonly number[] = /* @__PURE__ */ Array.from({ length: 55 }, (_, i) => 2 ** i);

/** The most bits that lie within four bytes wherever they start, in whole bytes. */
const PIECE = 24;

/** The `count` bits, at most 53, from `position`. */
export function getBits(bytes: Uint8Array, position: number, count: number, lsb: boolean): number {
  if (count > PIECE) {
    const low = getBits(bytes, lsb ? position : position + count - PIECE, PIECE, lsb);
    const high = getBits(bytes, lsb ? position + PIECE : position, count - PIECE, lsb);
    // As a small integer, it needs no box.
    return count < 31 ? (high << PIECE) | low : high * POWERS[PIECE] + low;
  }
  const [index, used] = [Math.floor(position / 8), position & 7];
  let word = 0;
  for (let i = 0; 8 * i < used + count; i++) word |= bytes[index + i] << (lsb ? 8 * i : 24 - 8 * i);
  return (word >>> (lsb ? used : 32 - used - count)) & ~(-1 << count);
}

/** Puts the low `count` bits of an integer, which may be negative, at `position`. All others are kept. */
export function setBits(
  bytes: Uint8Array,
  position: number,
  count: number,
  value: number,
  lsb: boolean,
): void {
  if (count > PIECE) {
    setBits(bytes, lsb ? position : position + count - PIECE, PIECE, value | 0, lsb);
    setBits(
      bytes,
      lsb ? position + PIECE : position,
      count - PIECE,
      Math.floor(value / POWERS[PIECE]) | 0,
      lsb,
    );
    return;
  }
  const [index, used] = [Math.floor(position / 8), position & 7];
  const shift = lsb ? used : 32 - used - count;
  const mask = ~(-1 << count) << shift;
  for (let i = 0; 8 * i < used + count; i++) {
    const place = lsb ? 8 * i : 24 - 8 * i;
    bytes[index + i] ^= (bytes[index + i] ^ ((value << shift) >> place)) & (mask >>> place);
  }
}

/** Makes `count` bits from `position` what they are at the same places in `byte`. */
export function fillBits(
  bytes: Uint8Array,
  position: number,
  count: number,
  byte: number,
  lsb: boolean,
): void {
  const [end, used] = [position + count, position & 7];
  const head = Math.min(-used & 7, count);
  const tail = (count - head) % 8;
  setBits(bytes, position, head, byte >> (lsb ? used : 8 - used - head), lsb);
  if (count - head > tail) bytes.fill(byte, (position + head) / 8, (end - tail) / 8);
  setBits(bytes, end - tail, tail, lsb ? byte : byte >> (8 - tail), lsb);
}

/** The same integer; if it is small, in the form that needs no box, so that neither do the others in its list. */
export function asSmall(value: number): number {
  return Math.abs(value) < 0x4000_0000 ? value | 0 : value;
}

/** Reads `count` bits at the cursor. */
export function readBits(s: Cursor, count: number, signed: boolean, lsb: boolean): number | Fail {
  if (s.pos + count > s.end) return s.short(count);
  const value = getBits(s.bytes, s.pos, count, lsb);
  s.pos += count;
  return signed && value * 2 >= POWERS[count] ? asSmall(value - POWERS[count]) : value;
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
    const used = pos & 7;
    const byte = bytes[Math.floor(pos / 8)] ^ other;
    const stops = lsb ? byte >> used : (byte << used) & 255;
    pos += !stops ? 8 - used : lsb ? 31 - Math.clz32(stops & -stops) : Math.clz32(stops) - 24;
    if (stops) break;
  }
  pos = Math.min(pos, end);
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
