import type { Env } from "../engine/env.ts";

// Conditions, keys and lengths, as nodes that take no space and whose reader gives the value in either direction.

import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import type { Fail } from "../base/failure.ts";
import { descend } from "../base/own.ts";
import type { Callback } from "../base/public-types.ts";
import { show } from "../base/show.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Reader, Scope } from "../engine/cursor.ts";
import { type Emitter, type Node, node } from "../engine/node.ts";
import { EMPTY_TEXT } from "../engine/trait-rules.ts";
import { callUser, emitState } from "../engine/user-state.ts";
import { resolveLocally, type StructLocals } from "./locals.ts";
import { Pending } from "./pending.ts";
import { NAMES, NO_GLOBALS, ownerOf } from "./scope.ts";
import { referenceTo, SCOPING } from "./scoping.ts";
import { emitSupplied } from "./struct-emit.ts";

/** Fails because a name has no value. */
function unresolved(s: Cursor, ctx: Scope, name: string): Fail {
  const [head] = listName(name).split(".");
  if (ownerOf(ctx, head)[NAMES].has(head)) return unset(s, name);
  return s.abort("name", `${show(name)} is neither a field nor in the context option`);
}

function unset(s: Cursor, name: string): Fail {
  return s.fail("name", () => `the field ${show(name)} has no value`);
}

function operandNode(read: Reader, spec: Partial<Node>, emit: Emitter["read"] | false): Node {
  return node([], {
    needsValue: false,
    anyUnit: true,
    ignoresCursor: true,
    leadingTexts: () => EMPTY_TEXT,
    weight: 0.25,
    read: () => read,
    write: () => read,
    size: read,
    emit: emit && { read: emit, write: emit },
    ...spec,
  });
}

/** Evaluates an expression that may throw, as anything that runs a user's code or looks at a pending field may. */
export function emitGuarded(g: CodeGenerator, expression: Code): Code {
  const value = g.value();
  g.line`s.pos = pos; try { ${value} = ${expression}; } catch (cause) { s.threw(cause); ${g.fail()} }`;
  return value;
}

/** The scope in which to look up a name that no struct of this function declares. */
export function scopeBeyond(g: CodeGenerator, name: string): Code {
  return name[0] === "$" || name.includes("[]") || resolveLocally(g, name)[0] ? g.scope() : g.js`ctx`;
}

function emitField(g: CodeGenerator, owner: StructLocals, [head, ...rest]: readonly string[]): Code {
  const stored = owner.read(head);
  const mayBePending = g.building && owner.plan.pending.has(head);
  if (!mayBePending && !rest.length) return g.local(head, stored);
  let value = mayBePending
    ? emitGuarded(g, g.js`${stored} instanceof ${Pending} ? ${stored}.observe(${head}) : ${stored}`)
    : stored;
  for (const key of rest)
    value = emitGuarded(
      g,
      g.js`typeof ${value} === "object" && ${value} !== null ? ${emitSupplied(g, value, key)} : undefined`,
    );
  return value;
}

/** The name of the list in one such as `sizes[]`; any other name as it is. */
export function listName(name: string): string {
  return name.split("[]")[0];
}

/** Follows a path in which `[]` stands for the item at `$index`. */
function descendByIndex(ctx: Scope, path: readonly string[]): unknown {
  return path.reduce((value: unknown, key) => {
    const found = descend(value, [listName(key)]);
    return key.endsWith("[]") ? (found as unknown[] | undefined)?.[ctx.$index as number] : found;
  }, ctx);
}

/** The value of a field or global. With `mayBeUnset`, a declared field that has no value is no error. */
function named(name: string, mayBeUnset: boolean): Node {
  const [head, ...rest] = name.split(".");
  const [indexed, [listHead]] = [name.includes("[]"), listName(name).split(".")];
  const declared = (s: Cursor, ctx: Scope): boolean =>
    [head, listHead].some(
      (key) =>
        key[0] === "$" || ownerOf(ctx, key)[NAMES].has(key) || Object.hasOwn(s.options.context ?? {}, key),
    );
  const lookUp: Reader = (s, ctx) => {
    let value: unknown;
    try {
      value = rest.length ? descend(ctx[head], rest) : ctx[head];
      if (indexed && value === undefined) value = descendByIndex(ctx, [head, ...rest]);
    } catch (cause) {
      return s.threw(cause);
    }
    if (value !== undefined || (mayBeUnset && (s.mode === "size" ? !rest.length : declared(s, ctx))))
      return value;
    return s.mode === "size" ? s.fail("size", `the size depends on ${show(name)}`) : unresolved(s, ctx, name);
  };
  const emit =
    CODEGEN &&
    ((g: CodeGenerator): Code => {
      const [owner, path] = resolveLocally(g, name);
      if (!owner || indexed) {
        const scope = scopeBeyond(g, name);
        const found = rest.length ? g.value() : emitGuarded(g, g.js`${scope}[${head}]`);
        g.if(g.js`${found} === undefined`, () => g.line`${found} = ${g.call(g.js`${lookUp}(s, ${scope})`)};`);
        return found;
      }
      const value = emitField(g, owner, path);
      if (mayBeUnset) return value;
      // Beyond `$parent`, the name is not known to be a field.
      g.failIf(
        g.js`${value} === undefined`,
        head === path[0] ? g.js`${unset}(s, ${name})` : g.js`${unresolved}(s, ${NO_GLOBALS}, ${name})`,
      );
      return value;
    });
  return operandNode(
    lookUp,
    { references: (indexed ? [name, listName(name), "$index"] : [name]).map((each) => referenceTo(each)) },
    emit,
  );
}

/** What a user's callback gives. */
export function called(callback: Callback<unknown>): Node {
  const usesPosition = callback.length !== 1;
  const read =
    (env: Env): Reader =>
    (s, ctx) =>
      callUser(s, callback, ctx, env);
  const emit =
    CODEGEN &&
    ((g: CodeGenerator): Code => {
      const value = emitGuarded(
        g,
        g.js`${callback}(${g.scope()}, ${usesPosition ? emitState(g) : undefined})`,
      );
      if (usesPosition) g.line`pos = s.pos; bytes = s.bytes;`;
      return value;
    });
  return operandNode(
    () => undefined,
    {
      usesContext: SCOPING,
      usesPosition,
      read,
      write: read,
      size: (s, ctx, env) => callUser(s, callback, ctx, env),
    },
    emit,
  );
}

/** A value, or what a callback gives. */
export function valueOrCalled(value: unknown): Node {
  if (typeof value === "function") return called(value as Callback<unknown>);
  return operandNode(() => value, { fixedWidth: true }, CODEGEN && ((g) => g.value(value)));
}

/** A name is looked up, a callback called, and anything else is itself. */
export function operand(source: unknown, mayBeUnset = false): Node {
  return typeof source === "string" ? named(source, mayBeUnset) : valueOrCalled(source);
}

/** A condition as an operand. A field that is absent is false. */
export function conditionOf(condition: unknown): Node {
  demand(/^(boolean|string|function)$/.test(typeof condition), "a boolean, a name or a callback", condition);
  return operand(condition, true);
}
