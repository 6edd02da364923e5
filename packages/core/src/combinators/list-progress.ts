import { FAIL, type Fail } from "../base/failure.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import { dependenciesOf } from "../engine/dependencies.ts";
import type { Env } from "../engine/env.ts";
import type { ItemRun, RunCursor } from "../engine/item-run.ts";
import { tasksAround } from "../struct/tasks.ts";
import { itemStepOf, type List } from "./list.ts";

/** The run of a list that ends only by its count, or at an item that fails. */
export function runOf(list: List, env: Env): ItemRun | undefined {
  if (!env.binder || list.item.spareBytes) return undefined;
  return { parts: [list.item], env, stepIn: (inPage) => itemStepOf(list, inPage, false) };
}

/** A list that is being read from a stream. It starts with the items that it had when the bytes last ran out. */
export class ListProgress {
  readonly items: unknown[];
  readonly #start: number;
  readonly #steps: number;
  readonly #tasks: number;

  /** `ctx` is given if an item may leave work with a struct around the list. */
  constructor(
    s: Cursor,
    readonly list: List,
    readonly ctx: Scope | undefined,
  ) {
    this.#start = s.pos;
    // The step makes each visit to a list unlike every other.
    this.#steps = --s.steps;
    this.#tasks = tasksAround(ctx);
    const before = s.progress?.resume(s, list);
    this.items = (before?.value as unknown[] | undefined) ?? [];
    if (!before) return;
    s.pos = before.pos;
    if (list.leadingSeparator) s.separatorDue = true;
  }

  /** Passes on the failure of the item that started with the cursor in this state. */
  fail(s: Cursor, pos: number, steps: number, reach: number): Fail {
    if (s.failure.awaitsInput && this.#canNote()) this.#note(s, pos, steps, reach);
    return FAIL;
  }

  /** Between items, under `parseFrom`: takes those that lie wholly in the page, up to `max`. True if there were any. */
  takeRun(s: Cursor, scope: Scope, run: ItemRun | undefined, max: number): boolean {
    const count = this.items.length;
    if (!run || !s.load || !this.#canNote()) return false;
    (s as RunCursor).readRun(run, scope, this.items, max);
    if (this.items.length === count) return false;
    this.#note(s, s.pos, s.steps, s.reach);
    return true;
  }

  /** An item that left work with an outer struct must be read again, to leave it again. */
  #canNote(): boolean {
    return this.items.length > 0 && tasksAround(this.ctx) === this.#tasks;
  }

  #note(s: Cursor, pos: number, steps: number, reach: number): void {
    s.progress?.suspend(s, this.list, this.#start, this.#steps, { pos, steps, reach, value: this.items });
  }
}

/** Gives the progress of a list, if it is being read from a stream or a source. Within one page it keeps none. */
export function progressOf(list: List): (s: Cursor, ctx: Scope) => ListProgress | undefined {
  const { defersWork } = dependenciesOf(list.item);
  return (s, ctx) =>
    s.progress && (s.load || !s.source) ? new ListProgress(s, list, defersWork && ctx) : undefined;
}

/**
 * `progressOf` in generated code, where `wanted` holds; it then sets `items`. Gives what is to be emitted at the start
 * of each item, which in turn gives what is to be emitted where that fails.
 */
export function emitProgress(
  g: CodeGenerator,
  list: List,
  items: Code,
  wanted: Code | true,
): () => () => void {
  const progress = g.local("progress");
  g.if(g.js`s.progress !== undefined && s.source === undefined && ${wanted}`, () => {
    const scope = g.knows(list, "leaves work") ? g.scope() : undefined;
    g.line`s.pos = pos; ${progress} = new ${ListProgress}(s, ${list}, ${scope}); ${items} = ${progress}.items; pos = s.pos;`;
  });
  return () => {
    const since = g.clock;
    const before = [
      g.local("itemStart", g.js`pos`),
      g.local("steps", g.js`s.steps`),
      g.local("reach", g.js`s.reach`),
    ];
    return () => {
      if (g.order.lastEffect >= since) g.learn(list, "leaves work");
      g.line`${progress}?.fail(s, ${g.list(before)});`;
    };
  };
}
