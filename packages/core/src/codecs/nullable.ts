import { CODEGEN } from "../base/codegen.ts";
import { optionsOf } from "../base/demand.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { NOTHING } from "../combinators/empty-node.ts";
import { markedNull } from "../combinators/marked-null.ts";
import { markerOf } from "../combinators/marker-of.ts";
import { attempting, emitAttempt, emitMayMatch, MISS } from "../engine/attempt.ts";
import { audited, withAudit } from "../engine/audit.ts";
import type { Role } from "../engine/audit-notes.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, MediumOf, Mixed, Outward } from "../engine/codec-types.ts";
import type { Cursor } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { FOLLOWERS } from "../engine/followers.ts";
import { CHANGE_FIELDS, choice, type Node, type NodeSpec, wrapper } from "../engine/node.ts";

const ABSENT_OR_NOT: Role = {
  doubt: "; to store null as something that tells it from a value, set the option as",
};

const VALUE: Role = { keepsValue: true, vanishes: true };

function wouldBeNull(s: Cursor, value: unknown): Fail {
  return s.refuse("null, or a value that takes some space", value);
}

/** The traits that every `nullable` has, beside those of its `inner` codec. */
function nullableTraits({ canGive, countedBy }: Node): Partial<Node> {
  return {
    mayBeAbsent: false,
    mayBeOmitted: false,
    choosesOwnValue: false,
    standIn: undefined,
    asksWhatFollows: FOLLOWERS,
    canGive: canGive && ((value) => value === null || canGive(value)),
    countedBy: countedBy && { ...countedBy, certain: false },
    allowedRewrites: CHANGE_FIELDS,
  };
}

/** `null` is stored as nothing. What follows may then be taken for the value, so such a build is read back. */
function emptyNullable(inner: Node): Node {
  const innerIn = (env: Env): Node => audited(inner, env, VALUE);
  const spec: NodeSpec = {
    ...nullableTraits(inner),
    mapChildren: (change) => emptyNullable(change(inner)),
    read(env) {
      const attempt = attempting(readerOf(innerIn(env), env), inner, env);
      return (s, ctx) => {
        const { pos } = s;
        const value = attempt(s, ctx, undefined);
        return value === MISS || (value !== FAIL && s.pos === pos) ? null : value;
      };
    },
    write(env) {
      const write = writerOf(innerIn(env), env);
      return (s, ctx, value) => {
        const { pos } = s;
        if (value === null) s.inDoubt ||= env.followedByValue;
        const written = value === null ? null : write(s, ctx, value);
        return value !== null && written !== FAIL && s.pos === pos ? wouldBeNull(s, value) : written;
      };
    },
    size: (s) => s.fail("size", "the size depends on whether the value is null"),
    emit: CODEGEN && {
      read(g, env) {
        const [value, start] = [g.value(null), g.local("start", g.js`pos`)];
        const body = (): void => g.line`if (pos !== ${start}) ${value} = ${g.child(innerIn(env), env)};`;
        g.if(emitMayMatch(g, inner, env), () => emitAttempt(g, inner, env, { body }));
        return value;
      },
      write(g, env, value) {
        const [start, written] = [g.local("start", g.js`pos`), g.value(null)];
        g.if(g.js`${value} !== null`, () => {
          g.line`${written} = ${g.child(innerIn(env), env, value)};`;
          g.failIf(g.js`pos === ${start}`, g.js`${wouldBeNull}(s, ${value})`);
        });
        if (env.followedByValue) g.line`if (${value} === null) s.inDoubt = true;`;
        return written;
      },
    },
  };
  return withAudit(wrapper(inner, spec, [choice([inner, NOTHING])]), ABSENT_OR_NOT);
}

function markedNullable(inner: Node, marker: Node): Node {
  const spec = {
    ...nullableTraits(inner),
    mapChildren: (change: (child: Node) => Node) => markedNullable(change(inner), marker),
  };
  return markedNull(inner, marker, spec);
}

/** Options of `nullable`. */
export interface NullableOptions<M extends string = string> {
  /** What `null` is stored as: text, bytes, or a codec that builds with no value. Default: nothing. */
  as?: string | Uint8Array | Codec<unknown, undefined, M>;
}

type MediumOfMarker<As> = As extends string | undefined
  ? "text"
  : As extends Uint8Array
    ? "binary"
    : MediumOf<As>;

/**
 * `null` where the codec matches nothing: an empty field, which keeps its separator. Or, where the field is `as`.
 * @example nullable(uint8, { as: Uint8Array.of(255) }).build(null); // ff
 */
export function nullable<
  O,
  I,
  M extends string,
  T extends string,
  As extends NullableOptions["as"],
  C = Context,
  S = unknown,
>(
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
  options: { as?: As },
): Codec<Exclude<O, undefined> | null, I | null, Mixed<M | MediumOfMarker<As>>, Outward<T>, C, S | null>;
export function nullable<O, I, M extends string, T extends string, C = Context, S = unknown>(
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
): Codec<Exclude<O, undefined> | null, I | null, M, Outward<T>, C, S | null>;
export function nullable(inner: unknown, options: NullableOptions | number = {}): unknown {
  // As the callback of `map`, it is given an index.
  const { as } = typeof options === "number" ? ({} as NullableOptions) : optionsOf(options, "as");
  const marker = as === undefined || as === "" ? undefined : markerOf(as, "as");
  return codec(marker ? markedNullable(nodeOf(inner), marker) : emptyNullable(nodeOf(inner)));
}
