import { type Ledger, ledgerOf } from "../backpatch/ledger.ts";
import { copyBytes } from "../base/copy-bytes.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Cursor, Scope, Writer } from "../engine/cursor.ts";
import { nested } from "../engine/nested.ts";
import { FixedTargets } from "./fixed-targets.ts";
import { Target, TargetQueue } from "./target-queue.ts";

let spareStore: Uint8Array | undefined;

/** Lays out the targets of `at` for one output or tunnel. Positions are as users count them. */
export class Placer {
  #queue: TargetQueue | undefined;
  #fixed: FixedTargets | undefined;
  /** The innermost target that is being written. */
  #current: Target | undefined;
  /** The bytes of queued targets, until they are placed. */
  #store: Uint8Array = spareStore ?? new Uint8Array(1024);
  #stored = 0;
  /** Where its output starts in the cursor's bytes. A pointer before that is outside the tunnel. */
  readonly #floor: number;

  constructor(
    s: Cursor,
    readonly ledger: Ledger,
  ) {
    spareStore = undefined;
    this.#floor = s.layer ? s.origin : 0;
  }

  /** Adds a target that goes after everything else. To `stay` is to lay out what is queued, and go on after it. */
  enqueue(s: Cursor, stay: boolean): Target {
    const outer = this.#queue;
    const nested = stay && this.#current !== undefined;
    const queue = outer && !nested ? outer : new TargetQueue(s, this.ledger);
    const target = new Target(queue.next, queue, this.#current);
    // The targets inside this one come after it.
    target.size = queue.known?.sizes[queue.targets.length] ?? 0;
    queue.next += target.size;
    queue.targets.push(target);
    this.#queue = queue;
    if (nested) target.outerQueue = outer;
    if (nested && !queue.known) this.ledger.pointerUsed = true;
    s.undo?.push(() => {
      this.#queue = outer;
      queue.next = queue.targets.pop()?.position as number;
    });
    return target;
  }

  /** Has the pointer at `at` patched once its target is placed; or without `write`, written by another pass. */
  patchLater(target: Target, at: number, write: Writer | undefined, base: number): void {
    const { ledger } = this;
    if (target.queue?.known) return;
    let container = target.up;
    while (container && container.start > at) container = container.up;
    if (
      !write ||
      !Number.isInteger(base) ||
      at < this.#floor ||
      (container && container.queue !== target.queue)
    ) {
      ledger.pointerUsed = true;
      return;
    }
    target.writePointer = write;
    target.pointerAt = container ? at - container.start : at;
    target.container = container;
    target.base = base;
    if (at > ledger.lastPointer) ledger.lastPointer = at;
  }

  /** Moves the cursor to where a target is written. */
  enter(s: Cursor, target: Target): void {
    this.ledger.pins++;
    target.positionsUsed = this.ledger.positionsUsed;
    target.enter(s, target.position);
    this.#current = target;
  }

  /** Moves the cursor back. */
  leave(s: Cursor, target: Target): void {
    const { ledger } = this;
    target.leave(s);
    this.#current = target.up;
    if (ledger.lastPointer >= target.start) ledger.lastPointer = target.start - 1;
  }

  /** As `leave`, and keeps the bytes of a queued target. */
  keep(s: Cursor, target: Target): void {
    this.leave(s, target);
    const queue = target.queue as TargetQueue;
    const size = target.end - target.start;
    if (target.positionsUsed !== this.ledger.positionsUsed && !queue.known) this.ledger.pointerUsed = true;
    if (this.#stored + size > this.#store.length) {
      const larger = new Uint8Array(2 * this.#stored + size);
      larger.set(this.#store.subarray(0, this.#stored));
      this.#store = larger;
    }
    copyBytes(s.bytes, target.start, target.end, this.#store, this.#stored);
    queue.next += size - target.size;
    target.stored = this.#stored;
    target.size = size;
    this.#stored += size;
  }

  /** Lays out the queue of a target at which the cursor is to stay. */
  stayAt(s: Cursor, target: Target): Fail | undefined {
    this.#queue = target.outerQueue;
    const failed = target.queue?.flush(s, this.#store, false);
    if (!s.undo && !target.up) this.ledger.lastPointer = -1;
    return failed;
  }

  /** Writes a target at a given position. To `stay` is to go on from its end. */
  put(s: Cursor, ctx: Scope, position: number, write: Writer, value: unknown, stay: boolean): unknown {
    this.#fixed ??= new FixedTargets(this.ledger);
    if (stay) return this.#jump(s, this.#fixed, position) ?? nested(s, ctx, write, value);
    const target = new Target(position, undefined, this.#current);
    this.enter(s, target);
    const written = nested(s, ctx, write, value);
    this.leave(s, target);
    if (written !== FAIL) this.#fixed.add(s, position, target.copy(s));
    return written;
  }

  #jump(s: Cursor, fixed: FixedTargets, position: number): Fail | undefined {
    this.ledger.markPositionUsed();
    if (position >= s.pos - s.origin) return fixed.jumpAhead(s, position);
    if (this.#current || position + s.origin < 0)
      return s.fail("range", "keepPosition cannot go back from here");
    fixed.jumpBack(s, position);
    return undefined;
  }

  /** Puts every target in its place. */
  finish(s: Cursor, outermost: boolean): Fail | undefined {
    s.pos = Math.max(s.pos, s.reach);
    const failed = this.#fixed?.merge(s) ?? this.#queue?.flush(s, this.#store, outermost);
    if (this.#store.length <= 2 ** 20) spareStore = this.#store;
    return failed;
  }
}

export function placerOf(s: Cursor): Placer {
  const ledger = ledgerOf(s);
  ledger.placer ??= new Placer(s, ledger);
  return ledger.placer as Placer;
}
