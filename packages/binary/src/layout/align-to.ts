import type { Codec, Context } from "@cp/core";
import { emitPosition, SCOPING } from "@cp/core/internal";
import {
  CODEGEN,
  type Code,
  type CodeGenerator,
  codec,
  type Env,
  type Node,
  node,
  positionOf,
  type Reader,
  readerOf,
} from "@cp/core/kit";
import { align, emitAlign, type Modulus, modulusOf } from "./align.ts";
import { type FillOptions, fillerOf } from "./filler.ts";

/**
 * Filler until the position is a multiple of `modulus`.
 * @example struct([{ name: cString() }, alignTo(4), { size: uint32 }]);
 */
export function alignTo<C = Context>(
  modulus: Modulus<C>,
  options: FillOptions = {},
): Codec<undefined, undefined, "binary", never, C> {
  const length = modulusOf(modulus);
  const filler = fillerOf(options);
  const run = (env: Env): Reader => {
    const readModulus = readerOf(length, env);
    return (s, ctx) => align(s, positionOf(s), readModulus(s, ctx), filler);
  };
  const size: Node["size"] = (s, ctx, env) =>
    s.layer
      ? s.fail("size", "the size depends on where the target is placed")
      : align(s, s.bits ? s.pos - s.bitOrigin : s.pos - s.origin, length.size(s, ctx, env), filler);
  const emit =
    CODEGEN && ((g: CodeGenerator, env: Env): Code => emitAlign(g, env, emitPosition(g), length, filler));
  // `defersWork` tells lists and derived fields that the size depends on the position.
  return codec(
    node([length], {
      text: false,
      anyUnit: true,
      defersWork: SCOPING,
      mayBeAbsent: true,
      needsValue: false,
      read: run,
      write: run,
      usesPosition: true,
      emit: emit && { read: emit, write: emit },
      size,
    }),
  );
}
