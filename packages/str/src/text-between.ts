import { asciiText, type NarrowEncoding, preview } from "@cp/core/internal";
import type { Cursor } from "@cp/core/kit";

/** A stretch of the input as text. Unless that is `ascii`, `index` is the character at the byte `pos`. */
interface Window {
  bytes: Uint8Array;
  start: number;
  end: number;
  encoding: NarrowEncoding;
  text: string;
  ascii: boolean;
  pos: number;
  index: number;
}

/** Up to this many bytes are decoded where they are asked for, if they end the input or are not ASCII. */
const SHORT = 256;
/** Up to this much is decoded ahead, since that costs little more than one line. Windows start small, and double. */
const AHEAD = 8192;

function openWindow(s: Cursor, start: number, end: number, encoding: NarrowEncoding): Window {
  const text = preview(s.bytes, start, end, encoding);
  const ascii = text.length === end - start && !text.includes("\ufffd");
  const window = { bytes: s.bytes, start, end, encoding, text, ascii, pos: start, index: 0 };
  s.decodedInput = window;
  return window;
}

/** The input from `start` to `end` as text, for a regular expression. No part of it is decoded again and again. */
export function textBetween(s: Cursor, start: number, end: number, encoding: NarrowEncoding): string {
  const { bytes } = s;
  let all = end - start > 24 ? 128 : 0;
  for (let i = start; all < 128 && i < end; i++) all |= bytes[i];
  if (all < 128) return asciiText(bytes, start, end);
  const insideCharacter = bytes[start] >> 6 === 2 && (encoding === "utf-8" || encoding === "ascii");
  if ((s.inputEnd === end && end - start <= SHORT) || insideCharacter)
    return preview(bytes, start, end, encoding);
  let window = s.decodedInput as Window | undefined;
  if (
    !window ||
    window.bytes !== bytes ||
    window.encoding !== encoding ||
    window.start > start ||
    window.end < end
  ) {
    const size = Math.min(2 * (window?.text.length ?? 0) + SHORT, AHEAD);
    window = openWindow(s, start, Math.max(end, Math.min(start + size, s.inputEnd)), encoding);
  }
  if (window.ascii) return window.text.slice(start - window.start, end - window.start);
  if (end - start <= SHORT) return preview(bytes, start, end, encoding);
  if (window.end !== end) window = openWindow(s, start, end, encoding);
  const between = preview(bytes, Math.min(start, window.pos), Math.max(start, window.pos), encoding).length;
  window.index += start < window.pos ? -between : between;
  window.pos = start;
  return window.text.slice(window.index);
}
