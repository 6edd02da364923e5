// What the hand-written parser and builder both know of the format.

export const MAGICS = [0xa1b2c3d4, 0xa1b23c4d, 0xd4c3b2a1, 0x4d3cb2a1];
export const MAGIC_NAMES = [
  "big, microseconds",
  "big, nanoseconds",
  "little, microseconds",
  "little, nanoseconds",
];
export const LINK_ETHERNET = 1;
export const LINK_IPV4 = 228;
export const IPV4 = 0x0800;
export const TCP = 6;
export const UDP = 17;

export function isVlan(type: number): boolean {
  return type === 0x8100 || type === 0x88a8;
}

/** The Internet checksum of the bytes from `start` to `end`, on top of the sum of some other words. */
export function internetSum(b: Uint8Array, start: number, end: number, others: number): number {
  let sum = others;
  let at = start;
  for (; at + 1 < end; at += 2) sum += (b[at] << 8) | b[at + 1];
  if (at < end) sum += b[at] << 8;
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return sum ^ 0xffff;
}
