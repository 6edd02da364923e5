import { CODEGEN } from "../base/codegen.ts";
import { demand, optionsOf } from "../base/demand.ts";
import { FAIL } from "../base/failure.ts";
import type { Callback, Context } from "../base/public-types.ts";
import { misplaced } from "../combinators/empty-node.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Length, Mixed, Outward, Ref } from "../engine/codec-types.ts";
import { withoutExtent } from "../engine/dependencies.ts";
import { CHANGE_FIELDS, type Node, wrapper } from "../engine/node.ts";
import type { SizeCursor } from "../engine/size-cursor.ts";
import { lengthOf } from "../references/length.ts";
import { type Pointer, pointerReader, pointerWriter, targetPosition } from "../references/pointer.ts";
import { emitPointerRead, emitPointerWrite } from "../references/pointer-emit.ts";
import { valueOrCalled } from "../struct/operand.ts";
import { SCOPING } from "../struct/scoping.ts";

function atNode(pointer: Pointer, inner: Node): Node {
  const { offset, base, stay } = pointer;
  return wrapper(
    inner,
    {
      defersWork: SCOPING,
      placesTargets: true,
      inBits: () => misplaced("at cannot be used inside bitwise"),
      mayBeOmitted: !offset.prefix,
      readsElsewhere: !offset.prefix && !stay,
      isLineEnd: false,
      allowedRewrites: CHANGE_FIELDS,
      mapChildren: (change) => atNode(pointer, change(inner)),
      read: (env) => pointerReader(pointer, inner, env),
      write: (env) => pointerWriter(pointer, inner, env),
      size(cursor, ctx, env) {
        const s = cursor as SizeCursor;
        const derived = offset.prefix || offset.name;
        if (s.layer && stay) return s.fail("size", "the size depends on where the target is placed");
        if (offset.prefix?.size(s, ctx, env) === FAIL) return FAIL;
        if (s.skipsTargets && !stay) return undefined;
        const { pos, separatorDue } = s;
        const start = derived
          ? pos + s.trailingSize
          : targetPosition(s, offset.size(s, ctx, env), base.size(s, ctx, env));
        if (start === FAIL) return FAIL;
        s.pos = start;
        // Where such a target goes is not known yet, which `layer` tells whatever would need to know.
        if (derived) s.layer++;
        const failed = inner.size(s, ctx, env) === FAIL;
        if (derived) s.layer--;
        if (failed) return FAIL;
        if (derived) s.trailingSize += stay ? pos - start : s.pos - start;
        else s.reach = Math.max(s.reach, s.pos, pos);
        if (!stay) s.pos = pos;
        s.separatorDue = separatorDue;
        return undefined;
      },
      emit: CODEGEN && {
        read: (g, env) => emitPointerRead(g, env, pointer, inner),
        write: (g, env, value) => emitPointerWrite(g, env, pointer, inner, value),
      },
    },
    [offset, base, withoutExtent(inner)],
  );
}

/** Options of `at`. */
export interface AtOptions<C = Context> {
  /** Added to the offset. */
  base?: number | Callback<number | bigint, C>;
  /** Go on from the target's end, instead of coming back. */
  keepPosition?: boolean;
}

/**
 * A codec at an offset. With a name or an integer codec, building places the target and derives the offset.
 * @example struct({ offset: uint32, name: at("offset", cString()) });
 */
export function at<
  O,
  I,
  M extends string,
  T extends string,
  N extends string = never,
  LM extends string = "text",
  C = Context,
  S = unknown,
>(
  offset: Length<N, LM, C>,
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
  options: AtOptions<C> = {},
): Codec<O, I, Mixed<M | NoInfer<LM>>, Outward<T> | Ref<NoInfer<N>>, C, S> {
  const { base = 0, keepPosition = false } = optionsOf(options, "base keepPosition");
  demand(Number.isSafeInteger(base) || typeof base === "function", "an integer or a callback as base", base);
  return codec(
    atNode({ offset: lengthOf(offset), base: valueOrCalled(base), stay: keepPosition }, nodeOf(inner)),
  );
}
