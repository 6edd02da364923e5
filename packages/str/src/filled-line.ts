// The option `width` of `lines`: a short line is read from a copy that has its blanks back.
import { SchemaError } from "@cp/core";
import { chargeFor, copyBytes, layoutOf, type NarrowEncoding, readLayer, withAudit } from "@cp/core/internal";
import { type Cursor, FAIL, type Node, type Reader, readRegion, type Scope } from "@cp/core/kit";
import { isSpacing } from "./spacing.ts";

/** The record of lines that may be filled. A build with a short one is read back, lest a value take the blanks. */
export function filledRecord(record: Node): Node {
  if (record.placesTargets)
    throw new SchemaError("at cannot be used in lines with a width, which are read from copies");
  return isSpacing(layoutOf(record)?.parts.at(-1)?.node)
    ? record
    : withAudit(record, { doubt: ", since a short line is filled with blanks; give its last field a width" });
}

/** How many characters the line from `start` to `end` is short of `width`. */
export function blanksMissing(
  bytes: Uint8Array,
  start: number,
  end: number,
  width: number,
  encoding: NarrowEncoding,
): number {
  let missing = width - (end - start);
  if (encoding === "utf-8") for (let pos = start; pos < end; pos++) if (bytes[pos] >> 6 === 2) missing++;
  return Math.max(missing, 0);
}

/** The line from the cursor to `end` with the blanks that it lacks, if it lacks any. */
export function filledLine(
  s: Cursor,
  end: number,
  width: number,
  encoding: NarrowEncoding,
): Uint8Array | undefined {
  const { bytes, pos } = s;
  const missing = blanksMissing(bytes, pos, end, width, encoding);
  if (!missing) return undefined;
  chargeFor(s, missing);
  const filled = new Uint8Array(end - pos + missing).fill(32);
  copyBytes(bytes, pos, end, filled, 0);
  return filled;
}

/** Reads `filled` in place of the line from the cursor to `end`. Positions stay those of the file. */
export function readFilled(s: Cursor, ctx: Scope, read: Reader, filled: Uint8Array, end: number): unknown {
  const { pos, origin, stringEncoding, progress } = s;
  const readInPlace: Reader = () => {
    s.origin = origin - pos;
    s.stringEncoding = stringEncoding;
    s.progress = progress;
    return readRegion(s, ctx, read, filled.length, true);
  };
  const record = readLayer(s, ctx, readInPlace, filled);
  if (record === FAIL) s.failure.offset = Math.min(s.failure.offset, end - origin);
  return record;
}
