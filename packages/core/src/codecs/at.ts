import { CODEGEN } from "../base/codegen.ts";
import { demand, optionsOf } from "../base/demand.ts";
import { FAIL } from "../base/failure.ts";
import type { Callback, Context } from "../base/public-types.ts";
import { misplaced, NOTHING } from "../combinators/empty-node.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Length, Mixed, Outward, Ref } from "../engine/codec-types.ts";
import { withoutExtent } from "../engine/dependencies.ts";
import { CHANGE_FIELDS, choice, type Node, TARGETS, unsized, wrapper } from "../engine/node.ts";
import type { SizeCursor } from "../engine/size-cursor.ts";
import { LEAF } from "../engine/trait-rules.ts";
import { demandOwnLength, isCount, lengthOf } from "../references/length.ts";
import {
  NO_BASE,
  type Pointer,
  pointerReader,
  pointerWriter,
  ruleOf,
  targetPosition,
} from "../references/pointer.ts";
import { emitPointerRead, emitPointerWrite } from "../references/pointer-emit.ts";
import { poolFinder } from "../references/pools.ts";
import { operand } from "../struct/operand.ts";
import { referenceTo, SCOPING } from "../struct/scoping.ts";

function atNode(pointer: Pointer, inner: Node): Node {
  const { offset, base, stay, none, pool } = pointer;
  const poolName = {
    ...withoutExtent(LEAF),
    references: pool ? [referenceTo(pool.name, { placeOnly: true })] : [],
  };
  return wrapper(
    inner,
    {
      defersWork: SCOPING,
      placesTargets: true,
      inBits: () => misplaced("at cannot be used inside bitwise"),
      mayBeOmitted: !offset.prefix,
      readsElsewhere: !offset.prefix && !stay,
      isLineEnd: false,
      openEnd: undefined,
      ...(stay && { ignoresCursor: false }),
      ...(none !== undefined && { canGive: undefined, integer: undefined, countedBy: undefined }),
      allowedRewrites: CHANGE_FIELDS | TARGETS,
      mapChildren: (change) => atNode(pointer, change(inner)),
      read: (env) => pointerReader(pointer, inner, env),
      write: (env) => pointerWriter(pointer, inner, env),
      size(cursor, ctx, env) {
        const s = cursor as SizeCursor;
        const derived = offset.prefix || offset.name;
        if (s.layer && stay) return s.fail("size", "the size depends on where the target is placed");
        if (offset.prefix?.size(s, ctx, env) === FAIL) return FAIL;
        if ((s.skipsTargets && !stay) || (pool && derived)) return undefined;
        if (none !== undefined || (derived && ruleOf(pointer, 0))) return unsized(s);
        const { pos, separatorDue } = s;
        const start = derived
          ? pos + s.trailingSize
          : targetPosition(s, offset.size(s, ctx, env), base.size(s, ctx, env));
        if (start === FAIL) return FAIL;
        s.pos = derived ? start : s.origin + start;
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
    [offset, base, poolName, withoutExtent(none === undefined ? inner : choice([inner, NOTHING]))],
  );
}

/** Options of `at`. */
export interface AtOptions<C = Context> {
  /** Added to the offset: a number, the name of a field, or a callback. */
  base?: number | string | Callback<number | bigint, C>;
  /** Go on from the target's end, instead of coming back. */
  keepPosition?: boolean;
  /** A placed target starts at a multiple of this. */
  align?: number;
  /** Placed targets with equal bytes are written once. */
  share?: boolean;
  /** The name of the `pool` that the target is placed in. */
  in?: string;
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
  options?: AtOptions<C> & { null?: undefined },
): Codec<O, I, Mixed<M | NoInfer<LM>>, Outward<T> | Ref<NoInfer<N>>, C, S>;
/**
 * With `null`, that offset means no target.
 * @example at(uint32, cString(), { null: 0 }).parse(new Uint8Array(4)); // null
 */
export function at<
  O,
  I,
  M extends string,
  T extends string,
  N extends string = never,
  LM extends string = "text",
  C = Context,
>(
  offset: Length<N, LM, C>,
  inner: Codec<O, I, M, T, NoInfer<C>>,
  options: AtOptions<C> & { null: number | bigint },
): Codec<O | null, I | null, Mixed<M | NoInfer<LM>>, Outward<T> | Ref<NoInfer<N>>, C>;
export function at(
  offset: unknown,
  inner: unknown,
  options: AtOptions & { null?: number | bigint } = {},
): unknown {
  const {
    base = 0,
    keepPosition: stay = false,
    null: none,
    align = 1,
    share = false,
    in: pool,
  } = optionsOf(options, "base keepPosition null align share in");
  demand(
    Number.isSafeInteger(base) || typeof base === "function" || (base && typeof base === "string"),
    "an integer, a name or a callback as base",
    base,
  );
  demand(
    none === undefined || Number.isSafeInteger(none) || typeof none === "bigint",
    "an integer as null",
    none,
  );
  demand(isCount(align) && align > 0, "a whole number from 1 as align", align);
  demand(pool === undefined || (pool && typeof pool === "string"), "the name of a pool as in", pool);
  demand(!stay || (!share && pool === undefined), "keepPosition without share or in", options);
  demandOwnLength(offset);
  const length = lengthOf(offset, "bytes", none, base !== 0);
  demand(
    length.prefix || length.name || (align === 1 && !share && !pool),
    "a name or a codec as the offset, for a target that is placed",
    offset,
  );
  const pointer: Pointer = {
    offset: length,
    base: base === 0 ? NO_BASE : operand(base),
    stay,
    none,
    align,
    share,
    pool: pool === undefined ? undefined : { name: pool, find: poolFinder(pool) },
  };
  return codec(atNode(pointer, nodeOf(inner)));
}
