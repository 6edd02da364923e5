import { isBytes } from "../base/any-realm.ts";
import { demand } from "../base/demand.ts";
import { isCodec, nodeOf } from "../engine/codec.ts";
import { Cursor } from "../engine/cursor.ts";
import type { Node } from "../engine/node.ts";
import { stepsFor } from "../engine/run.ts";
import type { StreamProgress } from "../engine/stream-progress.ts";
import { literal } from "../struct/literal.ts";

/** The node of an option that is text, bytes, or a codec that builds with no value. */
export function markerOf(given: unknown, option: string): Node {
  if (typeof given === "string" || isBytes(given))
    return literal(typeof given === "string" ? given : new Uint8Array(given));
  demand(
    isCodec(given) && !nodeOf(given).needsValue,
    `text, bytes, or a codec that builds with no value, as ${option}`,
    given,
  );
  return nodeOf(given);
}

/** A cursor for reading what has just been written, from `start` to the cursor. With `open`, more may follow. */
export function cursorOnOutput(written: Cursor, start: number, open: boolean): Cursor {
  const s = new Cursor("parse", written.bytes, written.pos, written.options);
  s.pos = start;
  s.origin = written.origin;
  s.bits = written.bits;
  s.stringEncoding = written.stringEncoding;
  s.steps = stepsFor(s.end, s.options);
  if (open) s.progress = MORE_MAY_FOLLOW;
  return s;
}

/** Stands for a stream that is still open, and of which nothing is remembered. */
export const MORE_MAY_FOLLOW: StreamProgress = {
  offset: 0,
  open: true,
  firstWarning: () => false,
  suspend() {},
  resume: () => undefined,
};
