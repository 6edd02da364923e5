import type { Codec, Context, Length } from "@cp/core";
import { emitGivenLength, givenLength } from "@cp/core/internal";
import {
  CODEGEN,
  codec,
  type Env,
  FAIL,
  node,
  type Reader,
  readerOf,
  sizeByLength,
  writerOf,
} from "@cp/core/kit";
import { emitFiller, type FillOptions, fillerOf } from "./filler.ts";

/**
 * Filler, which has no value.
 * @example struct([{ flags: uint8 }, padding(3), { size: uint32 }]);
 */
export function padding<C = Context>(
  length: Length<string, string, C>,
  options: FillOptions = {},
): Codec<undefined, undefined, "binary", never, C> {
  const size = givenLength(length);
  const filler = fillerOf(options);
  const read = (env: Env): Reader => {
    const readSize = readerOf(size, env);
    return (s, ctx) => {
      const count = readSize(s, ctx);
      return count === FAIL ? FAIL : filler(s, count as number);
    };
  };
  const writeNone = (env: Env): Reader => {
    const writeSize = writerOf(size, env);
    return (s, ctx) => (writeSize(s, ctx, 0) === FAIL ? FAIL : undefined);
  };
  const min = size.min + (size.fixed ?? 0);
  return codec(
    node([size], {
      text: false,
      anyUnit: true,
      min,
      mayBeAbsent: true,
      needsValue: false,
      read,
      fixedWidth: size.fixed !== undefined,
      write: size.prefix ? writeNone : read,
      emit: CODEGEN && {
        read: (g, env) => emitFiller(g, filler, g.child(size, env)),
        write: size.prefix ? undefined : (g, env) => emitFiller(g, filler, emitGivenLength(g, env, size)),
      },
      size: sizeByLength(size),
    }),
  );
}
