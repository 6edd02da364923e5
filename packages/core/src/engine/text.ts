import { asciiText, SHORT_TEXT } from "../base/ascii-text.ts";
import { decodeBytes, encodeText, extendsAscii, unencodable, utf8Encoder } from "../base/encodings.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { NarrowEncoding } from "../base/public-types.ts";
import { show } from "../base/show.ts";
import { encodingHint } from "../base/to-error.ts";
import type { Cursor } from "./cursor.ts";
import { encodingClash } from "./encoding-clash.ts";
import { chargeFor } from "./region.ts";

/** The length of the valid UTF-8 sequence at `pos`, or 0. */
function utf8Length(bytes: Uint8Array, pos: number, end: number): number {
  const first = bytes[pos];
  if (first < 0x80) return 1;
  const size = first < 0xc2 || first > 0xf4 ? 0 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  if (pos + size > end) return 0;
  // The second byte's range rules out overlong forms, surrogates and code points beyond U+10FFFF.
  let low = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
  let high = first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf;
  for (let i = 1; i < size; i++) {
    if (bytes[pos + i] < low || bytes[pos + i] > high) return 0;
    [low, high] = [0x80, 0xbf];
  }
  return size;
}

/** Whether ASCII is the same in a field's encoding and in that of the string that came in or goes out. */
function shareAscii(s: Cursor, encoding: NarrowEncoding): boolean {
  return extendsAscii(encoding) && extendsAscii(s.stringEncoding ?? encoding);
}

function decodeAny(s: Cursor, start: number, end: number, encoding: NarrowEncoding): string | Fail {
  const { bytes } = s;
  if (end - start > 2 ** 28) return s.fail("range", "the text is too long for a string", start);
  chargeFor(s, end - start);
  const foreign = s.stringEncoding !== undefined && s.stringEncoding !== encoding;
  if (foreign && !shareAscii(s, encoding)) return encodingClash(s, encoding, start);
  const part = bytes.subarray(start, end);
  const text = decodeBytes(part, foreign ? "ascii" : encoding);
  if (text !== undefined) return text;
  let pos = start;
  if (!foreign && typeof encoding !== "string") pos += encoding.indexOfInvalid(part);
  else
    while (bytes[pos] < 0x80 || (encoding === "utf-8" && !foreign && utf8Length(bytes, pos, end)))
      pos += utf8Length(bytes, pos, end);
  if (foreign) return encodingClash(s, encoding, pos);
  const found = show(bytes.subarray(pos, pos + 1));
  return s.fail("encoding", `${found} is not valid ${encoding}${encodingHint(encoding)}`, pos);
}

/** The text from `start` to `end`. Invalid bytes are a failure. */
export function readText(s: Cursor, start: number, end: number, encoding: NarrowEncoding): string | Fail {
  if (end - start <= SHORT_TEXT && extendsAscii(encoding)) {
    const { bytes } = s;
    let all = 0;
    for (let i = start; i < end; i++) all |= bytes[i];
    if (all < 0x80) return asciiText(bytes, start, end);
  }
  return decodeAny(s, start, end, encoding);
}

/** The bytes of any text, or a failure that names the character which the encoding lacks. */
export function textBytes(s: Cursor, text: string, encoding: NarrowEncoding): Uint8Array | Fail {
  if (
    s.stringEncoding !== undefined &&
    s.stringEncoding !== encoding &&
    (!shareAscii(s, encoding) || /[^\0-\x7f]/.test(text))
  )
    return encodingClash(s, encoding);
  return encodeText(text, encoding) ?? s.fail("encoding", unencodable(text, encoding)[0]);
}

/** Writes text at the cursor. False is a failure. */
export function writeText(s: Cursor, text: string, encoding: NarrowEncoding): boolean {
  const size = text.length;
  if (size <= 256 && extendsAscii(encoding)) {
    if (!s.reserve(size)) return false;
    const { bytes, pos } = s;
    let all = 0;
    for (let i = 0; i < size; i++) {
      const code = text.charCodeAt(i);
      bytes[pos + i] = code;
      all |= code;
    }
    if (all < 0x80) {
      s.pos = pos + size;
      return true;
    }
    // `encodeInto` spares an array, but would put U+FFFD for a lone surrogate.
    const isPlain = encoding === "utf-8" && (s.stringEncoding ?? encoding) === encoding && all < 0xd800;
    if (isPlain && utf8Encoder?.encodeInto && pos + 3 * size <= s.capacity) {
      s.pos += utf8Encoder.encodeInto(text, bytes.subarray(pos, pos + 3 * size)).written;
      return true;
    }
  }
  const encoded = textBytes(s, text, encoding);
  return encoded !== FAIL && s.put(encoded);
}
