import { sameBytes } from "../base/byte-search.ts";
import type { Fail } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import type { Trail } from "../base/trail.ts";
import type { Bracket } from "../engine/bracket.ts";
import { bracketed } from "../engine/bracket.ts";
import type { Cursor, Scope, Writer } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { envWith } from "../engine/env.ts";
import { nested } from "../engine/nested.ts";
import type { Node } from "../engine/node.ts";
import { wrapper } from "../engine/node.ts";
import { failAt } from "../struct/tasks.ts";
import type { LastStep } from "./placer.ts";
import { placerOf } from "./placer.ts";
import { TargetQueue } from "./target-queue.ts";

/** The footers of one region or layout. Each is a queue of one target. */
export class Footers implements LastStep {
  readonly #queues: [queue: TargetQueue, trail: Trail | undefined][] = [];

  /** Writes a footer, which is kept until the rest is there. */
  write(s: Cursor, ctx: Scope, write: Writer, value: unknown): unknown {
    const placer = placerOf(s);
    const queue = new TargetQueue(s, placer.ledger);
    queue.positionsMatter = false;
    const target = placer.enqueue(s, false, undefined, queue);
    this.#queues.push([queue, s.trail]);
    s.undo?.push(() => this.#queues.pop());
    placer.enter(s, target);
    const written = nested(s, ctx, write, value);
    if (written === FAIL) placer.leave(s, target);
    else placer.keep(s, target);
    return written;
  }

  /** They all end at the end, so the longest is written, and the others must agree with it. */
  finish(s: Cursor): Fail | undefined {
    const sizeOf = ([queue]: [TargetQueue, unknown]): number => queue.targets[0].size;
    const [longest, ...others] = [...this.#queues].sort((a, b) => sizeOf(b) - sizeOf(a));
    if (longest && placerOf(s).flush(s, longest[0])) return FAIL;
    for (const other of others) {
      const [end, start] = [s.pos, s.pos - sizeOf(other)];
      const before = s.bytes.slice(start, end);
      s.pos = start;
      placerOf(s).flush(s, other[0]);
      if (sameBytes(before, s.bytes.subarray(start, end))) continue;
      s.fail("overlap", "another fromEnd has other bytes here", start);
      return failAt(s, other[1]);
    }
    return undefined;
  }
}

/** A region that has footers. */
export interface FooterRegion {
  readonly start: number;
  readonly end: number;
  /** Parsing: where the longest footer starts. */
  footerAt: number;
  readonly footers: Footers | undefined;
  readonly outer: object | undefined;
}

function enterRegion(s: Cursor): FooterRegion {
  const { pos: start, end, footerRegion: outer } = s;
  const region = {
    start,
    end,
    footerAt: end,
    footers: s.mode === "build" ? new Footers() : undefined,
    outer,
  };
  s.footerRegion = region;
  return region;
}

const REGION: Bracket<FooterRegion> = {
  enter: enterRegion,
  leave(s, { footers, footerAt, end, outer }) {
    s.footerRegion = outer;
    if (!footers && s.pos >= footerAt) s.pos = end;
    return footers?.finish(s);
  },
  abandon(s, { footers, outer }) {
    s.footerRegion = outer;
    // A `stopIf` travels as a failure, and the output goes on after it.
    if (s.failure.code === "stop") footers?.finish(s);
  },
};

const owners: WeakMap<object, Node> = /* @__PURE__ */ new WeakMap();

/** The value of the trait `footer`. */
export function withFooters<N extends object>(given: N): N {
  const content = given as Node;
  const inside = (env: Env): Env => envWith(env, { footers: "owned" });
  const owner =
    owners.get(content) ??
    wrapper(content, {
      ...bracketed(content, { read: () => REGION, write: () => REGION, inside }),
      footer: undefined,
    });
  owners.set(content, owner);
  // The owner is bound in the same `Env`, and must not get one in turn for what a `lazy` in it has.
  owners.set(owner, owner);
  return owner as N;
}
