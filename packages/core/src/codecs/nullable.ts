import { CODEGEN } from "../base/codegen.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { NOTHING } from "../combinators/empty-node.ts";
import { attempting, emitAttempt, emitMayMatch, MISS } from "../engine/attempt.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward } from "../engine/codec-types.ts";
import type { Cursor } from "../engine/cursor.ts";
import { CHANGE_FIELDS, choice, type Node, wrapper } from "../engine/node.ts";

function wouldBeNull(s: Cursor, value: unknown): Fail {
  return s.refuse("null, or a value that takes some space", value);
}

function nullableNode(inner: Node): Node {
  const { canGive, countedBy } = inner;
  return wrapper(
    inner,
    {
      mayBeAbsent: false,
      mayBeOmitted: false,
      choosesOwnValue: false,
      canGive: canGive && ((value) => value === null || canGive(value)),
      countedBy: countedBy && { ...countedBy, certain: false },
      allowedRewrites: CHANGE_FIELDS,
      mapChildren: (change) => nullableNode(change(inner)),
      read(env) {
        const attempt = attempting(readerOf(inner, env), inner, env);
        return (s, ctx) => {
          const { pos } = s;
          const value = attempt(s, ctx, undefined);
          return value === MISS || (value !== FAIL && s.pos === pos) ? null : value;
        };
      },
      write(env) {
        const write = writerOf(inner, env);
        return (s, ctx, value) => {
          if (value === null) return null;
          const { pos } = s;
          const written = write(s, ctx, value);
          return written !== FAIL && s.pos === pos ? wouldBeNull(s, value) : written;
        };
      },
      size: (s) => s.fail("size", "the size depends on whether the value is null"),
      emit: CODEGEN && {
        read(g, env) {
          const [value, start] = [g.value(null), g.local("start", g.js`pos`)];
          const body = (): void => g.line`if (pos !== ${start}) ${value} = ${g.child(inner, env)};`;
          g.if(emitMayMatch(g, inner, env), () => emitAttempt(g, inner, { body }));
          return value;
        },
        write(g, env, value) {
          const [start, written] = [g.local("start", g.js`pos`), g.value(null)];
          g.if(g.js`${value} !== null`, () => {
            g.line`${written} = ${g.child(inner, env, value)};`;
            g.failIf(g.js`pos === ${start}`, g.js`${wouldBeNull}(s, ${value})`);
          });
          return written;
        },
      },
    },
    [choice([inner, NOTHING])],
  );
}

/**
 * `null` where the codec matches nothing: an empty field, which keeps its separator.
 * @example struct({ a: nullable(int()), b: int() }, { separator: "," }).parse(",2"); // { a: null, b: 2 }
 */
export function nullable<O, I, M extends string, T extends string, C = Context>(
  inner: Codec<O, I, M, T, NoInfer<C>>,
): Codec<Exclude<O, undefined> | null, I | null, M, Outward<T>, C> {
  return codec(nullableNode(nodeOf(inner)));
}
