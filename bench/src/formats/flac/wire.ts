// What the hand-written parser and builder both know of the format.
import type { Frame, StreamInfo } from "./types.ts";

export const MAGIC = 0x664c6143;
export const SYNC = 0x7ffc;
export const BLOCK_TYPES = [
  "streamInfo",
  "padding",
  "application",
  "seekTable",
  "vorbisComment",
  "cueSheet",
  "picture",
];
/** For the sample rate codes 12 to 14. */
export const RATE_UNITS = [1000, 1, 10];

type Codes = Omit<Frame, "subframes">;

export function hasReservedCode(frame: Codes): boolean {
  return (
    !frame.blockSizeCode || frame.sampleRateCode === 15 || frame.channelCode > 10 || frame.bitDepthCode === 3
  );
}

export function blockSizeOf({ blockSizeCode, uncommonBlockSize }: Codes): number {
  if (blockSizeCode >= 8) return 1 << blockSizeCode;
  return blockSizeCode === 1 ? 192 : (uncommonBlockSize ?? 144 << blockSizeCode);
}

const DEPTHS = [0, 8, 12, 0, 16, 20, 24, 32];

export function depthOf({ bitDepthCode }: Codes, info: StreamInfo): number {
  return DEPTHS[bitDepthCode] || info.bitsPerSample;
}

export function channelsOf({ channelCode }: Codes): number {
  return channelCode < 8 ? channelCode + 1 : 2;
}

/** 1 for a side channel. */
export function extraBit({ channelCode }: Codes, channel: number): number {
  return channelCode >= 8 && channel === (channelCode === 9 ? 0 : 1) ? 1 : 0;
}

/** -1 for a reserved code. */
export function orderOf(typeCode: number): number {
  return typeCode >= 32
    ? typeCode - 31
    : typeCode < 2
      ? 0
      : typeCode >= 8 && typeCode <= 12
        ? typeCode - 8
        : -1;
}

/** What a byte leaves in a 16-bit register after `shifts` steps. */
function table(poly: number, shifts: number): Uint16Array {
  return new Uint16Array(256).map((_, byte) => {
    let crc = byte << 8;
    for (let i = 0; i < shifts; i++) crc = (crc << 1) ^ (crc & 0x8000 ? poly : 0);
    return crc;
  });
}

const HEADER = table(0x0700, 8);
const [T1, T2, T3, T4] = [8, 16, 24, 32].map((shifts) => table(0x8005, shifts));

export function crc8(b: Uint8Array, start: number, end: number): number {
  let crc = 0;
  for (let at = start; at < end; at++) crc = HEADER[crc ^ b[at]] >> 8;
  return crc;
}

/** Four bytes a step. */
export function crc16(b: Uint8Array, start: number, end: number): number {
  let [crc, at] = [0, start];
  for (; at + 4 <= end; at += 4)
    crc = T4[(crc >> 8) ^ b[at]] ^ T3[(crc & 255) ^ b[at + 1]] ^ T2[b[at + 2]] ^ T1[b[at + 3]];
  for (; at < end; at++) crc = ((crc << 8) & 0xffff) ^ T1[(crc >> 8) ^ b[at]];
  return crc;
}
