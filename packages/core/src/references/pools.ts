import type { AnyHole } from "../backpatch/hole.ts";
import { failAtOffset, holeAt } from "../backpatch/hole.ts";
import type { Fail } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import { descend } from "../base/own.ts";
import { show } from "../base/show.ts";
import type { Trail } from "../base/trail.ts";
import { pathOf } from "../base/trail.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import { positionOf } from "../engine/user-state.ts";
import type { StructScope } from "../struct/scope.ts";
import { NAMES, NO_GLOBALS, ownerOf, structOf, UP } from "../struct/scope.ts";
import { failAt } from "../struct/tasks.ts";
import type { LastStep, Placer } from "./placer.ts";
import { placerOf } from "./placer.ts";
import { TargetQueue } from "./target-queue.ts";

/** The targets that go to one pool under one of its names. */
interface Pool {
  name: string;
  queue: TargetQueue;
  /** Of the first pointer. */
  trail: Trail | undefined;
  offset: number;
  isWritten: boolean;
}

/** A pool that has been written, and the hole that it has, or would need if more targets came. */
interface Place {
  queues: readonly TargetQueue[];
  hole: AnyHole;
  isOpen: boolean;
}

/** The pools of one layout. Each is known by the scope of a struct around it, and its dotted name there. */
class Pools implements LastStep {
  readonly #byScope = new Map<Scope, Map<string, Pool>>();
  readonly #places: Place[] = [];

  constructor(readonly placer: Placer) {}

  #add(s: Cursor, scope: Scope, name: string, queue: TargetQueue): Pool {
    const pools = this.#byScope.get(scope) ?? new Map<string, Pool>();
    const pool = { name, queue, trail: s.trail, offset: s.pos - s.origin, isWritten: false };
    this.#byScope.set(scope, pools.set(name, pool));
    s.undo?.push(() => pools.delete(name));
    return pool;
  }

  queueOf(s: Cursor, scope: Scope, name: string): TargetQueue {
    return (
      this.#byScope.get(scope)?.get(name) ?? this.#add(s, scope, name, new TargetQueue(s, this.placer.ledger))
    ).queue;
  }

  /** Writes the pool at the cursor. If its pointers are still to come, that is a hole, which the next pass knows the size of. */
  write(s: Cursor, ctx: Scope): Fail | undefined {
    const names = namesOf(s, ctx);
    const earlier = names.flatMap(([scope, name]) => this.#byScope.get(scope)?.get(name)?.queue ?? []);
    const queues = earlier.length ? earlier : [new TargetQueue(s, this.placer.ledger)];
    const position = positionOf(s);
    if (!earlier.length) queues[0].next = position;
    const pools = names.map(
      ([scope, name]) => this.#byScope.get(scope)?.get(name) ?? this.#add(s, scope, name, queues[0]),
    );
    const hole = holeAt(s, undefined);
    const isOpen = !earlier.length || !!hole.known;
    for (const pool of pools) pool.isWritten = true;
    this.#places.push({ queues, hole, isOpen });
    s.undo?.push(() => {
      this.#places.pop();
      for (const pool of pools) pool.isWritten = false;
      for (const queue of queues) queue.placed = -1;
    });
    if (isOpen) return hole.open(s) ? undefined : FAIL;
    return this.#flush(s, queues);
  }

  #flush(s: Cursor, queues: readonly TargetQueue[]): Fail | undefined {
    return queues.some((queue) => this.placer.flush(s, queue)) ? FAIL : undefined;
  }

  finish(s: Cursor): Fail | undefined {
    for (const pools of this.#byScope.values()) {
      for (const { name, queue, trail, offset, isWritten } of pools.values()) {
        if (isWritten || !queue.targets.length) continue;
        s.fail(
          "name",
          `no pool ${show(name)} is written in the same output, origin or tunnel as this pointer`,
        );
        return failAtOffset(s, offset) && failAt(s, trail);
      }
    }
    for (const { queues, hole, isOpen } of this.#places.reverse()) {
      if (!isOpen && queues.every(({ placed, targets }) => placed === targets.length)) continue;
      if (hole.fill(s, NO_GLOBALS, () => this.#flush(s, queues), undefined) === FAIL || !hole.close(s, false))
        return FAIL;
    }
    return undefined;
  }
}

/** The names by which the structs around the field at the cursor know it, outermost first. */
function namesOf(s: Cursor, ctx: Scope): [scope: Scope, name: string][] {
  const path = pathOf(s.trail);
  const names: [Scope, string][] = [];
  let scope: StructScope | undefined = structOf(ctx);
  for (let i = path.length - 1; scope?.[NAMES].has(path[i] as string); i--, scope = scope[UP])
    names.unshift([scope, path.slice(i).join(".")]);
  return names;
}

export function poolsOf(s: Cursor): Pools {
  const placer = placerOf(s);
  placer.pools ??= new Pools(placer);
  return placer.pools as Pools;
}

/** Gives the queue of the pool that a name leads to. */
export function poolFinder(name: string): (s: Cursor, ctx: Scope) => TargetQueue {
  const path = name.split(".");
  const steps = path.splice(
    0,
    path.findIndex((key) => key !== "$parent" && key !== "$root"),
  );
  const rest = path.join(".");
  return (s, ctx) =>
    poolsOf(s).queueOf(s, ownerOf((descend(ctx, steps) as Scope | undefined) ?? NO_GLOBALS, path[0]), rest);
}
