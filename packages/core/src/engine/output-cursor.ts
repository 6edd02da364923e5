import { Cursor } from "./cursor.ts";
import { stepsFor } from "./run.ts";
import type { StreamProgress } from "./stream-progress.ts";

/** Stands for a stream that is still open, and of which nothing is remembered. */
export const MORE_MAY_FOLLOW: StreamProgress = {
  offset: 0,
  open: true,
  firstWarning: () => false,
  suspend() {},
  resume: () => undefined,
};

/** A cursor for reading what has just been written, from `start` to the cursor. With `open`, more may follow. */
export function cursorOnOutput(written: Cursor, start: number, open: boolean): Cursor {
  const s = new Cursor("parse", written.bytes, written.pos, written.options);
  s.pos = start;
  s.origin = written.origin;
  s.bits = written.bits;
  s.bitOrigin = written.bitOrigin;
  s.stringEncoding = written.stringEncoding;
  s.steps = stepsFor(s.end, s.options);
  if (open) s.progress = MORE_MAY_FOLLOW;
  return s;
}
