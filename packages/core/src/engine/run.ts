import { isA } from "../base/any-realm.ts";
import { FAIL } from "../base/failure.ts";
import type { CallOptions } from "./call-options.ts";
import { Cursor, RESTART, type Reader, type Scope, type Writer } from "./cursor.ts";
import { offsetIn } from "./input.ts";
import { mentionNearMiss } from "./near-miss.ts";
import { leftOver } from "./region.ts";
import type { RootScoping } from "./traits.ts";

/** A stack overflow can only follow a raised depth limit. Anything else came from a getter of the user's. */
export function crashed(s: Cursor, cause: unknown): unknown {
  // Generated code keeps the position to itself, so the cursor's may be from before its origin.
  s.pos = Math.max(s.pos, s.origin, 0);
  const overflow = isA(cause, Error) && /call stack|recursion/i.test(cause.message);
  return overflow ? s.exceed("depth") : s.threw(cause);
}

export function stepsFor(size: number, options: CallOptions): number {
  return options.steps ?? 1e6 + 16 * size;
}

/** Reads the one value of a call. */
export function readValue(s: Cursor, reader: Reader, scoping: RootScoping | undefined): unknown {
  const { options } = s;
  s.steps = stepsFor(s.end, options);
  if (options.offset !== undefined) s.pos = offsetIn(s.end, options.offset);
  const value = readToReach(s, reader, scoping?.root(s));
  if (!options.exact || value === FAIL || s.pos >= s.end) return value;
  leftOver(s);
  mentionNearMiss(s);
  return FAIL;
}

/** Runs the outermost reader, and leaves the cursor after the furthest byte that it read. */
export function readToReach(s: Cursor, reader: Reader, globals: Scope | undefined): unknown {
  let value: unknown;
  try {
    value = reader(s, globals as Scope);
  } catch (cause) {
    return crashed(s, cause);
  }
  if (s.reach > s.pos) s.pos = s.reach;
  if (value === FAIL) mentionNearMiss(s);
  return s.bytes.length < s.inputEnd
    ? s.abort("argument", "the input's buffer shrank, or was transferred, during the call")
    : value;
}

/** A cursor for writing the same output again. */
export function rewound({ bytes, options, stringEncoding, origin }: Cursor): Cursor {
  const s = new Cursor("build", bytes, 0, options);
  s.stringEncoding = stringEncoding;
  s.origin = origin;
  return s;
}

/**
 * Writes one value, into the cursor's bytes or larger ones. Where a field that is known later cannot be patched
 * in, the ledger remembers it and the value is written again. Gives the cursor of the last pass, which is after
 * the output, or at -1 on failure.
 */
export function writeValue(
  s: Cursor,
  writer: Writer,
  value: unknown,
  scoping: RootScoping | undefined,
): Cursor {
  const { origin } = s;
  s.capacity = Math.min(s.bytes.length, s.options.outputSize);
  let result: unknown;
  try {
    result = writer(s, scoping?.root(s) as Scope, value);
    if (s.reach > s.pos) s.pos = s.reach;
  } catch (cause) {
    result = crashed(s, cause);
  }
  s.origin = origin;
  const ledger = result === FAIL && s.failure.problem === RESTART ? undefined : s.ledger;
  if (ledger) result = ledger.finish(s, result);
  if (result === FAIL) s.pos = -1;
  if (!ledger?.needsAnotherPass) return s;
  const again = rewound(s);
  again.ledger = ledger.nextPass();
  return writeValue(again, writer, value, scoping);
}
