import { chargeFor } from "@cp/core/internal";
import type { Cursor, Fail } from "@cp/core/kit";

/** Where the run of bytes that `belongs` to it ends. In a stream, it goes on from where it last ran dry. */
export function endOfRun(s: Cursor, belongs: (byte: number) => boolean): number | Fail {
  const { bytes, end, steps } = s;
  let pos = s.progress?.resume(s, belongs)?.pos ?? s.pos;
  while (pos < end && belongs(bytes[pos])) pos++;
  const dry = pos === end && s.open;
  if (dry) s.progress?.suspend(s, belongs, s.pos, steps, { pos, steps });
  chargeFor(s, pos - s.pos);
  return dry ? s.needMoreInput() : pos;
}
