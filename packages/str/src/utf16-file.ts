import { encodeText, preview, readLayer } from "@cp/core/internal";
import type { Cursor, Scope } from "@cp/core/kit";

/** Gives the offset in the file of a later and later position in the text. */
export type Locator = (offset: number) => number;

export type RecordsReader = (s: Cursor, ctx: Scope, locate?: Locator) => unknown;

function utf16Text(bytes: Uint8Array, start: number, end: number, little: boolean): string {
  const [low, high] = little ? [0, 1] : [1, 0];
  const codes: number[] = [];
  let text = "";
  for (let pos = start; pos < end; pos += 2)
    if (codes.push(bytes[pos + low] | (bytes[pos + high] << 8)) === 4096)
      text += String.fromCharCode(...codes.splice(0));
  return text + String.fromCharCode(...codes);
}

/** Reads UTF-16 that starts with its byte-order mark, by way of UTF-8. */
export function readUtf16(s: Cursor, ctx: Scope, read: RecordsReader): unknown {
  const { bytes, pos, end } = s;
  const content =
    (end - pos) % 2 ? undefined : encodeText(utf16Text(bytes, pos + 2, end, bytes[pos] === 0xff), "utf-8");
  if (!content)
    return s.fail("encoding", "the text starts with a UTF-16 byte-order mark, but is not valid UTF-16");
  let [inText, inFile] = [0, pos - s.origin + 2];
  const locate: Locator = (offset) => {
    inFile += 2 * preview(content, inText, offset, "utf-8").length;
    inText = Math.max(inText, offset);
    return inFile;
  };
  const records = readLayer(s, ctx, () => read(s, ctx, locate), content);
  s.pos = end;
  return records;
}
