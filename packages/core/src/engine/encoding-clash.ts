import type { Fail } from "../base/failure.ts";
import type { NarrowEncoding } from "../base/public-types.ts";
import type { Cursor } from "./cursor.ts";

/** Non-ASCII text means one thing in the string that came in or goes out, and another in this field. */
export function encodingClash(s: Cursor, encoding: NarrowEncoding, pos = s.pos): Fail {
  const problem = `this ${encoding} field is not ASCII, but the string is ${s.stringEncoding}; use bytes`;
  return s.abort("encoding", problem, pos);
}
