import { failAtOffset } from "../backpatch/hole.ts";
import { CODEGEN } from "../base/codegen.ts";
import { CheckError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { show, visible } from "../base/show.ts";
import { emptyNode } from "../combinators/empty-node.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { codec } from "../engine/codec.ts";
import type { Codec, Condition } from "../engine/codec-types.ts";
import type { Cursor, Reader, Scope } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { fieldsSoFar } from "../struct/fields-so-far.ts";
import { conditionOf } from "../struct/operand.ts";
import type { Pending } from "../struct/pending.ts";
import { INDEX } from "../struct/scope.ts";
import { SCOPING } from "../struct/scoping.ts";
import { CHECKS, defer, failAt } from "../struct/tasks.ts";

/** Runs a test; if it needs a value that is derived later, runs it again once that is there. */
function patiently(s: Cursor, ctx: Scope, test: Reader, waitedFor?: object): unknown {
  s.canWait = true;
  const result = test(s, ctx);
  s.canWait = false;
  return result === FAIL ? wait(s, ctx, test, waitedFor) : result;
}

/** Leaves a test that has failed for later, if all that it lacked was a pending value. */
function wait(s: Cursor, ctx: Scope, test: Reader, waitedFor?: object): unknown {
  const { awaitedValue, offset } = s.failure;
  if (!awaitedValue) return FAIL;
  // Still unknown at the end of its struct: it is an offset, and the next pass will have it.
  if (awaitedValue === waitedFor) return undefined;
  const [trail, index] = [s.trail, ctx[INDEX]];
  const run = (): unknown => {
    const [outerTrail, outerIndex] = [s.trail, ctx[INDEX]];
    [s.trail, ctx[INDEX]] = [trail, index];
    const verdict = patiently(s, ctx, test, awaitedValue);
    [s.trail, ctx[INDEX]] = [outerTrail, outerIndex];
    return verdict === FAIL ? failAtOffset(s, offset) && failAt(s, trail) : undefined;
  };
  defer(s, (awaitedValue as Pending).owner, { turn: CHECKS, run });
  return undefined;
}

function checkNode(condition: Node, message: string): Node {
  const refuse: Reader = (s, ctx) => {
    const found = fieldsSoFar(ctx);
    return s.fail(
      "check",
      () => `${visible(message)}; the context is ${show(found)}`,
      s.pos,
      { found },
      CheckError,
    );
  };
  const read = (env: Env): Reader => {
    const holds = condition.read(env);
    return (s, ctx) => {
      const verdict = holds(s, ctx);
      return verdict === FAIL ? FAIL : verdict ? undefined : refuse(s, ctx);
    };
  };
  const emitTest = (g: CodeGenerator, env: Env): Code => {
    g.failIf(g.js`!${g.child(condition, env)}`, g.js`${refuse}(s, ${g.scope()})`);
    return g.js`undefined`;
  };
  return emptyNode([condition], {
    mayBeAbsent: true,
    usesContext: SCOPING,
    defersWork: SCOPING,
    read,
    write(env) {
      const test = read(env);
      return (s, ctx) => patiently(s, ctx, test);
    },
    emit: CODEGEN && {
      read: emitTest,
      write(g, env) {
        g.order.lastEffect = g.clock;
        g.line`s.canWait = true;`;
        g.catching(
          () => emitTest(g, env),
          () => {
            g.line`s.canWait = false;`;
            g.callInPlace(g.js`${wait}(s, ${g.scope()}, ${read(env)})`);
          },
        );
        g.line`s.canWait = false;`;
        return g.js`undefined`;
      },
    },
  });
}

/**
 * A `CheckError` unless the condition holds, in both directions.
 * @example struct([{ length: uint16 }, check((ctx) => ctx.length <= 256, "too long"), { data: bytes("length") }]);
 */
export function check<C = Context>(
  condition: Condition<C>,
  message = "the check failed",
): Codec<undefined, undefined, "text", never, C> {
  return codec(checkNode(conditionOf(condition), message));
}
