import type { Node } from "../engine/node.ts";

// Reading as many items as match.

import { FAIL, type Fail } from "../base/failure.ts";
import { plural } from "../base/show.ts";
import { attempting, emitAttempt, emitMayMatch, MISS } from "../engine/attempt.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Reader, Writer } from "../engine/cursor.ts";
import { needsScope } from "../engine/dependencies.ts";
import type { Env } from "../engine/env.ts";
import { emitStep } from "../engine/nested.ts";
import { passSpare } from "../engine/region.ts";
import { literal } from "../struct/literal.ts";
import { asItem } from "../struct/locals.ts";
import { separatorSize } from "../struct/separator.ts";
import { emitItem, itemScopeOf, itemStepOf, type List } from "./list.ts";
import { emitProgress, progressOf, runOf } from "./list-progress.ts";
import { emitMapper, type Mapper } from "./mapper.ts";

export interface RepeatRule {
  min: number;
  max: number;
  partial: boolean;
  until: Mapper | undefined;
  before: Node | undefined;
}

/** Whether the item that was backed off from had begun at `start`, and was cut short by the end of the region. */
export function wasCut(s: Cursor, start: number): boolean {
  return (
    s.failure.code === "end-of-input" && s.failure.region === s.region && start + (s.bits ? 7 : 0) < s.end
  );
}

export function tooFew(s: Cursor, min: number, count: number, start: number): Fail {
  return s.refuse(`at least ${plural(min, "item")}`, count, "length", start);
}

function noLast(s: Cursor, max: number, start: number): Fail {
  return s.fail("length", `none of the ${plural(max, "item")} allowed is the last`, start);
}

/** The sizes of the separator between items, and of the one before the first. */
export function gapsOf({ separator, leadingSeparator }: List, env: Env): [between: number, first: number] {
  return [
    separatorSize(separator ? literal(separator) : undefined, env),
    separatorSize(leadingSeparator, env),
  ];
}

export function repeatReader(list: List, { min, max, partial, until }: RepeatRule, env: Env): Reader {
  const step = itemStepOf(list, env, false);
  const attempt = attempting(step as Writer, list.item, env);
  const [scopeIn, progressIn] = [itemScopeOf(list), progressOf(list)];
  const [between, first] = gapsOf(list, env);
  const run = until ? undefined : runOf(list, env);
  return (s, ctx) => {
    const { pos: start, noted: notedAtStart } = s;
    const progress = progressIn(s, ctx);
    const items = progress?.items ?? [];
    const scope = scopeIn(ctx, items);
    let index = items.length;
    for (; index < max; index++) {
      if (progress?.takeRun(s, scope, run, max - 1)) index = items.length;
      const { pos, steps, reach, noted } = s;
      if (--s.steps < 0) return s.exceed("steps");
      const required = until !== undefined || index < min;
      if (!required && list.item.spareBytes && passSpare(s, pos, list.item.spareBytes)) break;
      const gap = index ? between : s.separatorDue ? first : 0;
      const item = required ? step(s, scope, index) : attempt(s, scope, index);
      if (item === FAIL) return progress?.fail(s, pos, steps, reach) ?? FAIL;
      if (item === MISS && !partial && wasCut(s, pos + gap)) return FAIL;
      // An empty first item shows only by the separator after it.
      if (item === MISS || (!required && s.pos === pos && (index > 0 || !between))) {
        s.noted = noted;
        break;
      }
      items.push(item);
      const isLast = until?.(s, scope, item, pos, env);
      if (isLast === FAIL) return s.within(index);
      if (isLast) return index + 1 < min ? tooFew(s, min, index + 1, start) : items;
    }
    if (until) return noLast(s, max, start);
    if (s.pos !== start || index <= min) return items;
    s.noted = notedAtStart;
    return items.slice(0, min);
  };
}

export function emitRepeatRead(
  g: CodeGenerator,
  list: List,
  { min, max, partial, until }: RepeatRule,
  env: Env,
): Code {
  const [between, first] = gapsOf(list, env);
  const [start, items, label] = [g.local("start", g.js`pos`), g.value(g.js`[]`), g.name("items")];
  /** Gives the statement that takes back the notes from here on. */
  const noteMark = (): Code => (env.readBack ? g.js`s.noted = ${g.local("noted", g.js`s.noted`)}; ` : g.js``);
  const forgetAll = noteMark();
  const atItem = emitProgress(g, list, items, true);
  const index = g.local("index", g.js`${items}.length`);
  g.enclose(g.js`${label}: for (;; ${index}++)`, () => {
    if (max < Number.POSITIVE_INFINITY) {
      if (until) g.failIf(g.js`${index} >= ${max}`, g.js`${noLast}(s, ${max}, ${start})`);
      else g.line`if (${index} >= ${max}) break;`;
    }
    const [suspend, itemStart, item] = [atItem(), g.local("itemStart", g.js`pos`), g.local("item")];
    const forget = noteMark();
    emitStep(g);
    const body = (): void => g.line`${item} = ${emitItem(g, list, env, index, items)};`;
    if (until) {
      g.catching(body, () => {
        suspend();
        g.line`${g.fail()}`;
      });
      g.line`${items}.push(${item});`;
      g.if(
        asItem(g, until, index, items, () => emitMapper(g, until, item, itemStart)),
        () => {
          if (min > 1)
            g.failIf(g.js`${index} + 1 < ${min}`, g.js`${tooFew}(s, ${min}, ${index} + 1, ${start})`);
          g.line`break ${label};`;
        },
      );
      return;
    }
    if (list.item.spareBytes)
      g.line`if (${index} >= ${min} && ${passSpare}(s, pos, ${list.item.spareBytes})) { pos = s.pos; break; }`;
    // An attempt here could only run out of bytes, and its failure costs more than a short list.
    if (list.item.min && !between && !first && !env.bits && !needsScope(list.item) && !list.item.defersWork)
      g.line`if (pos >= s.end && ${index} >= ${min} && !s.open) break;`;
    const mayMatch = between || first || emitMayMatch(g, list.item, env);
    if (typeof mayMatch === "object") g.line`if (${index} >= ${min} && !${mayMatch}) break;`;
    const gap = g.local("gap", g.js`${index} > 0 ? ${between} : s.separatorDue ? ${first} : 0`);
    emitAttempt(g, list.item, env, {
      body,
      required: min ? g.js`${index} < ${min}` : undefined,
      onFatal: suspend,
      onMiss() {
        if (!partial) g.line`if (${wasCut}(s, pos + ${gap})) ${g.fail()}`;
        g.line`break ${label};`;
      },
    });
    g.line`if (pos === ${itemStart} && ${index} >= ${min} && ${!between || g.js`${index} > 0`}) { ${forget}break; }`;
    g.line`${items}.push(${item});`;
  });
  if (!until)
    g.line`if (pos === ${start} && ${index} > ${min}) { ${forgetAll}${items} = ${items}.slice(0, ${min}); }`;
  return items;
}
