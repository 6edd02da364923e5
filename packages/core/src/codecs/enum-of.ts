import { demand } from "../base/demand.ts";
import { type EnumOptions, enumNode, type OpenValue } from "../combinators/enum-node.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward } from "../engine/codec-types.ts";

/**
 * Names for values.
 * @example enumOf(uint8, { off: 0, on: 1 }).parse(Uint8Array.of(1)); // "on"
 */
export function enumOf<
  O,
  I,
  M extends string,
  T extends string,
  K extends string,
  const F = never,
  Open extends boolean = false,
>(
  inner: Codec<O, I, M, T>,
  members: Readonly<Record<K, NoInfer<I>>>,
  options: EnumOptions<F, Open> = {},
): Codec<
  K | F | OpenValue<O, Open> | Extract<O, undefined>,
  K | F | OpenValue<I, Open> | Extract<I, undefined>,
  M,
  Outward<T>
> {
  demand(typeof members === "object" && members, "an object of names and values", members);
  return codec(enumNode(nodeOf(inner), Object.entries(members), options));
}
