// What a parse backs off from is often the true cause of the failure that follows: a list ends at a damaged item, and
// the next field is blamed. So the last such miss is kept, and an error that lies behind it names it too.
import type { Path } from "../base/errors.ts";
import type { Failure, NearMiss } from "../base/failure.ts";
import type { Cursor } from "./cursor.ts";

/** What the cursor is reading: its bytes, unless they are loaded in pages. */
export function inputOf(s: Cursor): object {
  return s.load ?? s.bytes;
}

/** Whether the attempt of a miss had begun at `offset` or before it, and got further. */
function passed(miss: NearMiss | undefined, input: object, offset: number): miss is NearMiss {
  return miss?.input === input && miss.start <= offset && offset < miss.offset;
}

/** Keeps the cursor's failure, of an attempt that began at the byte `from`. `keys` lead to the attempt, innermost first. */
export function keepNearMiss(s: Cursor, from: number, ...keys: Path): void {
  const [{ failure, nearMiss, originOffset }, input] = [s, inputOf(s)];
  const [start, offset] = [from - s.origin + originOffset, failure.offset + originOffset];
  if (passed(nearMiss, input, offset)) nearMiss.start = Math.min(nearMiss.start, start);
  else s.nearMiss = { failure, input, start, offset, keys: failure.keys.concat(keys) };
}

/** Adds the key of a child to a miss that it has had. The cursor's was `before` when it started. */
export function nearMissWithin(s: Cursor, before: NearMiss | undefined, key: Path[number]): void {
  if (s.nearMiss !== before) s.nearMiss?.keys.push(key);
}

/** Lets the cursor's failure name a miss that got further in the same `input`. */
export function mentionNearMiss(s: Cursor, input = inputOf(s), note = ""): void {
  const { failure, nearMiss } = s;
  // A miss that has been replaced gets no more keys.
  if (failure.further && failure.further.keys !== nearMiss?.keys) failure.further = undefined;
  if (failure.fatal || !passed(nearMiss, input, failure.offset) || nearMiss.failure === failure) return;
  const { offset, keys } = nearMiss;
  const further: Failure = { ...nearMiss.failure, offset, keys, further: undefined };
  further.note = (further.note ?? "") + note;
  failure.further ??= further;
}
