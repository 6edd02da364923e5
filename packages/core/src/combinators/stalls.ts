import type { Fail } from "../base/failure.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor } from "../engine/cursor.ts";
import type { List } from "./list.ts";

/** For the items of a list: each position that one has gone back to, and which item that was. */
const returns = /* @__PURE__ */ new WeakMap<unknown[], Map<number, number>>();

/**
 * Fails if a list would never end, given that the item after `items` has not moved on from its `start`. Pointers may
 * lead backwards, but any loop does so to the same place twice.
 */
export function stalls(s: Cursor, { separator }: List, items: unknown[], start: number): Fail | undefined {
  const index = items.length;
  if (s.pos === start) {
    if (separator && !index) return undefined;
    s.fail("length", "this item takes no space, so the array would never reach the end");
    return s.within(index);
  }
  const position = s.pos - s.origin;
  const seen = returns.get(items) ?? new Map<number, number>();
  const earlier = seen.get(position) ?? index;
  returns.set(items, seen.set(position, earlier));
  if (earlier === index) return undefined;
  s.fail("length", `this item ends where item ${earlier} did, so the pointers form a loop`, start);
  return s.within(index);
}

/** `stalls` in generated code. */
export function emitStalls(g: CodeGenerator, list: List, items: Code, start: Code): void {
  g.if(g.js`pos <= ${start}`, () => g.call(g.js`${stalls}(s, ${list}, ${items}, ${start})`));
}
