import { optionsOf } from "../base/demand.ts";
import type { Context } from "../base/public-types.ts";
import { sizedNode } from "../combinators/sized-node.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Known, Length, Mixed, Ref } from "../engine/codec-types.ts";
import { lengthOf } from "../references/length.ts";

/** Options of `sized`. */
export interface SizedOptions {
  /** `false` skips the bytes that the codec leaves, which are otherwise an error. */
  exact?: boolean;
}

/**
 * A codec confined to `length` bytes.
 * @example struct({ length: uint32, data: sized("length", array(uint16)) });
 */
export function sized<
  O,
  I,
  M extends string,
  T extends string,
  N extends string = never,
  LM extends string = "text",
  C = Context,
  S = unknown,
>(
  length: Length<N, LM, C>,
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
  options: SizedOptions = {},
): Codec<O, I, Mixed<M | NoInfer<LM>>, Known<T> | Ref<NoInfer<N>>, C, S> {
  const { exact = true } = optionsOf(options, "exact");
  return codec(sizedNode(lengthOf(length), nodeOf(inner), exact));
}
