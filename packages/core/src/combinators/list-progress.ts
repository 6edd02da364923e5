import { FAIL, type Fail } from "../base/failure.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import { dependenciesOf } from "../engine/dependencies.ts";
import { tasksAround } from "../struct/tasks.ts";
import type { List } from "./list.ts";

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
    // An item that left work with an outer struct must be read again, to leave it again.
    if (s.failure.awaitsInput && this.items.length && tasksAround(this.ctx) === this.#tasks)
      s.progress?.suspend(s, this.list, this.#start, this.#steps, { pos, steps, reach, value: this.items });
    return FAIL;
  }
}

/** Gives the progress of a list, if it is being read from a stream. */
export function progressOf(list: List): (s: Cursor, ctx: Scope) => ListProgress | undefined {
  const { defersWork } = dependenciesOf(list.item);
  return (s, ctx) => s.progress && new ListProgress(s, list, defersWork && ctx);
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
  g.if(g.js`s.progress !== undefined && ${wanted}`, () => {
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
