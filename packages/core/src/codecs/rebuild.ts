import { standIn } from "../backpatch/stand-in.ts";
import { demand } from "../base/demand.ts";
import type { Callback, Context } from "../base/public-types.ts";
import { suppliedNode } from "../combinators/supplied-node.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward } from "../engine/codec-types.ts";
import { valueOrCalled } from "../struct/operand.ts";

/**
 * Builds the callback's result, whatever was supplied. Parsing is unchanged, and verifies nothing.
 * @example struct({ a: int(), twice: rebuild(int(), (ctx) => ctx.a * 2) }, { separator: "," });
 */
export function rebuild<
  O,
  I,
  M extends string,
  T extends string,
  C = Context,
  const V extends I = I,
  S = unknown,
>(
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
  callback: Callback<V, C>,
): Codec<O, I | undefined, M, Outward<T>, C, S> {
  demand(typeof callback === "function", "a callback", callback);
  return codec(suppliedNode(nodeOf(inner), valueOrCalled(callback), standIn));
}
