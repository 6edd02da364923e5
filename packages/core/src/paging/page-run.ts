import { FAIL } from "../base/failure.ts";
import { BUSY, shouldCompile } from "../engine/configure.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import { envWith, factsIn } from "../engine/env.ts";
import type { ItemRun } from "../engine/item-run.ts";
import { tasksAround } from "../struct/tasks.ts";
import { tiesOf } from "./ties.ts";

type Step = ReturnType<ItemRun["stepIn"]>;

/** For each run: its plain and its generated step; or nothing, if its items cannot be read by themselves. */
const steps: WeakMap<ItemRun, Step[] | undefined> = /* @__PURE__ */ new WeakMap();

function stepOf(run: ItemRun, count: number): Step | undefined {
  if (!steps.has(run))
    steps.set(run, run.parts.some((part) => tiesOf(part, run.env).isPart) ? undefined : []);
  const [made, compiled] = [steps.get(run), !!shouldCompile(count)];
  if (!made) return undefined;
  made[+compiled] ??= run.stepIn(envWith(factsIn(run.env), { compiled }));
  return made[+compiled];
}

/**
 * Reads items with the cursor of a page, and leaves it after the last. It backs off from the first item that fails,
 * takes no space or leaves work with an outer struct. True if it has stopped short of the page's end, for the next page:
 * V8 drops an optimised reader each time that runs out of bytes at a new place.
 */
export function readRunInPage(t: Cursor, run: ItemRun, scope: Scope, items: unknown[], max: number): boolean {
  const [undo, tasks]: [(() => void)[], number] = [[], tasksAround(scope)];
  let step = stepOf(run, items.length);
  let longest = 0;
  const first = items.length;
  t.undo = undo;
  while (step && items.length < max && t.steps > 0) {
    const { pos, end, reach, separatorDue, nearMiss } = t;
    if (end - pos < longest && items.length - first >= BUSY && t.open && t.source?.missing) return true;
    if (pos >= end) break;
    t.steps--;
    const item = step(t, scope, items.length);
    if (
      item === FAIL ||
      t.failure?.awaitsInput ||
      t.pos <= pos ||
      (undo.length && tasksAround(scope) !== tasks)
    ) {
      while (undo.length) undo.pop()?.();
      Object.assign(t, { pos, end, reach, separatorDue, nearMiss });
      break;
    }
    longest = Math.max(longest, t.pos - pos);
    if (undo.length) undo.length = 0;
    if (items.push(item) === BUSY) step = stepOf(run, BUSY);
  }
  return false;
}
