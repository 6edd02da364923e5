// What the hand-written parser and builder both know of the format.
import { crc32, inflateSync } from "node:zlib";

export const SIGNATURE_HIGH = 0x89504e47;
export const SIGNATURE_LOW = 0x0d0a1a0a;
export const COLOR_TYPES = ["gray", undefined, "rgb", "palette", "grayAlpha", undefined, "rgba"];
export const UNITS = ["none", "metre"];

const TABLE = new Int32Array(256).map((_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  return crc;
});

/** The CRC-32 of the bytes from `start` to `end`. Calling zlib costs more than a short loop here. */
export function crcOf(b: Uint8Array, start: number, end: number): number {
  if (end - start > 64) return crc32(b.subarray(start, end));
  let crc = -1;
  for (let at = start; at < end; at++) crc = TABLE[(crc ^ b[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export function inflate(data: Uint8Array): Buffer {
  return inflateSync(data, { maxOutputLength: 2 ** 24 });
}
