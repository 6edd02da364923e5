import { CODEGEN } from "../base/codegen.ts";
import { StopError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { emptyNode } from "../combinators/empty-node.ts";
import { readerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { codec } from "../engine/codec.ts";
import type { Codec, Condition } from "../engine/codec-types.ts";
import type { Cursor, Reader } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { conditionOf } from "../struct/operand.ts";

function stop(s: Cursor, verdict: unknown): unknown {
  if (!verdict || verdict === FAIL) return verdict === FAIL ? FAIL : undefined;
  return s.fail("stop", "stopIf has no struct to end", s.pos, undefined, StopError);
}

function stopNode(condition: Node): Node {
  const run = (env: Env): Reader => {
    const holds = readerOf(condition, env);
    return (s, ctx) => stop(s, holds(s, ctx));
  };
  const emit = (g: CodeGenerator, env: Env): Code => {
    g.failIf(g.child(condition, env, g.building ? g.js`undefined` : undefined), g.js`${stop}(s, true)`);
    return g.js`undefined`;
  };
  return emptyNode([condition], {
    mayBeAbsent: true,
    earlyExit: true,
    read: run,
    write: run,
    size: (s, ctx, env) => stop(s, condition.size(s, ctx, env)),
    emit: CODEGEN && { read: emit, write: emit },
  });
}

/**
 * Ends the enclosing struct if the condition holds.
 * @example struct([{ count: int() }, stopIf((ctx) => ctx.count === 0), ",", { mean: float() }]);
 */
export function stopIf<C = Context>(condition: Condition<C>): Codec<undefined, undefined, "text", "stop", C> {
  return codec(stopNode(conditionOf(condition)));
}
