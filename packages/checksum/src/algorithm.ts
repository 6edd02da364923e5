/**
 * Anything that turns bytes into a checksum or a digest.
 *
 * @example
 * const sum7: Algorithm<number> = (bytes) => sum8(bytes) & 0x7f;
 */
export type Algorithm<T extends number | bigint | Uint8Array = number | bigint | Uint8Array> = (
  bytes: Uint8Array,
) => T;

/**
 * An algorithm that can go on from its result for the bytes that came before. Leave `previous` out
 * for the first piece: 0 is not every algorithm's starting point.
 *
 * @example
 * crc32(tail, crc32(head)); // the CRC of head and tail together
 */
export type Resumable<T extends number | bigint = number | bigint> = (bytes: Uint8Array, previous?: T) => T;

/** An algorithm over `bytes[start..end)`. It trusts its arguments. */
export type RangeForm<T> = (bytes: Uint8Array, start: number, end: number) => T;

const rangeForms = /* @__PURE__ */ new WeakMap<Algorithm, RangeForm<unknown>>();

/** The form of `algorithm` that needs no `subarray`, which costs as much as a short checksum. */
export function rangeOf<T extends number | bigint | Uint8Array>(algorithm: Algorithm<T>): RangeForm<T> {
  const own = rangeForms.get(algorithm) as RangeForm<T> | undefined;
  return own ?? ((bytes, start, end) => algorithm(bytes.subarray(start, end)));
}

/** Whether an algorithm is one of this package's, which neither keep the bytes nor call anything. */
export function hasRangeForm(algorithm: Algorithm): boolean {
  return rangeForms.has(algorithm);
}

/** Records the range form that `rangeOf` gives for `algorithm`. */
export function withRange<A extends Algorithm>(algorithm: A, range: RangeForm<ReturnType<A>>): A {
  rangeForms.set(algorithm, range);
  return algorithm;
}
