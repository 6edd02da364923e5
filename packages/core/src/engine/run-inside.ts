import { SchemaError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import { attempting, MISS } from "./attempt.ts";
import { audited, FIELD, runAudited } from "./audit.ts";
import { readerOf, writerOf } from "./bind.ts";
import { runnerOf } from "./codec.ts";
import type { Cursor, Scope } from "./cursor.ts";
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
    readBack: outer.readBack === "all" ? "all" : undefined,
    returnWritten: false,
    refusesSpareKeys: false,
    writesLength: false,
  });
  const part = audited(node, env, FIELD);
  const attempt = attempting(building ? writerOf(part, env) : readerOf(part, env), node, env, building);
  const run = (): unknown => {
    const result = nested(s, ctx ?? (runner.scoping?.root(s) as Scope), attempt, value);
    return result === MISS ? FAIL : result;
  };
  return env.readBack ? runAudited(s, node, run) : run();
}
