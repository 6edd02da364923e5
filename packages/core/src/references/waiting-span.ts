import { type AnyHole, checkGuess } from "../backpatch/hole.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Trail } from "../base/trail.ts";
import type { Cursor, Writer } from "../engine/cursor.ts";
import { Pending } from "../struct/pending.ts";
import { isInField } from "../struct/places.ts";
import { structOf, type Task, WATCHERS, type Watcher } from "../struct/scope.ts";
import { CHECKSUMS, defer, failAt } from "../struct/tasks.ts";
import type { SpanUse } from "./span-use.ts";

/** A field whose span is not complete yet. Its work is done once, as soon as it is asked for and can be. */
abstract class WaitingSpan implements Task, Watcher {
  protected done = false;
  protected readonly trail: Trail | undefined;

  constructor(
    s: Cursor,
    readonly span: SpanUse,
    readonly turn: number,
  ) {
    this.trail = s.trail;
    defer(s, span.owner, this);
  }

  protected abstract work(s: Cursor): unknown;
  abstract run(s: Cursor): unknown;

  /** Has the ends of fields reported, since a length is due as soon as its span ends. */
  protected watch(s: Cursor): void {
    const { last } = this.span;
    if (last[WATCHERS]) last[WATCHERS].push(this);
    else last[WATCHERS] = [this];
    s.undo?.push(() => last[WATCHERS]?.pop());
  }

  hurry(s: Cursor, lastChance = false): Fail | undefined {
    const known = !this.done && this.span.locate(s, lastChance);
    if (!known) return undefined;
    this.done = true;
    s.undo?.push(() => {
      this.done = false;
    });
    const outer = s.trail;
    s.trail = this.trail;
    const result = known === FAIL ? FAIL : this.work(s);
    s.trail = outer;
    return result === FAIL ? failAt(s, this.trail) : undefined;
  }

  fieldStarts(_s: Cursor): void {}

  fieldEnds(s: Cursor): unknown {
    return this.hurry(s);
  }
}

/** A field that has been read, and is verified later. A length confines each field of its span meanwhile. */
export class SpanToVerify extends WaitingSpan {
  constructor(
    s: Cursor,
    span: SpanUse,
    readonly found: unknown,
  ) {
    super(s, span, CHECKSUMS);
    if (span.measure.content) return;
    this.watch(s);
    // Only the end of a field lifts a confinement.
    if (isInField(span.last)) this.fieldStarts(s);
  }

  override fieldStarts(s: Cursor): void {
    const { span } = this;
    if (this.done || span.locate(s) !== false || span.start < 0) return;
    const place = span.start + Number(this.found) / (span.bits ? 8 : 1);
    const limit = s.bits ? place * 8 : Math.floor(place);
    if (limit > s.end) return;
    s.end = Math.max(limit, s.pos);
    s.region++;
  }

  protected work(s: Cursor): unknown {
    return this.span.verify(s, this.found);
  }

  run(s: Cursor): unknown {
    return this.hurry(s, true);
  }
}

/** A field that has left a hole, and is written later. */
export class SpanToWrite extends WaitingSpan {
  readonly pending: Pending;
  /** What turns a place in the cursor's bytes into one in the whole output, as of the field. */
  #toOutput: number;

  constructor(
    s: Cursor,
    span: SpanUse,
    readonly hole: AnyHole,
    readonly write: Writer,
    supplied: unknown,
  ) {
    super(s, span, span.measure.content ? CHECKSUMS : -hole.start);
    this.pending = new Pending(s, span.owner, supplied);
    this.#toOutput = s.originOffset - s.origin;
    span.fieldEnd = hole.end;
    hole.filler = this;
    if (!span.measure.content) this.watch(s);
  }

  /** A field in a target is left out of its span where the target is placed, not where it was written. */
  #followTarget(s: Cursor): void {
    const { span, hole } = this;
    const shift = this.#toOutput - (s.originOffset - s.origin);
    this.#toOutput -= shift;
    span.fieldStart += shift;
    span.fieldEnd += shift;
    // So far that place is a guess.
    if (!hole.known) hole.ledger.pointerUsed = true;
  }

  protected work(s: Cursor): unknown {
    const { span, hole, pending } = this;
    const { start, end, measure } = span;
    if (hole.carried && measure.content) this.#followTarget(s);
    const inner = measure.content && hole.ledger.holesIn(start, end, true);
    if (inner)
      for (const other of inner.reverse()) if (other !== hole && other.filler?.hurry(s) === FAIL) return FAIL;
    const doubt = hole.ledger.markBytesUsed(start, end, measure.content, hole);
    const value = span.measured(s);
    pending.value =
      value === FAIL || (doubt && !measure.content) ? value : hole.fill(s, span.ctx, this.write, value);
    pending.settled = true;
    return pending.value;
  }

  run(s: Cursor): unknown {
    if (this.hurry(s, true) === FAIL) return FAIL;
    const { span, hole } = this;
    // A length before its span may grow without changing it.
    const mayMove =
      !span.measure.content &&
      hole.end <= span.start &&
      span.first === span.last &&
      span.last === structOf(span.ctx);
    const failed = checkGuess(s, this.pending, hole.position) || !hole.close(s, mayMove, span.last);
    return failed ? failAt(s, this.trail) : undefined;
  }
}
