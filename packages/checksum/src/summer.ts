import type { Callback } from "@cp/core";
import { copyBytes, isBytes, valueOrCalled } from "@cp/core/internal";
import { type Cursor, demand, type Fail, type Node, show } from "@cp/core/kit";
import { type Algorithm, hasRangeForm, rangeOf } from "./algorithm.ts";

const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/** Short runs are put together in here, unless the algorithm is a user's, which might keep it. */
const scratch = /* @__PURE__ */ new Uint8Array(2048);

/** The operands that give `prefix` and `suffix`; none if there is neither. */
export function affixOperands(...affixes: (Uint8Array | Callback<Uint8Array> | undefined)[]): Node[] {
  if (affixes.every((affix) => affix === undefined)) return [];
  return affixes.map((affix = NO_BYTES) => {
    demand(typeof affix === "function" || isBytes(affix), "bytes or a callback as prefix or suffix", affix);
    return valueOrCalled(isBytes(affix) ? new Uint8Array(affix) : affix);
  });
}

export function refuseCallback(s: Cursor, option: string, found: unknown, pos: number): Fail {
  return s.abort("type", `expected ${option} to give a Uint8Array, found ${show(found)}`, pos);
}

/** Sums `bytes[start..end)`, in which the field itself may lie, between the affixes if any. May give `FAIL`. */
export type Summer = (
  s: Cursor,
  bytes: Uint8Array,
  start: number,
  end: number,
  fieldStart: number,
  fieldEnd: number,
  affixes?: readonly unknown[],
) => unknown;

export function summerOf(field: Node, algorithm: Algorithm, fill: number): Summer {
  const range = rangeOf(algorithm);
  const [narrows, reuses] = [field.integer === "number", hasRangeForm(algorithm)];
  const sum = (s: Cursor, bytes: Uint8Array, start: number, end: number): unknown => {
    try {
      const result = range(bytes, start, end);
      return narrows && typeof result === "bigint" && result < 2 ** 53 ? Number(result) : result;
    } catch (cause) {
      return s.threw(cause);
    }
  };
  const sumOfCopy: Summer = (s, bytes, start, end, fieldStart, fieldEnd, affixes) => {
    const prefix = affixes ? affixes[0] : NO_BYTES;
    const suffix = affixes ? affixes[1] : NO_BYTES;
    if (!isBytes(prefix)) return refuseCallback(s, "prefix", prefix, fieldStart);
    if (!isBytes(suffix)) return refuseCallback(s, "suffix", suffix, fieldStart);
    const shift = prefix.length - start;
    const size = end + shift + suffix.length;
    const copy = reuses && size <= scratch.length ? scratch : new Uint8Array(size);
    copyBytes(prefix, 0, prefix.length, copy, 0);
    copyBytes(bytes, start, end, copy, prefix.length);
    copyBytes(suffix, 0, suffix.length, copy, end + shift);
    for (let i = Math.max(fieldStart, start); i < fieldEnd && i < end; i++) copy[i + shift] = fill;
    return sum(s, copy, 0, size);
  };
  /** The pages of `parseFrom` are its own, so there the field is filled where it lies, and put back. */
  const sumInPlace: Summer = (s, bytes, start, end, fieldStart, fieldEnd) => {
    const stored = new Array<number>(fieldEnd - fieldStart);
    for (let i = fieldStart; i < fieldEnd; i++) {
      stored[i - fieldStart] = bytes[i];
      bytes[i] = fill;
    }
    const result = sum(s, bytes, start, end);
    for (let i = fieldStart; i < fieldEnd; i++) bytes[i] = stored[i - fieldStart];
    return result;
  };
  return (s, bytes, start, end, fieldStart, fieldEnd, affixes) => {
    if (!affixes && (fieldStart >= end || fieldEnd <= start)) return sum(s, bytes, start, end);
    const isInPage = s.source && s.progress && !s.load && bytes === s.bytes;
    return (isInPage && !affixes ? sumInPlace : sumOfCopy)(
      s,
      bytes,
      start,
      end,
      fieldStart,
      fieldEnd,
      affixes,
    );
  };
}
