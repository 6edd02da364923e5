import type { Fail } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import type { CallOptions } from "../engine/call-options.ts";
import type { Scope } from "../engine/cursor.ts";
import { Cursor } from "../engine/cursor.ts";
import type { ItemRun, RunCursor } from "../engine/item-run.ts";
import { inputOf } from "../engine/near-miss.ts";
import { MORE_MAY_FOLLOW } from "../engine/output-cursor.ts";
import { hasSlack, markSlack } from "../engine/region.ts";
import type { PagedSource, SourceView } from "../engine/source-view.ts";
import type { StreamProgress } from "../engine/stream-progress.ts";
import { readRunInPage } from "./page-run.ts";
import type { Page, Pages } from "./pages.ts";
import type { VisitLog } from "./visit-log.ts";

/** Thrown when a codec needs bytes that the cursor cannot show it. The nearest that can is then read from one page. */
export const NEEDS_ONE_PAGE: unique symbol = /* @__PURE__ */ Symbol("needs one page");

const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/** What the cursors of one parse of a source share. */
export interface PagedParse {
  pages: Pages;
  log: VisitLog;
  source: PagedSource;
}

/**
 * The cursor of one attempt at a parse of a source. Its positions are the source's, and it has no bytes in sight:
 * containers run with it, and whatever looks at bytes runs in a page, with an ordinary cursor.
 */
export class PagedCursor extends Cursor implements RunCursor {
  /** The bytes that this attempt has ended for want of. */
  wanted: [start: number, end: number] | undefined;
  readonly #inPage: Cursor;
  readonly #pageProgress: StreamProgress & { open: boolean };
  readonly #pageView: SourceView;
  #quoting = false;

  constructor(
    readonly parse: PagedParse,
    options: CallOptions,
  ) {
    super("parse", NO_BYTES, 0, options);
    const { log, source } = parse;
    this.progress = log;
    this.source = { source, inputEnd: 0, missing: 0 };
    this.#pageView = { ...this.source };
    this.#pageProgress = { ...MORE_MAY_FOLLOW, firstWarning: (offset) => log.firstWarning(offset) };
    this.#inPage = new Cursor("parse", NO_BYTES, 0, options);
  }

  // @ts-expect-error: a cursor's `bytes` is only declared, so no property hides this; a static block would defeat bundlers.
  override get bytes(): Uint8Array {
    if (this.#quoting) return NO_BYTES;
    throw NEEDS_ONE_PAGE;
  }

  override set bytes(_: Uint8Array) {}

  override fail(...failure: Parameters<Cursor["fail"]>): Fail {
    this.#quoting = true;
    super.fail(...failure);
    this.#quoting = false;
    return FAIL;
  }

  override threw(cause: unknown): Fail {
    if (cause === NEEDS_ONE_PAGE) throw cause;
    return super.threw(cause);
  }

  /** Ends the attempt, to have these bytes loaded as one page. */
  want(start: number, end: number): Fail {
    if (end - start > this.options.pieceSize) return this.exceed("frameSize");
    this.wanted ??= [start, end];
    this.abort("source", "the source is being read");
    this.failure.awaitsInput = true;
    return FAIL;
  }

  /** Goes on ending the attempt, whose failure a user's function may have caught. */
  wantAgain(): Fail {
    return this.failure?.awaitsInput ? FAIL : this.want(...(this.wanted as [number, number]));
  }

  override load = (start: number, end: number): Uint8Array | Fail => {
    if (start === end) return NO_BYTES;
    const page = this.parse.pages.at(start);
    return page && page.end >= end
      ? page.bytes.subarray(start - page.start, end - page.start)
      : this.want(start, end);
  };

  /**
   * Gives an ordinary cursor at the same place in a page, which passes for a stream that has come as far as the page's
   * end. If that is not enough, its `failure` awaits input.
   */
  enter(page: Page | undefined): Cursor {
    const t = this.#inPage;
    const [shift, last] = page ? [page.start, page.end] : [this.pos, this.pos];
    t.bytes = page ? page.bytes : NO_BYTES;
    t.pos = t.reach = this.pos - shift;
    t.end = Math.min(this.end, last) - shift;
    t.inputEnd = Math.min(this.inputEnd, last) - shift;
    t.region = this.end > last ? 0 : this.region;
    t.origin = this.origin - shift;
    t.originOffset = this.originOffset;
    t.slackAt = hasSlack(this) ? t.pos : -1;
    t.slackEnd = t.end;
    t.slackIsPool = this.slackIsPool;
    // Places that were recorded with this cursor mean nothing to that one.
    t.layer = this.layer + 1;
    t.depth = this.depth;
    t.steps = this.steps;
    t.separatorDue = this.separatorDue;
    t.trail = this.trail;
    t.bits = t.undo = t.nearMiss = t.failure = undefined as never;
    t.progress = this.#pageProgress;
    t.source = this.#pageView;
    this.#pageProgress.open = this.inputEnd > last;
    this.#pageView.inputEnd = this.inputEnd;
    this.#pageView.missing = Math.max(this.end - last, 0);
    return t;
  }

  readRun(run: ItemRun, scope: Scope, items: unknown[], max: number): void {
    const page = this.parse.pages.at(this.pos);
    if (!page || this.wanted || page.end - this.pos <= run.parts[0].min) return;
    const t = this.enter(page);
    const needsNext = readRunInPage(t, run, scope, items, max);
    this.steps = t.steps;
    this.leave(t, page.start, items);
    page.passed ||= needsNext;
    if (needsNext && !this.parse.pages.at(page.end) && page.end - this.pos < this.options.pieceSize)
      this.want(this.pos, page.end + 1);
  }

  /** Takes over what a reader has done in a page, which starts at `shift`. */
  leave(t: Cursor, shift: number, value: unknown): unknown {
    const wasCut = this.end > t.bytes.length + shift;
    this.pos = t.pos + shift;
    if (t.reach > t.pos) this.reach = Math.max(this.reach, t.reach + shift);
    this.separatorDue = t.separatorDue;
    if (t.nearMiss?.input === t.bytes) t.nearMiss.input = inputOf(this);
    this.nearMiss = t.nearMiss ?? this.nearMiss;
    if (value !== FAIL) return hasSlack(t) ? (markSlack(this, t.slackIsPool) ?? value) : value;
    this.failure = t.failure;
    if (wasCut) this.failure.region += this.region;
    return FAIL;
  }
}
