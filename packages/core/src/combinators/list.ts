import { demand } from "../base/demand.ts";
import { FAIL } from "../base/failure.ts";
import { audited, FIELD } from "../engine/audit.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Reader, Scope, Writer } from "../engine/cursor.ts";
import { dependenciesOf, needsScope } from "../engine/dependencies.ts";
import { type Env, envWith, ITEM, withTerminator } from "../engine/env.ts";
import { nearMissWithin } from "../engine/near-miss.ts";
import { choice, type Node, type NodeSpec, sequence } from "../engine/node.ts";
import type { SizeCursor } from "../engine/size-cursor.ts";
import { LEAF } from "../engine/trait-rules.ts";
import type { Traits } from "../engine/traits.ts";
import { literal } from "../struct/literal.ts";
import { asItem } from "../struct/locals.ts";
import { Pending } from "../struct/pending.ts";
import { INDEX, itemsScope, LIST } from "../struct/scope.ts";
import { NOTHING } from "./empty-node.ts";

/** What `array`, `repeat` and the like have in common. */
export interface List {
  item: Node;
  /** Between items. */
  separator: string | undefined;
  /** The enclosing struct's separator, which comes before the first item. */
  leadingSeparator?: Node;
  /** The list itself has a callback or a name that looks at the scope of its items. */
  usesScope?: boolean;
}

export function listOf(item: Node, separator: unknown): List {
  demand(separator === undefined || typeof separator === "string", "a string as the separator", separator);
  return { item, separator: separator || undefined };
}

/** The node of `least` items or more, after its `operands`. */
export function listNode(
  { item, leadingSeparator }: List,
  least: number,
  operands: readonly Traits[],
  spec: NodeSpec,
): Node {
  item.openEnd?.([item, item]);
  const parts = [...operands, least ? item : choice([item, NOTHING])];
  const min = operands.reduce((sum, operand) => sum + operand.min, least * item.min);
  return sequence(parts, {
    min,
    fixedWidth: false,
    weight: item.weight + 2,
    needsValue: true,
    mayChangeValue: item.mayChangeValue,
    earlyExit: false,
    encoding: item.encoding,
    alignment: item.alignment,
    leadingBytes: LEAF.leadingBytes,
    firstBytes: LEAF.firstBytes,
    ...(leadingSeparator && { leadingTexts: min ? LEAF.leadingTexts : NOTHING.leadingTexts }),
    ...spec,
  });
}

/** The `Env` inside a list: with no separator, what follows an item may be the start of the next. */
export function listEnv({ item, separator }: List, env: Env): Env {
  if (separator || !item.asksWhatFollows) return env;
  const next = { ...item, isLineEnd: false, leadingTexts: () => [...item.leadingTexts(), ""] };
  const inside = item.asksWhatFollows.inRow(env, [LEAF, next], 0, false);
  return envWith(inside, { followedByValue: inside.followedByValue || env.followedByValue });
}

/** Reads or writes item `index`, with the separator before it. */
export type ItemStep = (s: Cursor, scope: Scope, index: number, value?: unknown) => unknown;

function hasScope({ item, usesScope }: List): boolean {
  return usesScope || !!needsScope(dependenciesOf(item));
}

/** Gives the scope that a list's `items` share, from the one that the list stands in. */
export function itemScopeOf(list: List): (ctx: Scope, items: ArrayLike<unknown>) => Scope {
  return hasScope(list) ? itemsScope : (ctx) => ctx;
}

/** Whether a build keeps each item as written, for `$previous`. One that is not cautious hopes that nothing asks. */
export function keepsWritten(list: List, env: Env): boolean {
  return env.cautious && list.item.mayChangeValue && hasScope(list);
}

/** `itemScopeOf` for building from the `supplied` items. */
export function writtenScopeOf(
  list: List,
  env: Env,
): (s: Cursor, ctx: Scope, supplied: ArrayLike<unknown>) => Scope {
  if (!hasScope(list)) return (_, ctx) => ctx;
  return (s, ctx, supplied) => itemsScope(ctx, !list.item.mayChangeValue ? supplied : env.cautious ? [] : s);
}

export function itemStepOf(list: List, outer: Env, building: boolean): ItemStep {
  const { item, separator, leadingSeparator } = list;
  const keeps = building && keepsWritten(list, outer);
  const env = keeps ? envWith(outer, { returnWritten: true }) : outer;
  const bind: typeof writerOf = building ? writerOf : readerOf;
  const bare = bind(audited(item, env, FIELD), withTerminator(env, separator));
  const run: Writer = env.hook?.(bare as Reader, item, ITEM) ?? bare;
  const first = leadingSeparator && bind(leadingSeparator, env);
  const between = separator === undefined ? undefined : bind(literal(separator), env);
  const [indexed, { defersWork }] = [hasScope(list), dependenciesOf(item)];
  return (s, scope, index, value) => {
    const gap = index ? between : s.separatorDue && first;
    if (gap && gap(s, scope, undefined) === FAIL) return s.within(index);
    if (indexed) scope[INDEX] = index;
    const { trail: up, nearMiss } = s;
    if (defersWork) s.trail = { key: index, up };
    const result = run(s, scope, value);
    s.trail = up;
    nearMissWithin(s, nearMiss, index);
    if (result === FAIL) return s.within(index);
    if (first) s.separatorDue = true;
    if (keeps) (scope[LIST] as unknown[])[index] = result instanceof Pending ? value : result;
    return result;
  };
}

/** `itemStepOf` in generated code. `after` is emitted in the item's scope and at its path. */
export function emitItem(
  g: CodeGenerator,
  list: List,
  env: Env,
  index: Code,
  items: Code,
  value?: Code,
  after?: (result: Code) => void,
): Code {
  const { item, separator, leadingSeparator } = list;
  return asItem(g, list, index, items, () => {
    const gap = (node: Node): unknown => g.child(node, env, value && g.js`undefined`);
    if (separator) g.if(g.js`${index} > 0`, () => gap(literal(separator)));
    if (leadingSeparator) g.if(g.js`${index} === 0 && s.separatorDue`, () => gap(leadingSeparator));
    const result = g.child(audited(item, env, FIELD), withTerminator(env, separator), value);
    if (leadingSeparator) g.line`s.separatorDue = true;`;
    after?.(result);
    return result;
  });
}

/** Whether the items just follow one another, so that a loop can do without an `ItemStep`. */
export function isSimpleList(list: List, env: Env): boolean {
  const { item, separator, leadingSeparator } = list;
  return (
    !separator &&
    !leadingSeparator &&
    !dependenciesOf(item).defersWork &&
    !hasScope(list) &&
    !env.hook &&
    !env.readBack
  );
}

/** Adds up the size of `count` items. */
export function itemsSize(
  { item, separator, leadingSeparator }: List,
  count: number,
  cursor: Cursor,
  ctx: Scope,
  env: Env,
): unknown {
  const s = cursor as SizeCursor;
  const between = separator === undefined ? undefined : literal(separator);
  for (let i = 0; i < count; i++) {
    const { pos, trailingSize } = s;
    (i ? between : s.separatorDue ? leadingSeparator : undefined)?.size(s, ctx, env);
    if (item.size(s, ctx, env) === FAIL) return s.within(i);
    s.separatorDue = true;
    // Only position can make one item's size differ from the last one's.
    if (i > 0 && !dependenciesOf(item).defersWork) {
      s.pos += (s.pos - pos) * (count - i - 1);
      s.trailingSize += (s.trailingSize - trailingSize) * (count - i - 1);
      break;
    }
  }
  return undefined;
}
