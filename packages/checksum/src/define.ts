import { isBytes } from "@cp/core/internal";
import { type Algorithm, type RangeForm, type Resumable, withRange } from "./algorithm.ts";
import { checkPrevious, notBytes } from "./arguments.ts";

/** Puts the argument check in front of a range form. */
export function define(name: string, range: RangeForm<number>): Algorithm<number> {
  return withRange((bytes: Uint8Array): number => {
    if (!isBytes(bytes)) throw notBytes(name, bytes);
    return range(bytes, 0, bytes.length);
  }, range);
}

/** As `define`, for a range form that can go on from an earlier result of `width` bits. */
export function defineResumable<T extends number | bigint>(
  name: string,
  width: number,
  range: (bytes: Uint8Array, start: number, end: number, previous?: T) => T,
): Resumable<T> {
  return withRange((bytes: Uint8Array, previous?: T, extra?: unknown): T => {
    if (!isBytes(bytes)) throw notBytes(name, bytes);
    if (previous !== undefined) checkPrevious(name, width, previous, extra);
    return range(bytes, 0, bytes.length, previous);
  }, range);
}
