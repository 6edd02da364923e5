import type { TextEncoding } from "@cp/core";
import {
  chargeFor,
  extendsAscii,
  isBytes,
  isCodePage,
  type NarrowEncoding,
  textBytes,
} from "@cp/core/internal";
import { type Cursor, callUser, demand, type Env, FAIL, type Fail, readText, show } from "@cp/core/kit";

/** A named encoding, a `codePage`, or two functions for any other. */
export type Encoding =
  | TextEncoding
  | "utf-16le"
  | "utf-16be"
  | "utf-32le"
  | "utf-32be"
  | { encode(text: string): Uint8Array; decode(bytes: Uint8Array): string };

/** Options of the string codecs. */
export interface StringOptions {
  /** Default: the enclosing struct's or the call's, else `"utf-8"`. */
  encoding?: Encoding;
}

export interface Charset {
  /** The bytes in a code unit. */
  unit: number;
  /** ASCII characters are their own bytes. */
  ascii: boolean;
  /** It is a `codePage`. */
  page: boolean;
  read(s: Cursor, start: number, end: number): string | Fail;
  encode(s: Cursor, text: string): Uint8Array | Fail;
  /** The size of a text that `copyShort` can write, which spares an array; -1 for any other. */
  shortSize(s: Cursor, text: string): number;
  copyShort(text: string, bytes: Uint8Array, pos: number): void;
}

/** Beyond this many characters, `TextEncoder` is the quicker. */
const SHORT = 256;

function isSurrogate(code: number): boolean {
  return code >> 11 === 0x1b;
}

function narrowCharset(name: NarrowEncoding): Charset {
  const [page, ascii] = [typeof name !== "string", extendsAscii(name)];
  const highest = name === "utf-8" ? 0xffff : name === "latin1" ? 0xff : 0x7f;
  const utf8 = name === "utf-8";
  return {
    unit: 1,
    ascii,
    page,
    read: (s, start, end) => readText(s, start, end, name),
    encode: (s, text) => textBytes(s, text, name),
    shortSize(s, text) {
      let size = text.length;
      if (size > SHORT || !ascii) return -1;
      for (let i = 0; i < text.length; i++) {
        const code = text.charCodeAt(i);
        if (code < 128) continue;
        if (code > highest || isSurrogate(code) || (s.stringEncoding ?? name) !== name) return -1;
        if (utf8) size += code < 0x800 ? 1 : 2;
      }
      return size;
    },
    copyShort(text, bytes, start) {
      for (let i = 0, pos = start; i < text.length; i++) {
        const code = text.charCodeAt(i);
        if (code < 128 || !utf8) bytes[pos++] = code;
        else {
          if (code >= 0x800) bytes[pos++] = 0xe0 | (code >> 12);
          bytes[pos++] = code < 0x800 ? 0xc0 | (code >> 6) : 0x80 | ((code >> 6) & 63);
          bytes[pos++] = 0x80 | (code & 63);
        }
      }
    },
  };
}

const LONE_SURROGATE = /\p{Cs}/u;

function wideCharset(name: string): Charset {
  const unit = name.includes("16") ? 2 : 4;
  const little = name.endsWith("le");
  const place = (i: number): number => (little ? i : unit - 1 - i);
  return {
    unit,
    ascii: false,
    page: false,
    shortSize(_, text) {
      for (let i = 0; i < text.length; i++) if (isSurrogate(text.charCodeAt(i))) return -1;
      return text.length * unit;
    },
    copyShort(text, bytes, start) {
      for (let i = 0, pos = start; i < text.length; i++, pos += unit) {
        const code = text.charCodeAt(i);
        bytes[pos + place(0)] = code;
        bytes[pos + place(1)] = code >> 8;
        if (unit === 4) bytes[pos + place(2)] = bytes[pos + place(3)] = 0;
      }
    },
    read(s, start, end) {
      const invalid = (pos: number): Fail => s.fail("encoding", `the text is not valid ${name}`, pos);
      chargeFor(s, end - start);
      const codes: number[] = [];
      let text = "";
      for (let pos = start; pos < end; pos += unit) {
        if (pos + unit > end) return invalid(pos);
        let code = 0;
        for (let i = unit; i--; ) code = code * 256 + s.bytes[pos + place(i)];
        if (code > 0x10ffff || (unit === 4 && isSurrogate(code))) return invalid(pos);
        if (codes.push(code) === 4096) text += String.fromCodePoint(...codes.splice(0));
      }
      text += String.fromCodePoint(...codes);
      const lone = text.search(LONE_SURROGATE);
      return lone < 0 ? text : invalid(start + lone * unit);
    },
    encode(s, text) {
      const lone = LONE_SURROGATE.exec(text);
      if (lone) return s.fail("encoding", `the encoding ${name} has no ${show(lone[0])}`);
      const bytes = new Uint8Array(text.length * unit);
      let pos = 0;
      for (let index = 0; index < text.length; index++, pos += unit) {
        const code = unit === 2 ? text.charCodeAt(index) : (text.codePointAt(index) as number);
        if (code > 0xffff) index++;
        for (let i = 0; i < unit; i++) bytes[pos + place(i)] = code >> (8 * i);
      }
      return bytes.subarray(0, pos);
    },
  };
}

function customCharset(encoding: Exclude<Encoding, string>): Charset {
  return {
    unit: 1,
    ascii: false,
    page: false,
    shortSize: () => -1,
    copyShort() {},
    read(s, start, end) {
      chargeFor(s, end - start);
      const text = callUser(
        s,
        () => encoding.decode(new Uint8Array(s.bytes.subarray(start, end))),
        undefined,
      );
      return typeof text === "string" || text === FAIL
        ? text
        : s.refuse("a string from decode", text, "encoding");
    },
    encode(s, text) {
      const bytes = callUser(s, () => encoding.encode(text), undefined);
      if (!isBytes(bytes)) return bytes === FAIL ? FAIL : s.refuse("bytes from encode", bytes, "encoding");
      // Many encoders put a question mark for a character that they lack.
      const back = callUser(s, () => encoding.decode(new Uint8Array(bytes)), undefined);
      if (back === text || back === FAIL) return back === FAIL ? FAIL : bytes;
      return s.fail(
        "encoding",
        `in this encoding, ${show(text)} would be read back as ${show(back)}`,
        s.pos,
        { found: text },
      );
    },
  };
}

/** Checks the option, and gives the field's charset in any `Env`. */
export function charsetOf(encoding: Encoding | undefined): (env: Env) => Charset {
  if (isCodePage(encoding)) return () => narrowCharset(encoding);
  if (typeof encoding === "object") {
    demand(
      typeof encoding?.encode === "function" && typeof encoding.decode === "function",
      "{ encode, decode }",
      encoding,
    );
    return () => customCharset(encoding);
  }
  if (/^utf-(16|32)[lb]e$/.test(`${encoding}`)) return () => wideCharset(encoding as string);
  demand(
    /^(undefined|utf-8|latin1|ascii)$/.test(`${encoding}`),
    "a known encoding, or { encode, decode }, or a codePage",
    encoding,
  );
  return (env) => narrowCharset((encoding ?? env.encoding) as NarrowEncoding);
}

/** Copies short ASCII text that has no NUL to `pos`, where there must be room; false for any other text. */
export function copyAscii(text: string, bytes: Uint8Array, pos: number): boolean {
  const size = text.length;
  if (size > SHORT) return false;
  for (let i = 0; i < size; i++) {
    const code = text.charCodeAt(i);
    if (code === 0 || code > 127) return false;
    bytes[pos + i] = code;
  }
  return true;
}
