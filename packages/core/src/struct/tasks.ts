import { FAIL, type Fail } from "../base/failure.ts";
import { pathOf, type Trail } from "../base/trail.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import { type StructScope, structOf, TASKS, type Task, UP } from "./scope.ts";

/** The turns of tasks. Lengths, which close last first, are at minus their position. */
export const CHECKSUMS = 1;
export const CHECKS = 2;

/** Leaves a task for the end of the struct that `scope` belongs to. */
export function defer(s: Cursor, scope: Scope, task: Task): void {
  const owner = structOf(scope);
  if (owner[TASKS]) owner[TASKS].push(task);
  else owner[TASKS] = [task];
  s.undo?.push(() => owner[TASKS]?.pop());
}

export function runTasks(s: Cursor, tasks: Task[]): Fail | undefined {
  // For the usual few, this is many times as fast as `sort`.
  if (tasks.length > 8) tasks.sort((a, b) => a.turn - b.turn);
  for (let i = 1; i < tasks.length; i++) {
    const task = tasks[i];
    let j = i;
    for (; j > 0 && tasks[j - 1].turn > task.turn; j--) tasks[j] = tasks[j - 1];
    tasks[j] = task;
  }
  for (const task of tasks) if (task.run(s) === FAIL) return FAIL;
  return undefined;
}

/** How many tasks the structs around a point have. */
export function tasksAround(ctx: Scope | undefined): number {
  const scope = ctx as StructScope | undefined;
  return scope ? (scope[TASKS]?.length ?? 0) + tasksAround(scope[UP]) : 0;
}

/** Gives the recorded failure the path at which its work was put off. */
export function failAt(s: Cursor, trail: Trail | undefined): Fail {
  s.failure.path ??= [...pathOf(trail), ...[...s.failure.keys].reverse()];
  return FAIL;
}
