import { decodeBytes } from "./encodings.ts";

const char = String.fromCharCode;

/** Up to 16 bytes as characters. A call with its arguments spelt out is several times as fast as `TextDecoder`. */
// biome-ignore format: one case a line
function short(b: Uint8Array, p: number, size: number): string {
  switch (size) {
    case 0: return "";
    case 1: return char(b[p]);
    case 2: return char(b[p], b[p+1]);
    case 3: return char(b[p], b[p+1], b[p+2]);
    case 4: return char(b[p], b[p+1], b[p+2], b[p+3]);
    case 5: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4]);
    case 6: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5]);
    case 7: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6]);
    case 8: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7]);
    case 9: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8]);
    case 10: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8], b[p+9]);
    case 11: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8], b[p+9], b[p+10]);
    case 12: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8], b[p+9], b[p+10], b[p+11]);
    case 13: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8], b[p+9], b[p+10], b[p+11], b[p+12]);
    case 14: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8], b[p+9], b[p+10], b[p+11], b[p+12], b[p+13]);
    case 15: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8], b[p+9], b[p+10], b[p+11], b[p+12], b[p+13], b[p+14]);
    default: return char(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8], b[p+9], b[p+10], b[p+11], b[p+12], b[p+13], b[p+14], b[p+15]);
  }
}

/** Beyond this many bytes, `TextDecoder` is the quicker. */
export const SHORT_TEXT = 40;
/** One list of arguments for each length, so that the string is made in one piece. */
const lists: number[][] = [];

/** The text of bytes that are known to be ASCII. */
export function asciiText(bytes: Uint8Array, start: number, end: number): string {
  const size = end - start;
  if (size <= 16) return short(bytes, start, size);
  if (size > SHORT_TEXT) return decodeBytes(bytes.subarray(start, end), "utf-8") as string;
  lists[size] ??= Array.from({ length: size }, () => 0);
  const codes = lists[size];
  for (let i = 0; i < size; i++) codes[i] = bytes[start + i];
  return char.apply(null, codes);
}
