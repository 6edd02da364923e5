import type { CodecError } from "../base/errors.ts";
import type { Failure } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import type { NarrowEncoding } from "../base/public-types.ts";
import { toError } from "../base/to-error.ts";
import type { Cursor, Reader, Scope } from "./cursor.ts";
import { mentionNearMiss } from "./near-miss.ts";
import { hasSlack, leftOver } from "./region.ts";
import { crashed } from "./run.ts";
import type { Stretch } from "./source-view.ts";

/** Puts the cursor at the start of a stretch. */
export function enterStretch(s: Cursor, { start, end, origin, inputEnd, originOffset }: Stretch): void {
  Object.assign(s, {
    pos: start,
    end: end ?? inputEnd,
    region: end === undefined ? 0 : 1,
    origin,
    inputEnd,
    originOffset,
  });
}

/** Reads the value of a stretch. A region must be read to its end, and so must the input if the call is `exact`. */
export function readStretch(s: Cursor, ctx: Scope | undefined, read: Reader, { end }: Stretch): unknown {
  let value: unknown;
  try {
    value = read(s, ctx as Scope);
  } catch (cause) {
    return crashed(s, cause);
  }
  if (end === undefined) s.pos = Math.max(s.pos, s.reach);
  const exact = end === undefined ? s.options.exact : s.options.exact !== false && !hasSlack(s);
  if (value !== FAIL && exact && s.pos < s.end) value = leftOver(s);
  if (value === FAIL) mentionNearMiss(s);
  return value;
}

/** The error of a failure in a stretch, with its path and offset in the whole. */
export function errorIn(
  { path, originOffset }: Stretch,
  failure: Failure,
  text?: NarrowEncoding | false,
): CodecError {
  const placed = (each: Failure): Failure => ({
    ...each,
    path: [...path, ...(each.path ?? [...each.keys].reverse())],
    further: each.further && placed(each.further),
  });
  return toError(placed(failure), text, originOffset);
}
