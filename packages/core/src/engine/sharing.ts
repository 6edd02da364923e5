import { codec } from "./codec.ts";
import type { Node } from "./node.ts";

/** Arguments may come from the data, so only this many codecs of a kind are kept. */
const MOST_SHARED = 256;

/**
 * Gives a maker of codecs that makes just one for each key. A `contextual` callback can then say `uint(bits)`
 * and get a codec that is already bound.
 */
export function sharing<K>(make: (key: K) => Node): <X>(key: K) => X {
  const made = new Map<K, unknown>();
  return <X>(key: K): X => {
    const known = made.get(key);
    if (known) return known as X;
    const result = codec<X>(make(key));
    if (made.size < MOST_SHARED) made.set(key, result);
    return result;
  };
}
