// How `quoted({ multiline: true })` and `lines` agree on a record of several lines.
import type { Failure } from "@cp/core/internal";
import { type Cursor, FAIL, type Fail } from "@cp/core/kit";

const wanted: WeakMap<Failure, number> = /* @__PURE__ */ new WeakMap();

/** Makes the recorded failure a request to read the record again, with the line that holds `position`. */
export function lineGoesOn(s: Cursor, position: number): Fail {
  s.failure.fatal = true;
  wanted.set(s.failure, position);
  return FAIL;
}

/** The position that the recorded failure asks a record to reach, if it is such a request. */
export function positionWanted(s: Cursor): number | undefined {
  return wanted.get(s.failure);
}

const written: WeakMap<Cursor, number> = /* @__PURE__ */ new WeakMap();

/** How many CRs and LFs this build has put between quotes. */
export function quotedLineEnds(s: Cursor): number {
  return written.get(s) ?? 0;
}

export function noteQuotedLineEnds(s: Cursor, text: string): void {
  const [before, count] = [quotedLineEnds(s), text.match(/[\r\n]/g)?.length];
  if (!count) return;
  written.set(s, before + count);
  s.undo?.push(() => written.set(s, before));
}
