import { BuildError } from "../base/errors.ts";
import { FAIL, type Failure } from "../base/failure.ts";
import { readBackNote } from "./audit.ts";
import { Audit } from "./audit-notes.ts";
import { Cursor, type Reader } from "./cursor.ts";
import type { Env } from "./env.ts";
import { leftOver } from "./region.ts";
import { readToReach, stepsFor } from "./run.ts";
import type { RootScoping } from "./traits.ts";

/**
 * Parses the output of a build whose writers left notes, with the reader of the same `Env`. Gives the failure, if it
 * would not be read as it was written.
 */
export function readBack(
  written: Cursor,
  reader: Reader,
  env: Env,
  scoping: RootScoping | undefined,
): Failure | undefined {
  const audit = written.audit ?? new Audit();
  const parse = (): Cursor => {
    const s = new Cursor("parse", written.bytes, written.pos, written.options);
    s.audit = audit;
    s.origin = written.origin;
    s.stringEncoding = written.stringEncoding;
    s.steps = stepsFor(s.end, s.options);
    const failed =
      readToReach(s, reader, scoping?.root(s)) === FAIL ||
      (env.readBack === "all" && s.pos < s.end && leftOver(s));
    if (failed) s.noted = -1;
    return s;
  };
  let s = parse();
  const differs = audit.wrongAt >= 0 && (s.noted < 0 || audit.wrongAt < s.noted);
  if (differs ? env.readBack !== "all" && !audit.wrongRole?.doubt : s.noted >= 0) return undefined;
  if (differs) {
    [audit.failAt, audit.differences, audit.wrongAt] = [audit.differences, 0, -1];
    s = parse();
  }
  const { failure } = s;
  if (failure.code !== "read-back") failure.note = readBackNote(failure);
  // The buffer is used again, and has more than the output.
  const bytes = failure.bytes === s.bytes ? s.bytes.slice(0, written.pos) : failure.bytes;
  return failure.code === "limit" ? failure : { ...failure, bytes, type: BuildError, code: "read-back" };
}
