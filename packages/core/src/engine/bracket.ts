import { CODEGEN } from "../base/codegen.ts";
import type { Fail } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import { readerOf, writerOf } from "./bind.ts";
import type { Code } from "./code.ts";
import type { CodeGenerator } from "./code-generator.ts";
import type { Cursor, Reader, Scope, Writer } from "./cursor.ts";
import type { Env } from "./env.ts";
import type { Node, NodeSpec } from "./node.ts";

/** What is done around a codec. `enter` and `leave` may give `FAIL`. */
export interface Bracket<T> {
  /** Gives what the others need. */
  enter(s: Cursor, ctx: Scope): T | Fail;
  leave?(s: Cursor, entered: T, result: unknown): Fail | undefined;
  /** In place of `leave`, if the codec fails. */
  abandon?(s: Cursor, entered: T): void;
}

export interface Brackets<R, W> {
  read(env: Env): Bracket<R>;
  write(env: Env): Bracket<W>;
  /** The `Env` of the codec. */
  inside?(env: Env): Env;
  /** They look at their `ctx`. */
  usesScope?: boolean;
}

/** The `read`, `write` and `emit` of a node that is `inner` in brackets. Those may act on the bytes that it writes. */
export function bracketed<R, W>(inner: Node, brackets: Brackets<R, W>): NodeSpec {
  const { inside = (env: Env): Env => env } = brackets;
  const bind =
    (direction: "read" | "write") =>
    (env: Env): Reader => {
      const run: Writer = (direction === "read" ? readerOf : writerOf)(inner, inside(env));
      const { enter, leave, abandon } = brackets[direction](env) as Bracket<unknown>;
      return (s, ctx, value?: unknown) => {
        const entered = enter(s, ctx);
        if (entered === FAIL) return FAIL;
        const result = run(s, ctx, value);
        if (result === FAIL) abandon?.(s, entered);
        return result === FAIL ? FAIL : (leave?.(s, entered, result) ?? result);
      };
    };
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env, value?: Code): Code => {
      const { enter, leave, abandon } = brackets[value ? "write" : "read"](env);
      const since = g.clock;
      g.order.usesSize();
      g.order.lastEffect = since;
      const entered = g.callInPlace(g.js`${enter}(s, ${brackets.usesScope ? g.scope() : undefined})`);
      const result = g.value();
      const body = (): void => g.line`${result} = ${g.child(inner, inside(env), value)};`;
      if (abandon) g.catching(body, () => g.line`${abandon}(s, ${entered}); ${g.fail()}`);
      else body();
      if (abandon) g.order.usesBytes(since);
      if (leave) g.callInPlace(g.js`${leave}(s, ${entered}, ${value ? undefined : result})`);
      return result;
    });
  return { read: bind("read"), write: bind("write"), emit: emit && { read: emit, write: emit } };
}
