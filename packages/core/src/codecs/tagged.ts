import { codec, nodeOf } from "../engine/codec.ts";
import type {
  AnyCodec,
  Codec,
  Input,
  MediumOf,
  Mixed,
  Output,
  Outward,
  TagsOf,
} from "../engine/codec-types.ts";
import type { Spellings } from "../struct/case-key-types.ts";
import type { Flat } from "../struct/object-types.ts";
import { fieldPart } from "../struct/parts.ts";
import { structNode } from "../struct/struct-node.ts";
import { type CaseOf, type Cases, switchNode } from "./switch-on.ts";

/** The value of a tag of type `O` that the key `K` stands for, if that can be told. */
type Named<K, O> = K extends O ? K : Extract<Spellings<`${K & (string | number)}`>, O>;

type TagFor<K, O> = [Named<K, O>] extends [never] ? O : Named<K, O>;

type Pair<K, V> = [K] extends [never]
  ? never
  : undefined extends V
    ? { tag: K; value?: V }
    : { tag: K; value: V };

type Member<K, X, Side> = Pair<K, Side extends "in" ? Input<X> : Output<X>>;

/** The tags that have a case of their own. */
type Listed<X, O> =
  X extends ReadonlyMap<infer K, unknown> ? ([O] extends [K] ? never : K) : Named<keyof X, O>;

type Members<X, O, F, Side> =
  | (X extends ReadonlyMap<infer K, infer V>
      ? Member<K, V, Side>
      : { [K in keyof X]: Member<TagFor<K, O>, X[K], Side> }[keyof X])
  | ([F] extends [never] ? never : Member<Exclude<O, Listed<X, O>>, F, Side>);

/**
 * A tag, then its case, as `{ tag, value }`: a union that narrows on `tag`.
 * @example tagged(uint8, { 1: uint16, 2: cString() }).parse(Uint8Array.of(1, 0, 7)); // { tag: 1, value: 7 }
 */
export function tagged<O, M extends string, X extends Cases, F extends AnyCodec = never>(
  tag: Codec<O, never, M>,
  cases: X,
  fallback?: F,
): Codec<
  Flat<Members<X, O, F, "out">>,
  Flat<Members<X, O, F, "in">>,
  Mixed<M | MediumOf<CaseOf<X> | F>>,
  Exclude<Outward<TagsOf<CaseOf<X> | F>>, "stop"> | "fields"
> {
  const parts = [fieldPart("tag", nodeOf(tag)), fieldPart("value", switchNode("tag", cases, fallback))];
  return codec(structNode({ parts, options: {} }));
}
