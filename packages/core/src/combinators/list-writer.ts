import { FAIL, type Fail } from "../base/failure.ts";
import { writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { shouldCompile } from "../engine/configure.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import { type Env, envWith } from "../engine/env.ts";
import { Pending } from "../struct/pending.ts";
import { emitItem, isSimpleList, itemStepOf, keepsWritten, type List, writtenScopeOf } from "./list.ts";

/** The items to build from. */
export function itemsOf(s: Cursor, value: unknown): ArrayLike<unknown> | Fail {
  const usable = Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
  return usable ? (value as ArrayLike<unknown>) : s.refuse("an array", value);
}

/** `itemsOf` in generated code; gives how many there are. */
export function emitItemCount(g: CodeGenerator, value: Code): Code {
  g.if(g.js`!Array.isArray(${value})`, () => g.call(g.js`${itemsOf}(s, ${value})`));
  return g.local("count", g.js`${value}.length`);
}

export interface ItemRules {
  /** From this index on, only its bytes show an item to be there. */
  uncounted: number | undefined;
  /** Is shown each item as written, whether it is the final one, and where the list starts. Anything true is a failure. */
  inspect?(s: Cursor, scope: Scope, item: unknown, isFinal: boolean, start: number): unknown;
  /** Is shown the index of each item that has been written, and where it starts. May give `FAIL`. */
  checkOutput?(s: Cursor, scope: Scope, index: number, itemStart: number): unknown;
}

function invisibleItem(s: Cursor): Fail {
  return s.fail("length", "this item takes no space, so it would not be read back");
}

const LONG_LIST = 512;

/** Writes every item. */
export function itemsWriter(
  list: List,
  outer: Env,
  rules: ItemRules,
): (s: Cursor, ctx: Scope, items: ArrayLike<unknown>) => unknown {
  const { uncounted = Number.POSITIVE_INFINITY, inspect, checkOutput } = rules;
  const env = inspect ? envWith(outer, { returnWritten: true }) : outer;
  const [usual, scopeIn] = [itemStepOf(list, env, true), writtenScopeOf(list, env)];
  const returns = outer.returnWritten && list.item.mayChangeValue;
  const write =
    isSimpleList(list, env) &&
    !returns &&
    !inspect &&
    !checkOutput &&
    list.item.min > 0 &&
    writerOf(list.item, env);
  return (s, ctx, items) => {
    // A build cannot tell beforehand how much work it is, but a long list can.
    const busy = items.length >= LONG_LIST && !env.compiled && shouldCompile(items.length);
    if (write && !busy) {
      for (let i = 0; i < items.length; i++) if (write(s, ctx, items[i]) === FAIL) return s.within(i);
      return items;
    }
    const step = busy ? itemStepOf(list, envWith(env, { compiled: true }), true) : usual;
    const [scope, start] = [scopeIn(s, ctx, items), s.pos];
    const result: unknown[] | undefined = returns ? [] : undefined;
    for (let i = 0; i < items.length; i++) {
      const { pos } = s;
      const written = step(s, scope, i, items[i]);
      if (written === FAIL) return FAIL;
      if (i >= uncounted && s.pos === pos && !(list.separator && items.length > 1))
        return invisibleItem(s) && s.within(i);
      const item = written instanceof Pending ? items[i] : written;
      if (checkOutput?.(s, scope, i, pos) === FAIL) return s.within(i);
      if (inspect?.(s, scope, item, i === items.length - 1, start)) return s.within(i);
      result?.push(item);
    }
    return result ?? items;
  };
}

/** A fixed count up to this of numbers is written out, with no loop. */
const SHORT_LIST = 8;

/** The indexes of a list that needs no loop. */
export function unrolledIndexes(
  g: CodeGenerator,
  { item }: List,
  count: Code | number | undefined,
): Code[] | undefined {
  const short = g.hasRoom && !g.bits && item.number && typeof count === "number" && count <= SHORT_LIST;
  return short ? Array.from({ length: count }, (_, i) => g.js`${i}`) : undefined;
}

/** `ItemRules` in generated code. `since` is when the item started. */
export interface EmittedItemRules {
  uncounted: number | undefined;
  inspect?(item: Code, index: Code): void;
  checkOutput?(index: Code, itemStart: Code, since: number): void;
}

/** `itemsWriter` in generated code. */
export function emitItemsWrite(
  g: CodeGenerator,
  list: List,
  outer: Env,
  items: Code,
  count: Code | number,
  { uncounted, inspect, checkOutput }: EmittedItemRules,
): Code {
  const { item, separator } = list;
  const keeps = (outer.returnWritten && item.mayChangeValue) || keepsWritten(list, outer);
  const env = inspect || keeps ? envWith(outer, { returnWritten: true }) : outer;
  const result = keeps ? g.local("written", g.js`[]`) : undefined;
  const soFar = result ?? (item.mayChangeValue ? g.js`s` : items);
  const emitOne = (index: Code): void => {
    const [given, start] = [g.local("item", g.js`${items}[${index}]`), g.local("itemStart", g.js`pos`)];
    const since = g.clock;
    emitItem(g, list, env, index, soFar, given, (written) => {
      if (uncounted !== undefined && !item.min)
        g.failIf(
          g.js`pos === ${start} && ${index} >= ${uncounted} && ${!separator || g.js`${count} === 1`}`,
          g.js`${invisibleItem}(s)`,
        );
      checkOutput?.(index, start, since);
      if (!inspect && !result) return;
      const shown = item.mayBePending
        ? g.local("item", g.js`${written} instanceof ${Pending} ? ${given} : ${written}`)
        : written;
      inspect?.(shown, index);
      if (result) g.line`${result}.push(${shown});`;
    });
  };
  const [indexes, index] = [unrolledIndexes(g, list, count), g.name("index")];
  if (indexes) indexes.forEach(emitOne);
  else g.enclose(g.js`for (let ${index} = 0; ${index} < ${count}; ${index}++)`, () => emitOne(index));
  return result ?? items;
}
