import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import { sameValue } from "../base/same-value.ts";
import { show } from "../base/show.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Cursor } from "../engine/cursor.ts";
import { type Env, envWith } from "../engine/env.ts";
import { type Node, wrapper } from "../engine/node.ts";
import { Pending } from "../struct/pending.ts";

function checkExact(s: Cursor, written: unknown, length: unknown, pos: number): unknown {
  if (written === FAIL || written === undefined || written instanceof Pending || sameValue(written, length))
    return written;
  const problem = `the length is ${show(length)}, but this field gives ${show(written)}`;
  return s.fail("length", problem, pos, { expected: written, found: length });
}

/** A codec that holds a length, made to refuse one that it would not write, as when a branch of it is `computed`. */
export function exactly(inner: Node): Node {
  if (!inner.mayChangeValue || inner.number) return inner;
  return wrapper(inner, {
    read: (env) => readerOf(inner, env),
    write(env) {
      const write = writerOf(inner, env);
      return (s, ctx, length) => {
        const { pos } = s;
        return checkExact(s, write(s, ctx, length), length, pos);
      };
    },
    emit: CODEGEN && {
      read: (g, env) => g.child(inner, env),
      write(g, env, length) {
        const start = g.local("start", g.js`pos`);
        const written = g.child(inner, env, length);
        g.if(g.js`${written} !== ${length}`, () =>
          g.call(g.js`${checkExact}(s, ${written}, ${length}, ${start})`),
        );
        return written;
      },
    },
  });
}

/** The `Env` in which a length is written. */
export function lengthEnv(env: Env): Env {
  return envWith(env, { writesLength: true, returnWritten: false, readBack: undefined });
}
