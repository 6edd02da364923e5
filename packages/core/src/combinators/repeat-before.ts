import { FAIL } from "../base/failure.ts";
import { attempting, MISS } from "../engine/attempt.ts";
import type { Role } from "../engine/audit-notes.ts";
import { readerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Reader, Scope, Writer } from "../engine/cursor.ts";
import { needsScope } from "../engine/dependencies.ts";
import type { Env } from "../engine/env.ts";
import { unaudited, unhooked } from "../engine/env.ts";
import type { ItemRun } from "../engine/item-run.ts";
import { emitStep } from "../engine/nested.ts";
import type { Node } from "../engine/node.ts";
import { cursorOnOutput } from "../engine/output-cursor.ts";
import { passSpare } from "../engine/region.ts";
import type { Traits } from "../engine/traits.ts";
import { markUsed } from "../engine/units.ts";
import { literal } from "../struct/literal.ts";
import { asItem } from "../struct/locals.ts";
import { INDEX } from "../struct/scope.ts";
import { SCOPING } from "../struct/scoping.ts";
import type { List } from "./list.ts";
import { emitItem, itemScopeOf, itemStepOf } from "./list.ts";
import { emitProgress, progressOf, runOf } from "./list-progress.ts";
import type { EmittedItemRules, ItemRules } from "./list-writer.ts";
import { emitMapper } from "./mapper.ts";
import type { RepeatRule } from "./repeat-reader.ts";
import { tooFew, wasCut } from "./repeat-reader.ts";
import { emitStalls, stalls } from "./stalls.ts";

// Lists that end where something else starts, or at the end.

/** Whether the list ends at the cursor, before item `index`; may give `FAIL`. The cursor stays. */
type EndTest = (s: Cursor, scope: Scope, index: unknown) => unknown;

/** `before` may stand right after the last item, or after one more separator. */
function endTestOf({ item, separator, leadingSeparator }: List, before: Node, outer: Env): EndTest {
  const env = unhooked(unaudited(outer));
  const attemptOf = (node: Node): Writer => attempting(readerOf(node, env), node, env);
  const match = attemptOf(before);
  const [between, first] = [
    separator && attemptOf(literal(separator)),
    leadingSeparator && attemptOf(leadingSeparator),
  ];
  return (s, scope, index) => {
    const { pos, reach, separatorDue } = s;
    if (pos >= s.end) return !s.open || s.needMoreInput();
    let found = match(s, scope, undefined);
    const gap = index ? between : separatorDue && first;
    if (found === MISS && gap) {
      found = gap(s, scope, undefined);
      if (found !== MISS && found !== FAIL) found = match(s, scope, undefined);
    }
    if (found === FAIL) return FAIL;
    [s.pos, s.reach, s.separatorDue] = [pos, reach, separatorDue];
    return found !== MISS || (!!item.spareBytes && passSpare(s, pos, item.spareBytes));
  };
}

/** Reads an item that may be cut short, or may be just the spare bits of the last byte. Then it gives `MISS`. */
function lastItemReader(list: List, partial: boolean, env: Env): Writer {
  const attempt = attempting(itemStepOf(list, env, false) as Writer, list.item, env);
  return (s, scope, index) => {
    const { pos, noted } = s;
    const mayBeSpare = !!s.bits && pos + 7 >= s.end;
    const item = attempt(s, scope, index);
    if (item === MISS) return mayBeSpare || (partial && wasCut(s, pos)) ? MISS : FAIL;
    if (item === FAIL || s.pos > pos || !mayBeSpare) return item;
    s.noted = noted;
    return MISS;
  };
}

/** The few bytes at which the list may end, where those are known. A separator in between is left to the full test. */
function endingBytes(list: List, before: Node, env: Env): readonly number[] | undefined {
  if (env.bits || list.separator || list.leadingSeparator || list.item.spareBytes) return undefined;
  const first = before.firstBytes(env);
  return first && first.length <= 4 ? first : undefined;
}

/** A run stops wherever the list may end. */
function runBefore(list: List, before: Node, env: Env): ItemRun | undefined {
  const run = runOf(list, env);
  return (
    run && {
      env,
      parts: [list.item, before],
      stepIn(inPage) {
        const [first, ends, step] = [
          endingBytes(list, before, inPage),
          endTestOf(list, before, inPage),
          run.stepIn(inPage),
        ];
        return (s, scope, index) => {
          if (list.usesScope) scope[INDEX] = index;
          const mayEnd = !first || first.includes(s.bytes[s.pos]);
          return mayEnd && ends(s, scope, index) ? FAIL : step(s, scope, index);
        };
      },
    }
  );
}

export function beforeReader(list: List, { min, max, partial, until, before }: RepeatRule, env: Env): Reader {
  const [ends, step] = [endTestOf(list, before as Node, env), itemStepOf(list, env, false)];
  const readLast = (partial || env.bits) && lastItemReader(list, partial, env);
  const [scopeIn, progressIn] = [itemScopeOf(list), progressOf(list)];
  const run = until ? undefined : runBefore(list, before as Node, env);
  return (s, ctx) => {
    const start = s.pos;
    const progress = progressIn(s, ctx);
    const items = progress?.items ?? [];
    const scope = scopeIn(ctx, items);
    for (let index = items.length; index < max; index++) {
      if (progress?.takeRun(s, scope, run, max - 1)) index = items.length;
      const { pos, steps, reach } = s;
      if (list.usesScope) scope[INDEX] = index;
      const ended = --s.steps < 0 ? s.exceed("steps") : ends(s, scope, index);
      const item = ended === FAIL ? FAIL : ended ? MISS : (readLast || step)(s, scope, index);
      if (item === FAIL) return progress?.fail(s, pos, steps, reach) ?? FAIL;
      if (item === MISS) break;
      if (s.pos <= pos && stalls(s, list, items, pos)) return FAIL;
      items.push(item);
      const isLast = until?.(s, scope, item, pos, env);
      if (isLast === FAIL) return s.within(index);
      if (isLast) break;
    }
    return items.length < min ? tooFew(s, min, items.length, start) : items;
  };
}

/** The test that `before` may match at a position. */
function emitMayEnd(g: CodeGenerator, list: List, before: Node, env: Env, position: Code): Code | true {
  const first = endingBytes(list, before, env);
  return (
    !first ||
    g.js`(${g.list([false, ...first.map((byte) => g.js`bytes[${position}] === ${byte}`)], g.js` || `)})`
  );
}

export function emitBeforeRead(g: CodeGenerator, list: List, rule: RepeatRule, env: Env): Code {
  const { min, max, partial, until } = rule;
  const before = rule.before as Node;
  const [start, items, label] = [g.local("start", g.js`pos`), g.value(g.js`[]`), g.name("items")];
  const atItem = emitProgress(g, list, items, true);
  const index = g.name("index");
  g.enclose(g.js`${label}: for (let ${index} = ${items}.length; ${index} < ${max}; ${index}++)`, () => {
    const [suspend, itemStart, item] = [atItem(), g.local("itemStart", g.js`pos`), g.local("item")];
    const callAsItem = (traits: Traits, run: Writer): Code =>
      asItem(g, rule, index, items, () =>
        g.with({ keys: g.keys.slice(0, -1) }, () => g.callNode(traits, run, index)),
      );
    const read = (): void => g.line`${item} = ${emitItem(g, list, env, index, items)};`;
    const readLast = (): void => {
      const traits = {
        ...list.item,
        usesContext: needsScope(list.item) ?? (list.usesScope ? SCOPING : undefined),
      };
      g.line`${item} = ${callAsItem(traits, lastItemReader(list, partial, env))}; if (${item} === ${MISS}) break ${label};`;
    };
    emitStep(g);
    g.catching(
      () => {
        g.if(
          g.js`pos >= s.end || ${emitMayEnd(g, list, before, env, g.js`pos`)}`,
          () => g.line`if (${callAsItem(before, endTestOf(list, before, env))}) break ${label};`,
        );
        g.if(partial || (!!env.bits && g.js`pos + 7 >= s.end`), readLast, read);
      },
      () => {
        suspend();
        g.line`${g.fail()}`;
      },
    );
    emitStalls(g, list, items, itemStart);
    g.line`${items}.push(${item});`;
    if (until)
      g.line`if (${asItem(g, until, index, items, () => emitMapper(g, until, item, itemStart))}) break;`;
  });
  if (min) g.failIf(g.js`${items}.length < ${min}`, g.js`${tooFew}(s, ${min}, ${items}.length, ${start})`);
  return items;
}

/** Of a list whose item may be matched by `before` together with what follows it. */
export const MAY_END_EARLY: Role = { doubt: ", as an item would be taken for the end of the list" };

/** Refuses an item that `before` would match. If only the bytes after it can tell, the build is read back. */
export function outputCheckOf(list: List, before: Node, env: Env): NonNullable<ItemRules["checkOutput"]> {
  const ends = endTestOf(list, before, env);
  return (s, scope, index, itemStart) => {
    if (markUsed(s, itemStart, s.pos, true)) return undefined;
    const output = cursorOnOutput(s, itemStart, true);
    output.separatorDue = true;
    const ended = ends(output, scope, index);
    s.inDoubt ||= ended === FAIL;
    return ended === true
      ? s.fail("delimiter", "the option before matches this item, so the list would end here", itemStart)
      : undefined;
  };
}

/** `outputCheckOf` in generated code. */
export function emittedOutputCheck(
  g: CodeGenerator,
  list: List,
  before: Node,
  env: Env,
): EmittedItemRules["checkOutput"] {
  return (index, itemStart, since) => {
    g.order.usesBytes(since);
    const mayEnd = g.order.lastPlaceholder >= since || emitMayEnd(g, list, before, env, itemStart);
    const scope = needsScope(before) ? g.scope() : g.js`ctx`;
    g.if(mayEnd, () =>
      g.call(g.js`${outputCheckOf(list, before, env)}(s, ${scope}, ${index}, ${itemStart})`),
    );
  };
}
