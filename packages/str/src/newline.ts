import { demand, optionsOf, type Reader } from "@cp/core/kit";
import { type Spacing, spacing } from "./spacing.ts";

export type LineEnd = "\r\n" | "\n" | "\r";

export function checkLineEnd(write: string): void {
  demand(/^(\r\n|\n|\r)$/.test(write), '"\\r\\n", "\\n" or "\\r" as write', write);
}

const readLineEnd: Reader = (s) => {
  const { bytes, pos, end } = s;
  // In a decoder, a line that the stream's end cuts short is not a line.
  if (pos === end && !s.open && !(s.progress && !s.source && s.region === 0)) return undefined;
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
