import { standIn } from "../backpatch/stand-in.ts";
import { FAIL } from "../base/failure.ts";
import type { Callback, Context } from "../base/public-types.ts";
import { codec } from "../engine/codec.ts";
import type { Codec, Settled } from "../engine/codec-types.ts";
import { copyNode } from "../engine/node.ts";
import { valueOrCalled } from "../struct/operand.ts";

/** `unknown` for `any`, which a loosely typed `ctx` would otherwise pass on to the result. */
type Sure<V> = 0 extends 1 & V ? unknown : V;

/**
 * A value, or a callback's result, that takes no space.
 * @example Size.extend({ area: computed((ctx) => ctx.width * ctx.height) });
 */
export function computed<V, C = Context>(
  callback: Callback<V, C>,
): Codec<
  Sure<V>,
  Sure<V> | (Sure<V> extends (infer Item)[] ? readonly Item[] : never) | undefined,
  "text",
  never,
  C
>;
export function computed<const V>(
  value: Exclude<V, (...args: never[]) => unknown>,
): Codec<Settled<V>, Settled<V> | undefined, "text", never>;
export function computed(value: unknown): unknown {
  const source = valueOrCalled(value);
  return codec(
    copyNode(source, {
      fixedWidth: false,
      mayBeAbsent: true,
      mayBeOmitted: true,
      mayChangeValue: true,
      choosesOwnValue: true,
      standIn,
      size(s, ctx, env) {
        // The size is 0 even if the value cannot be known.
        const known = source.size(s, ctx, env);
        return known === FAIL ? undefined : known;
      },
    }),
  );
}
