import { demand, FAIL, optionsOf, type Reader } from "@cp/core/kit";
import { endOfRun } from "./end-of-run.ts";
import { type Spacing, spacing } from "./spacing.ts";

export function isBlank(byte: number): boolean {
  return byte === 32 || byte === 9;
}

const readBlanks: Reader = (s) => {
  const { bytes, pos } = s;
  // Seldom is there more than one.
  const next = isBlank(bytes[pos]) ? pos + 1 : pos;
  const end = next < s.end && !isBlank(bytes[next]) ? next : endOfRun(s, isBlank);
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
