import { nearMissWithin } from "../engine/near-miss.ts";
import { needRest } from "../engine/region.ts";

// Reading as many items as a length says, or as there are up to the end.

import { fixedSize } from "../backpatch/fixed-size.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { plural } from "../base/show.ts";
import { attempting, MISS } from "../engine/attempt.ts";
import { readerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Reader, Writer } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { emitStep } from "../engine/nested.ts";
import type { Node } from "../engine/node.ts";
import { passSpare } from "../engine/region.ts";
import type { LengthNode } from "../references/length.ts";
import { emitItem, isSimpleList, itemScopeOf, itemStepOf, type List } from "./list.ts";
import { emitProgress, progressOf, runOf } from "./list-progress.ts";
import { unrolledIndexes } from "./list-writer.ts";
import { emitStalls, stalls } from "./stalls.ts";

/** In a stream, a list of this many items goes on from where it ran dry. */
const LONG = 32;

/** Holds a count against the bytes and the steps that are left, before anything is allocated. */
function admit(s: Cursor, count: number, min: number): Fail | undefined {
  const left = s.end - s.pos;
  if (count * min > left) {
    const { unit } = s;
    const problem = (): string =>
      `expected ${plural(count, "item")} of at least ${plural(min, unit)}, found ${plural(left, unit)}`;
    return s.needMoreInput(count * min - left, problem);
  }
  // Under `parseFrom` the steps grow with the bytes that are loaded, and each item takes its own.
  if (!s.load || !min) s.steps -= count;
  return s.steps < 0 || count >= 2 ** 32 ? s.exceed("steps") : undefined;
}

/** Whether a list touches just about all its bytes, so that `parseFrom` may as well load them at once. */
function isPacked({ item }: List): boolean {
  return item.fixedWidth && item.min <= 4096;
}

/** The least that an item takes, in the unit in force. */
export function leastSize(item: Node, env: Env): number {
  return (env.bits && item.fixedWidth && fixedSize(item, env)) || item.min;
}

export function countedReader(list: List, length: LengthNode, env: Env): Reader {
  const [readLength, step] = [readerOf(length, env), itemStepOf(list, env, false)];
  const [scopeIn, progressIn, run] = [itemScopeOf(list), progressOf(list), runOf(list, env)];
  const min = leastSize(list.item, env);
  const read = isSimpleList(list, env) && readerOf(list.item, env);
  return (s, ctx) => {
    const count = readLength(s, ctx) as number | Fail;
    if (count === FAIL || (count > 0 && admit(s, count, min))) return FAIL;
    if (s.load && isPacked(list) && s.load(s.pos, s.pos + count * min) === FAIL) return FAIL;
    const progress = count >= LONG && (s.load || !list.item.fixedWidth) ? progressIn(s, ctx) : undefined;
    const items = progress?.items ?? new Array(count);
    if (read && !progress) {
      for (let index = 0; index < count; index++) {
        const { nearMiss } = s;
        const item = read(s, ctx);
        nearMissWithin(s, nearMiss, index);
        if (item === FAIL) return s.within(index);
        items[index] = item;
      }
      return items;
    }
    const scope = scopeIn(ctx, items);
    for (let index = progress ? items.length : 0; index < count; index++) {
      if (progress?.takeRun(s, scope, run, count - 1)) index = items.length;
      const { pos, steps, reach } = s;
      const item = step(s, scope, index);
      if (item === FAIL) return progress?.fail(s, pos, steps, reach) ?? FAIL;
      items[index] = item;
    }
    return items;
  };
}

export function emitCounted(g: CodeGenerator, list: List, length: LengthNode, env: Env): Code {
  const { item, separator, leadingSeparator } = list;
  const [count, min] = [g.child(length, env), leastSize(item, env)];
  const short = g.js`${g.hasRoom && !env.bits ? false : g.js`${count} * ${min} > s.end - pos`} || ${count} > s.steps`;
  g.failIf(g.js`${count} > 0 && (${short} || ${count} > 0xffffffff)`, g.js`${admit}(s, ${count}, ${min})`);
  g.line`s.steps -= ${count};`;
  return g.with({ hasRoom: item.fixedWidth && !separator && !leadingSeparator }, () => {
    const indexes = unrolledIndexes(g, list, length.fixed);
    if (indexes)
      return g.value(
        g.js`[${g.list(indexes.map((index) => emitItem(g, list, env, index, g.js`undefined`)))}]`,
      );
    const [items, index] = [g.value(), g.name("index")];
    const resumable = !item.fixedWidth && (length.fixed ?? LONG) >= LONG;
    const atItem = resumable ? emitProgress(g, list, items, g.js`${count} >= ${LONG}`) : undefined;
    const first = g.local("first", g.js`${items} === undefined ? 0 : ${items}.length`);
    g.line`${items} ??= new Array(${count});`;
    g.enclose(g.js`for (let ${index} = ${first}; ${index} < ${count}; ${index}++)`, () => {
      const read = (): void => g.line`${items}[${index}] = ${emitItem(g, list, env, index, items)};`;
      const suspend = atItem?.();
      if (!suspend) return read();
      g.catching(read, () => {
        suspend();
        g.line`${g.fail()}`;
      });
    });
    return items;
  });
}

/** Reads the items that fit into the last few bits of a stream, which may as well be spare. */
function lastItemsReader(list: List, env: Env): Writer {
  const [attempt, scopeIn] = [
    attempting(itemStepOf(list, env, false) as Writer, list.item, env),
    itemScopeOf(list),
  ];
  return (s, ctx, given) => {
    const items = given as unknown[];
    const scope = scopeIn(ctx, items);
    while (s.pos < s.end) {
      const { pos, noted } = s;
      const item = attempt(s, scope, items.length);
      if (item === FAIL) return FAIL;
      if (item === MISS || s.pos === pos) {
        s.noted = noted;
        break;
      }
      items.push(item);
    }
    return items;
  };
}

export function toEndReader(list: List, env: Env): Reader {
  const [spare, readLast] = env.bits ? [7, lastItemsReader(list, env)] : [0];
  const [step, scopeIn, progressIn] = [itemStepOf(list, env, false), itemScopeOf(list), progressOf(list)];
  const run = runOf(list, env);
  return (s, ctx) => {
    if (s.open) return needRest(s);
    if (s.load && isPacked(list) && s.load(s.pos, s.end) === FAIL) return FAIL;
    const progress = s.load && progressIn(s, ctx);
    const items = progress?.items ?? [];
    const scope = scopeIn(ctx, items);
    while (s.pos + spare < s.end) {
      if (progress?.takeRun(s, scope, run, Number.POSITIVE_INFINITY) && s.pos >= s.end) break;
      const { pos, steps, reach } = s;
      if (list.item.spareBytes && passSpare(s, pos, list.item.spareBytes)) break;
      const item = --s.steps < 0 ? s.exceed("steps") : step(s, scope, items.length);
      if (item === FAIL) return progress?.fail(s, pos, steps, reach) ?? FAIL;
      if (s.pos <= pos && stalls(s, list, items, pos)) return FAIL;
      items.push(item);
    }
    return readLast ? readLast(s, ctx, items) : items;
  };
}

export function emitToEnd(g: CodeGenerator, list: List, env: Env): Code {
  g.failIf(g.js`s.open`, g.js`s.needMoreInput()`);
  const items = g.value(g.js`[]`);
  g.enclose(env.bits ? g.js`while (pos + 7 < s.end)` : g.js`while (pos < s.end)`, () => {
    if (list.item.spareBytes)
      g.line`if (${passSpare}(s, pos, ${list.item.spareBytes})) { pos = s.pos; break; }`;
    emitStep(g);
    const [start, index] = [g.local("itemStart", g.js`pos`), g.local("index", g.js`${items}.length`)];
    const item = g.local("item", emitItem(g, list, env, index, items));
    if (!list.item.fixedWidth || !list.item.min) emitStalls(g, list, items, start);
    g.line`${items}.push(${item});`;
  });
  if (env.bits) g.if(g.js`pos < s.end`, () => g.callNode(list.item, lastItemsReader(list, env), items));
  return items;
}
