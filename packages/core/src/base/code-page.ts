import { CODE_PAGE_ROWS } from "./code-page-rows.ts";
import { demand } from "./demand.ts";
import { decodeBytes, unencodable } from "./encodings.ts";
import { BuildError, ParseError } from "./errors.ts";
import type { CodePage, PageEncoding } from "./public-types.ts";
import { show } from "./show.ts";

/** The code pages that are built in. */
export type CodePageName = keyof typeof CODE_PAGE_ROWS;

const UNASSIGNED = 0xfffd;

/** This many characters are made into a string at a time, as the arguments of one call. */
const BATCH = 4096;

function newPage(name: string, table: string): PageEncoding {
  const codes = Array.from(table, (char) => char.codePointAt(0) as number);
  const assigned = codes.filter((code) => code !== UNASSIGNED);
  const byteOf = new Map(assigned.map((code) => [code, codes.indexOf(code)]));
  const fromCodes = table.length > 256 ? String.fromCodePoint : String.fromCharCode;
  const page: PageEncoding & { toString(): string; toJSON(): string } = {
    table,
    extendsAscii: codes.every((code, byte) => byte > 127 || code === byte),
    lacks: new RegExp(`[^${assigned.map((code) => `\\u{${code.toString(16)}}`).join("")}]`, "u"),
    encode(text) {
      const bytes = new Uint8Array(text.length);
      let size = 0;
      for (let i = 0; i < text.length; i++) {
        const code = text.codePointAt(i) as number;
        const byte = byteOf.get(code);
        if (byte === undefined) {
          const [problem, offset] = unencodable(text, page);
          throw new BuildError(`at byte ${offset}: ${problem}`, { code: "encoding", offset });
        }
        bytes[size++] = byte;
        if (code > 0xffff) i++;
      }
      return size < bytes.length ? bytes.slice(0, size) : bytes;
    },
    decode(bytes) {
      const offset = page.indexOfInvalid(bytes);
      if (offset < 0) return page.preview(bytes);
      const problem = `${show(bytes.subarray(offset, offset + 1))} is not valid ${name}`;
      throw new ParseError(`at byte ${offset}: ${problem}`, { code: "encoding", offset });
    },
    preview(bytes) {
      let text = "";
      for (let start = 0; start < bytes.length; start += BATCH) {
        const batch: number[] = new Array(Math.min(bytes.length - start, BATCH));
        for (let i = 0; i < batch.length; i++) batch[i] = codes[bytes[start + i]];
        text += fromCodes.apply(null, batch);
      }
      return text;
    },
    indexOfInvalid(bytes) {
      if (assigned.length < 256)
        for (let i = 0; i < bytes.length; i++) if (codes[bytes[i]] === UNASSIGNED) return i;
      return -1;
    },
    toString: () => name,
    // Equal `Env`s are found by their JSON.
    toJSON: () => name + table,
  };
  return Object.freeze(page);
}

function builtInPage(name: CodePageName): PageEncoding {
  const listed = CODE_PAGE_ROWS[name].join("");
  const ascii = Uint8Array.from({ length: 256 - listed.length }, (_, byte) => byte);
  return newPage(name, decodeBytes(ascii, "latin1") + listed);
}

function customPage(table: string): PageEncoding {
  demand(
    typeof table === "string" && [...table].length === 256 && !/\p{Cs}/u.test(table),
    `a string of 256 characters, or one of ${Object.keys(CODE_PAGE_ROWS).join(", ")}`,
    table,
  );
  return newPage("custom-page", table);
}

/** Readers and writers are made for each encoding that they meet, so equal pages are one object. */
const pages: Map<string, CodePage> = /* @__PURE__ */ new Map();

/**
 * A strict encoding of one byte a character, for the option `encoding`: by its name, or from the characters of all
 * 256 bytes.
 * @example string(1, { encoding: codePage("windows-1252") }).build("€"); // 80
 */
export function codePage(nameOrTable: CodePageName | (string & {})): CodePage {
  const page =
    pages.get(nameOrTable) ??
    (Object.hasOwn(CODE_PAGE_ROWS, nameOrTable)
      ? builtInPage(nameOrTable as CodePageName)
      : customPage(nameOrTable));
  pages.set(nameOrTable, page);
  return page;
}
