import type { Failure } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import { plural } from "../base/show.ts";
import { readerOf } from "../engine/bind.ts";
import { configuration, shouldCompile } from "../engine/configure.ts";
import type { Cursor, Reader, Scope } from "../engine/cursor.ts";
import { dependenciesOf } from "../engine/dependencies.ts";
import type { Env } from "../engine/env.ts";
import { envWith, factsIn, newEnv } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { hasSlack, markSlack } from "../engine/region.ts";
import type { Dependencies } from "../engine/traits.ts";
import { tasksAround } from "../struct/tasks.ts";
import type { PagedCursor } from "./paged-cursor.ts";
import { NEEDS_ONE_PAGE } from "./paged-cursor.ts";
import type { Page } from "./pages.ts";
import { tiesOf } from "./ties.ts";
import type { Outcome, Visit } from "./visit-log.ts";

// Each codec is tried in the page at the cursor, with its usual reader. Only if it runs out of that page are its parts
// run one by one, each in the same way; and only a codec that looks at bytes has more of them loaded.

/** A leaf that cannot be satisfied is still given the rest of the input, to explain why, if that is no more than this. */
const MOST_FOR_AN_ERROR = 2 ** 20;

/** What a reader has not done, as it has run out of its page. */
const DRY: unique symbol = /* @__PURE__ */ Symbol("dry");

/** Whether it leaves the bytes to its children. A C struct does so too, though it cannot count in bits. */
function hasParts({ anyUnit, layout }: Node): boolean {
  return anyUnit || !!layout;
}

/** One codec in one `Env` of a paged parse. */
class PagedReader {
  readonly #parts: Reader | undefined;
  readonly #needs: Dependencies;
  /** What it does only running it shows, so a failure in a page may be for being in one. */
  readonly #isUnknown: boolean;
  #inPage: Reader | undefined;
  #work = 0;
  #version = -1;

  constructor(
    readonly node: Node,
    readonly env: Env,
    readonly mayCompile: boolean,
  ) {
    this.#parts = hasParts(node) ? node.read(env) : undefined;
    this.#needs = dependenciesOf(node);
    this.#isUnknown = this.#needs.references.some(({ tentative }) => tentative);
  }

  #readerFor(work: number): Reader {
    if (this.#version !== configuration.version) {
      this.#work += work;
      const compiled = this.mayCompile && shouldCompile(this.#work);
      if (compiled !== undefined) this.#version = configuration.version;
      this.#inPage = readerOf(this.node, envWith(factsIn(this.env), { compiled: !!compiled }));
    }
    return this.#inPage as Reader;
  }

  /** Gives the value, `FAIL`, or `DRY` with the failure that says how much is missing. */
  #tryPage(s: PagedCursor, ctx: Scope, page: Page | undefined, isLastResort: boolean): unknown {
    const t = s.enter(page);
    const undo: (() => void)[] | undefined = this.#needs.defersWork && [];
    const tasks = undo ? tasksAround(ctx) : 0;
    t.undo = undo;
    const value = this.#readerFor(1 + (this.#parts ? (t.end - t.pos) >>> 14 : 0))(t, ctx);
    s.steps = t.steps;
    const leftWork = !!undo && tasksAround(ctx) !== tasks;
    const isDoubtful =
      leftWork || (value === FAIL && this.#isUnknown && !isLastResort && t.failure.code !== "limit");
    if (!t.failure?.awaitsInput && !isDoubtful) return s.leave(t, page?.start ?? s.pos, value);
    while (undo?.length) undo.pop()?.();
    if (!t.failure?.awaitsInput && !this.#parts) throw NEEDS_ONE_PAGE;
    s.failure = t.failure ?? s.failure;
    return DRY;
  }

  /** Reads it from one page, which grows until it is enough. */
  readWhole(s: PagedCursor, ctx: Scope, visit?: Visit): unknown {
    const { pos } = s;
    const from = visit?.wholeFrom ?? pos;
    const page = s.parse.pages.at(from);
    if (from < pos && !(page && page.end >= pos)) return s.want(from, pos);
    const value = this.#tryPage(s, ctx, page, true);
    if (value !== DRY) return value;
    const { failure } = s;
    if (!failure?.awaitsInput) throw NEEDS_ONE_PAGE;
    const [last, needed] = [page?.end ?? pos, failure.details?.needed ?? 1];
    if (needed < 0) {
      if (!visit) throw NEEDS_ONE_PAGE;
      const start = page?.start ?? pos;
      visit.wholeFrom = Math.max(s.origin, start - Math.max(-needed, last - start));
      return s.want(visit.wholeFrom, last);
    }
    const limit = s.end > last ? s.end : s.inputEnd;
    if (last + needed <= s.inputEnd || limit - last <= MOST_FOR_AN_ERROR) {
      const doubled = Math.min(2 * last - from, from + s.options.pieceSize);
      s.want(from, Math.min(limit, Math.max(last + needed, doubled)));
    } else
      s.needMoreInput(last + needed - limit, `expected ${plural(last + needed - limit)} more than there are`);
    Object.assign(s.failure, { keys: failure.keys, offset: failure.offset });
    return FAIL;
  }

  #readByParts(s: PagedCursor, ctx: Scope, visit: Visit, parts: Reader): unknown {
    const { log } = s.parse;
    const outer = log.current;
    const before = surroundingsOf(s);
    visit.inside ??= { visits: [], next: 0 };
    log.current = visit.inside;
    visit.inside.next = 0;
    try {
      return parts(s, ctx);
    } catch (cause) {
      if (cause !== NEEDS_ONE_PAGE) throw cause;
      Object.assign(s, before);
      visit.wholeFrom = s.pos;
      return this.readWhole(s, ctx, visit);
    } finally {
      log.current = outer;
    }
  }

  #readAnew(s: PagedCursor, ctx: Scope, visit: Visit): unknown {
    const parts = this.#parts;
    if (!parts || visit.wholeFrom !== undefined) return this.readWhole(s, ctx, visit);
    const page = this.node.ignoresCursor ? undefined : s.parse.pages.at(s.pos);
    if (page && page.end > visit.triedTo) {
      const value = this.#tryPage(s, ctx, page, false);
      if (value !== DRY) return value;
      visit.triedTo = page.end;
      // A user's codec would take it for one of its own.
      s.failure = undefined as never;
    }
    return this.#readByParts(s, ctx, visit, parts);
  }

  /** Reads it, or gives what an earlier attempt has read. */
  read(s: PagedCursor, ctx: Scope): unknown {
    if (s.wanted) return s.wantAgain();
    const steps = --s.steps;
    const visit = s.parse.log.visit(s, this);
    if (visit.outcome) return repeat(s, visit, visit.outcome);
    const tasks = this.#needs.defersWork && tasksAround(ctx);
    const value = this.#readAnew(s, ctx, visit);
    if (s.wanted) return s.wantAgain();
    // What has left work with an outer struct must be read again, to leave it again.
    if (tasks !== undefined && tasks !== tasksAround(ctx)) return value;
    const { pos, reach, separatorDue } = s;
    visit.outcome = {
      value,
      failure: value === FAIL ? copyOf(s.failure) : undefined,
      pos,
      reach,
      separatorDue,
      slack: hasSlack(s) && { isPool: s.slackIsPool },
    };
    visit.cost = steps - s.steps;
    visit.inside = undefined;
    return value;
  }
}

/** What codecs change around their parts, and do not put back if one of those throws. */
function surroundingsOf(s: Cursor): Partial<Cursor> {
  const { pos, end, inputEnd, region, reach, origin, originOffset } = s;
  const { depth, trail, undo, separatorDue, footerRegion } = s;
  return {
    pos,
    end,
    inputEnd,
    region,
    reach,
    origin,
    originOffset,
    depth,
    trail,
    undo,
    separatorDue,
    footerRegion,
  };
}

/** Containers add their keys to a failure. */
function copyOf(failure: Failure): Failure {
  return { ...failure, keys: [...failure.keys] };
}

function repeat(
  s: Cursor,
  { cost }: Visit,
  { value, failure, pos, reach, separatorDue, slack }: Outcome,
): unknown {
  Object.assign(s, { pos, reach, separatorDue, steps: s.steps - cost });
  if (slack) markSlack(s, slack.isPool);
  if (failure) s.failure = copyOf(failure);
  return value;
}

function bindPaged(node: Node, env: Env): Reader {
  const { isPlaced, isPart } = tiesOf(node, env);
  if (isPart && hasParts(node)) return node.read(env);
  const reader = new PagedReader(node, env, !isPart);
  return (s, ctx) => {
    // A codec may try a part on bytes of its own.
    if (!s.load) return readerOf(node, factsIn(env))(s, ctx);
    if (isPlaced) throw NEEDS_ONE_PAGE;
    return isPart ? reader.readWhole(s as PagedCursor, ctx) : reader.read(s as PagedCursor, ctx);
  };
}

let paged: Env | undefined;

/** An `Env` with the same facts, whose readers take a `PagedCursor`. */
export function pagedEnv(env: Env): Env {
  paged ??= newEnv(undefined, bindPaged);
  return envWith(factsIn(env, paged), { compiled: false });
}
