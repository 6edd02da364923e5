import { FAIL } from "../base/failure.ts";
import type { Code } from "./code.ts";
import type { CodeGenerator } from "./code-generator.ts";
import type { Cursor, Writer } from "./cursor.ts";
import { dependenciesOf } from "./dependencies.ts";
import type { Env } from "./env.ts";
import { keepNearMiss } from "./near-miss.ts";
import type { Node } from "./node.ts";
import type { Traits } from "./traits.ts";

/** What an attempt gives when it has backed off. The cursor's `failure` says from what. */
export const MISS: unique symbol = Symbol("miss");

export function canBackOff({ failure }: Cursor): boolean {
  return !failure.fatal && failure.code !== "stop";
}

/** Takes back the effects that were logged from `mark` on. */
function rollBack(undo: (() => void)[], mark: number): void {
  while (undo.length > mark) undo.pop()?.();
}

/** The bytes that generated code looks at to see whether an attempt is worth making. */
function guardBytes(node: Traits, env: Env): number[] {
  return [...(node.leadingBytes(env) ?? [])].slice(0, Math.min(node.min, 4));
}

/** How far an attempt must get to have begun, in bytes. */
function threshold(node: Traits, env: Env): number {
  return env.bits ? 1 / 8 : guardBytes(node, env).length || 1;
}

/** Makes a reader or writer of `node` give `MISS` where it does not match, with all that it did taken back. */
export function attempting(run: Writer, node: Traits, env: Env, building = false): Writer {
  const begun = building ? Number.POSITIVE_INFINITY : threshold(node, env);
  const attempt: Writer = (s, ctx, value) => {
    const { pos, end, region, reach, separatorDue, noted } = s;
    const result = run(s, ctx, value);
    if (result !== FAIL || !canBackOff(s)) return result;
    const from = env.bits ? pos / 8 : pos;
    if (s.failure.offset + s.origin >= from + begun) keepNearMiss(s, from);
    s.pos = pos;
    s.end = end;
    s.region = region;
    s.reach = reach;
    s.separatorDue = separatorDue;
    s.noted = noted;
    return MISS;
  };
  if (!building && !dependenciesOf(node).defersWork && !env.hook) return attempt;
  return (s, ctx, value) => {
    const outer = s.undo;
    const undo = outer ?? [];
    const mark = undo.length;
    s.undo = undo;
    const result = attempt(s, ctx, value);
    if (result === MISS) rollBack(undo, mark);
    s.undo = outer;
    return result;
  };
}

/** What an attempt in generated code does, and what follows when it has backed off or could not. */
export interface AttemptCode {
  body(): void;
  onMatch?(): void;
  onMiss?(): void;
  onFatal?(): void;
  /** While this holds, any failure is passed on. */
  required?: Code;
}

/** `attempting` in generated code. */
export function emitAttempt(
  g: CodeGenerator,
  node: Node,
  env: Env,
  { body, onMatch, onMiss, onFatal, required }: AttemptCode,
): void {
  const start = g.local("start", g.js`pos`);
  const members = [g.js`s.reach`, g.js`s.separatorDue`, ...(g.building ? [] : [g.js`s.end`, g.js`s.region`])];
  if (env.readBack) members.push(g.js`s.noted`);
  const saved = members.map((member) => g.local("saved", member));
  const outer = g.knows(node, "has effects") ? g.local("outerUndo", g.js`s.undo`) : undefined;
  const mark = outer && g.local("undoMark", g.js`(s.undo = ${outer} ?? []).length`);
  const since = g.clock;
  g.catching(
    () => {
      g.with({ attempts: g.attempts + 1 }, body);
      if (outer) g.line`s.undo = ${outer};`;
      onMatch?.();
    },
    () => {
      g.if(required ? g.js`${required} || !${canBackOff}(s)` : g.js`!${canBackOff}(s)`, () => {
        if (outer) g.line`s.undo = ${outer};`;
        onFatal?.();
        g.line`${g.fail()}`;
      });
      if (!g.building) {
        const from = g.place(start);
        const begun = env.bits ? g.js`1 / 8` : threshold(node, env);
        g.line`if (s.failure.offset + s.origin >= ${from} + ${begun}) ${keepNearMiss}(${g.list([g.js`s`, from, ...[...g.keys].reverse()])});`;
      }
      if (outer) g.line`${rollBack}(s.undo, ${mark}); s.undo = ${outer};`;
      g.line`pos = ${start}; ${g.list(
        members.map((member, i) => g.js`${member} = ${saved[i]};`),
        g.js` `,
      )}`;
      onMiss?.();
    },
  );
  if (g.order.lastEffect >= since) g.learn(node, "has effects");
}

/** The test that the node may match at the cursor. Where it is false, an attempt would only back off. */
export function emitMayMatch(g: CodeGenerator, node: Node, env: Env): Code | true {
  const first = !env.bits && node.firstBytes(env);
  if (!first) return true;
  const leading = guardBytes(node, env);
  const table = new Uint8Array(256);
  for (const byte of first) table[byte] = 1;
  const tests = leading.length
    ? leading.map((byte, i) => g.js`bytes[pos + ${i}] === ${byte}`)
    : [g.js`${table}[bytes[pos]] === 1`];
  return g.js`(pos + ${node.min || 1} > s.end || ${g.list(tests, g.js` && `)})`;
}
