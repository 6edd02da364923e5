import type { Fail } from "../base/failure.ts";
import type { Cursor } from "./cursor.ts";

/** Non-ASCII text means one thing in the string that came in or goes out, and another in this field. */
export function encodingClash(s: Cursor, encoding: string, pos = s.pos): Fail {
  const problem = `this ${encoding} field is not ASCII, but the string is ${s.stringEncoding}; use bytes`;
  return s.abort("encoding", problem, pos);
}
