import type { Codec } from "@cp/core";
import {
  CODEGEN,
  codec,
  demand,
  FAIL,
  type Node,
  node,
  optionsOf,
  type Reader,
  takes,
  writeText,
} from "@cp/core/kit";
import { endOfRun } from "./runs.ts";

type Spacing = Codec<undefined, undefined, "text", never>;

export type LineEnd = "\r\n" | "\n" | "\r";

export function checkLineEnd(write: string): void {
  demand(/^(\r\n|\n|\r)$/.test(write), '"\\r\\n", "\\n" or "\\r" as write', write);
}

export function isBlank(byte: number): boolean {
  return byte === 32 || byte === 9;
}

/** Space that has no value: it reads any of its forms, and builds one. */
function spacing(read: Reader, written: string, spec?: Partial<Node>): Spacing {
  return codec(
    node([], {
      mayBeAbsent: true,
      needsValue: false,
      size: takes(written.length),
      read: () => read,
      write: () => (s) => (writeText(s, written, "utf-8") ? undefined : FAIL),
      emit: CODEGEN && {
        read: (g) => g.call(g.js`${read}(s)`),
        write(g) {
          g.reserve(written.length);
          for (const char of written) g.line`bytes[pos++] = ${char.charCodeAt(0)};`;
          return g.js`undefined`;
        },
      },
      ...spec,
    }),
  );
}

const readLineEnd: Reader = (s) => {
  const { bytes, pos, end } = s;
  // In a decoder, a line that the stream's end cuts short is not a line.
  if (pos === end && !(s.progress && s.region === 0)) return undefined;
  if (pos === end || (bytes[pos] !== 10 && bytes[pos] !== 13)) return s.mismatch("a line end");
  if (bytes[pos] === 13 && pos + 1 === end && s.open) return s.needMoreInput();
  s.pos = bytes[pos] === 13 && pos + 1 < end && bytes[pos + 1] === 10 ? pos + 2 : pos + 1;
  return undefined;
};

/**
 * CRLF, LF, CR or the end of the input. It builds `write`. Text in the same struct ends at it.
 * @example struct([{ reply: text() }, newline()]).parse("OK\n"); // { reply: "OK" }
 */
export function newline(options: { write?: LineEnd } = {}): Spacing {
  const { write = "\r\n" } = optionsOf(options, "write");
  checkLineEnd(write);
  return spacing(readLineEnd, write, { isLineEnd: true, leadingTexts: () => ["\r", "\n"] });
}

const readBlanks: Reader = (s) => {
  const end = endOfRun(s, isBlank);
  if (end === FAIL) return FAIL;
  s.pos = end;
  return undefined;
};

/**
 * Any run of spaces and tabs, even an empty one. It builds `write`.
 * @example struct([{ x: int() }, spaces(), { y: int() }]).parse("1 \t 2"); // { x: 1, y: 2 }
 */
export function spaces(options: { write?: string } = {}): Spacing {
  const { write = " " } = optionsOf(options, "write");
  demand(typeof write === "string" && /^[ \t]*$/.test(write), "spaces or tabs as write", write);
  return spacing(readBlanks, write);
}
