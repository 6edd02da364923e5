import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import { CheckError, SchemaError } from "../base/errors.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Context, State } from "../base/public-types.ts";
import { visible } from "../base/show.ts";
import { mappedNode } from "../combinators/mapped-node.ts";
import { emitMapper, type Mapper, mapperOf } from "../combinators/mapper.ts";
import { writerOf } from "../engine/bind.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward } from "../engine/codec-types.ts";
import type { Cursor } from "../engine/cursor.ts";
import { type Env, envWith } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { notationOf } from "../engine/notation.ts";
import { Pending } from "../struct/pending.ts";

const TOO_EARLY =
  "refine cannot test a value that is derived later; put it inside the spanLength or checksum";

/** Gives back a value for which `holds` is true. */
function guardOf(holds: Mapper, message: string, inner: Node): Mapper {
  const shown = notationOf(inner);
  const refuse = (s: Cursor, found: unknown, pos: number): Fail =>
    s.fail("check", () => `${visible(message)}; the value is ${shown(found)}`, pos, { found }, CheckError);
  const guard: Mapper = (s, ctx, value, pos, env) => {
    const verdict = holds(s, ctx, value, pos, env);
    return verdict === FAIL ? FAIL : verdict ? value : refuse(s, value, pos);
  };
  guard.traits = holds.traits;
  guard.emit =
    CODEGEN &&
    ((g, value, pos) => {
      g.failIf(g.js`!${emitMapper(g, holds, value, pos)}`, g.js`${refuse}(s, ${value}, ${pos})`);
      return value;
    });
  return guard;
}

/** Only building shows whether a codec that is chosen later leaves its value pending. */
function refusePending(s: Cursor, pos: number): Fail {
  return s.abort("schema", TOO_EARLY, pos, undefined, SchemaError);
}

function refinedNode(inner: Node, guard: Mapper): Node {
  // The value is tested as written, so that it is known to be of the right type and has its defaults and lengths.
  const writing = (env: Env): Env => envWith(env, { returnWritten: true });
  return mappedNode(inner, {
    decode: guard,
    operands: [guard.traits],
    traits: { countedBy: inner.countedBy },
    write(_, env, field) {
      const write = writerOf(field, writing(env));
      return (s, ctx, value) => {
        const { pos } = s;
        const written = write(s, ctx, value);
        if (written instanceof Pending) return refusePending(s, pos);
        return written === FAIL || written === undefined ? written : guard(s, ctx, written, pos, env);
      };
    },
    emitWrite:
      CODEGEN &&
      ((g, env, value, field) => {
        const start = g.local("start", g.js`pos`);
        const written = g.value(g.child(field, writing(env), value));
        if (field.mayBePending)
          g.failIf(g.js`${written} instanceof ${Pending}`, g.js`${refusePending}(s, ${start})`);
        g.if(g.js`${written} !== undefined`, () => emitMapper(g, guard, written, start));
        return written;
      }),
  });
}

/** What builds a value that has been narrowed to `N`. Only a primitive is the same in both directions. */
type Narrowed<I, N> = [N] extends [string | number | boolean | null] ? (I & N) | Extract<I, undefined> : I;

/**
 * A `CheckError` unless the predicate holds for the value, in both directions. A type guard narrows the type.
 * @example refine(uint8, (month) => month >= 1 && month <= 12, "no such month");
 */
export function refine<
  O,
  I,
  M extends string,
  T extends string,
  N extends Exclude<O, undefined>,
  C = Context,
>(
  inner: Codec<O, I, M, T, NoInfer<C>>,
  predicate: (value: Exclude<O, undefined>, ctx: NoInfer<C>, state: State) => value is N,
  message?: string,
): Codec<N | Extract<O, undefined>, Narrowed<I, N>, M, Outward<T>, C>;
export function refine<O, I, M extends string, T extends string, C = Context>(
  inner: Codec<O, I, M, T, NoInfer<C>>,
  predicate: (value: Exclude<NoInfer<O>, undefined>, ctx: NoInfer<C>, state: State) => unknown,
  message?: string,
): Codec<O, I, M, Outward<T>, C>;
export function refine(
  source: unknown,
  predicate: (value: never, ...rest: never[]) => unknown,
  message = "the check failed",
): unknown {
  const inner = nodeOf(source);
  demand(typeof message === "string", "a string as the message", message);
  if (inner.mayBePending && inner.choosesOwnValue) throw new SchemaError(TOO_EARLY);
  return codec(refinedNode(inner, guardOf(mapperOf(predicate), message, inner)));
}
