import { SchemaError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import { attempting, MISS } from "./attempt.ts";
import { readerOf, writerOf } from "./bind.ts";
import { runnerOf } from "./codec.ts";
import type { Cursor, Scope, Writer } from "./cursor.ts";
import { dependenciesOf, needsPlan } from "./dependencies.ts";
import type { Env } from "./env.ts";
import { envWith } from "./env.ts";
import { nested } from "./nested.ts";

// A codec that a user's function runs at the cursor, by `state.parse` or `state.build`.

/** Gives the value, or `FAIL` with the cursor as it was. `outer` is the `Env` of the codec that called the function. */
export function runInside(
  s: Cursor,
  ctx: Scope | undefined,
  outer: Env,
  codec: unknown,
  value?: unknown,
): unknown {
  const runner = runnerOf(codec);
  const { node } = runner;
  const building = s.mode === "build";
  if (node.references.some(needsPlan)) {
    const problem = "a span or offsetOf cannot reach out of a codec that a callback runs";
    return s.abort("schema", problem, s.pos, undefined, SchemaError);
  }
  // The code around a callback assumes that it leaves nothing for later.
  if (building && !outer.cautious && dependenciesOf(node).defersWork) return s.restartCautiously();
  const env = envWith(outer, {
    compiled: outer.compiled && runner.warm(1).compiled,
    readBack: undefined,
    returnWritten: false,
    refusesSpareKeys: false,
    writesLength: false,
  });
  const run: Writer = building ? writerOf(node, env) : readerOf(node, env);
  const result = nested(
    s,
    ctx ?? (runner.scoping?.root(s) as Scope),
    attempting(run, node, env, building),
    value,
  );
  return result === MISS ? FAIL : result;
}
