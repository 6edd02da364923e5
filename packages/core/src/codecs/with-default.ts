import type { Callback, Context } from "../base/public-types.ts";
import { suppliedNode } from "../combinators/supplied-node.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward } from "../engine/codec-types.ts";
import { valueOrCalled } from "../struct/operand.ts";

/**
 * Builds `value`, or a callback's result, when none is supplied. Parsing is unchanged.
 * @example withDefault(int("02X"), 17).build(); // "11"
 */
export function withDefault<
  O,
  I,
  M extends string,
  T extends string,
  C = Context,
  const V extends I = I,
  S = unknown,
>(
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
  value: NoInfer<I> | Callback<V, C>,
): Codec<O, I | undefined, M, Outward<T>, C, S> {
  return codec(suppliedNode(nodeOf(inner), valueOrCalled(value)));
}
