import type { NarrowEncoding, PageEncoding, TextEncoding } from "./public-types.ts";
import { show } from "./show.ts";

// Some runtimes lack these two. There, the functions for URIs do the same work, and as strictly.
export const utf8Encoder: TextEncoder | undefined = /* @__PURE__ */ (() =>
  globalThis.TextEncoder && new TextEncoder())();
const utf8Decoder: TextDecoder | undefined = /* @__PURE__ */ (() =>
  globalThis.TextDecoder && new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }))();

/** The characters that each encoding lacks. */
const LACKS: Record<TextEncoding, RegExp> = {
  "utf-8": /\p{Cs}/u,
  latin1: /[^\0-\xff]/u,
  ascii: /[^\0-\x7f]/u,
};

export function isCodePage(value: unknown): value is PageEncoding {
  return typeof value === "object" && typeof (value as PageEncoding | null)?.extendsAscii === "boolean";
}

/** Whether ASCII characters are their own bytes. */
export function extendsAscii(encoding: NarrowEncoding): boolean {
  return typeof encoding === "string" || encoding.extendsAscii;
}

/** The bytes of `text`, or `undefined` if the encoding lacks one of its characters. */
export function encodeText(text: string, encoding: NarrowEncoding): Uint8Array | undefined {
  if (typeof encoding !== "string") return encoding.lacks.test(text) ? undefined : encoding.encode(text);
  if (LACKS[encoding].test(text)) return undefined;
  if (encoding === "utf-8" && (text.length > 32 || LACKS.ascii.test(text))) {
    const encoded = utf8Encoder?.encode(text) ?? encodeText(unescape(encodeURIComponent(text)), "latin1");
    // Under jsdom, the encoder's arrays are of another realm.
    return encoded instanceof Uint8Array ? encoded : new Uint8Array(encoded as never);
  }
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Why `encodeText` refused, and at which byte. */
export function unencodable(text: string, encoding: NarrowEncoding): [problem: string, offset: number] {
  const match = (typeof encoding === "string" ? LACKS[encoding] : encoding.lacks).exec(
    text,
  ) as RegExpExecArray;
  const before = encodeText(text.slice(0, match.index), encoding) as Uint8Array;
  return [`the encoding ${encoding} has no ${show(match[0])}`, before.length];
}

function decodeUtf8(bytes: Uint8Array): string {
  if (!utf8Decoder) return decodeURIComponent(escape(decodeBytes(bytes, "latin1") as string));
  try {
    return utf8Decoder.decode(bytes);
  } catch {
    // Browsers refuse a view of a shared or resizable buffer.
    return utf8Decoder.decode(new Uint8Array(bytes));
  }
}

/** TextDecoder's "latin1" is Windows-1252. */
function decodeLatin1(bytes: Uint8Array): string {
  let all = 0;
  for (let i = 0; i < bytes.length && all < 128; i++) all |= bytes[i];
  if (all < 128 && utf8Decoder) return decodeUtf8(bytes);
  let text = "";
  for (let start = 0; start < bytes.length; start += 4096) {
    // A typed array is slower to spread.
    const codes: number[] = new Array(Math.min(bytes.length - start, 4096));
    for (let i = 0; i < codes.length; i++) codes[i] = bytes[start + i];
    text += String.fromCharCode.apply(null, codes);
  }
  return text;
}

/** The text of `bytes`, or `undefined` if they are not valid in the encoding. */
export function decodeBytes(bytes: Uint8Array, encoding: NarrowEncoding): string | undefined {
  if (typeof encoding !== "string")
    return encoding.indexOfInvalid(bytes) < 0 ? encoding.preview(bytes) : undefined;
  if (encoding === "latin1") return decodeLatin1(bytes);
  try {
    const text = decodeUtf8(bytes);
    return encoding === "utf-8" || text.length === bytes.length ? text : undefined;
  } catch {
    return undefined;
  }
}
