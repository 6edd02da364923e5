import { type Ledger, ledgerOf } from "../backpatch/ledger.ts";
import { copyBytes } from "../base/copy-bytes.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Cursor, Scope, Writer } from "../engine/cursor.ts";
import { nested } from "../engine/nested.ts";
import { FixedTargets } from "./fixed-targets.ts";
import type { PatchList } from "./patch-list.ts";
import type { TargetRule } from "./target-queue.ts";
import { Target, TargetQueue } from "./target-queue.ts";

let spareStore: Uint8Array | undefined;

/** Work that is left for when the other targets of a layout have been placed. May give `FAIL`. */
export interface LastStep {
  finish(s: Cursor): Fail | undefined;
}

/** Lays out the targets of `at` for one output, tunnel or origin. Positions are as users count them. */
export class Placer {
  footers: LastStep | undefined;
  pools: LastStep | undefined;
  #queue: TargetQueue | undefined;
  #fixed: FixedTargets | undefined;
  /** The innermost target that is being written. */
  #current: Target | undefined;
  /** The bytes of queued targets, until they are placed. */
  #store: Uint8Array = spareStore ?? new Uint8Array(1024);
  #stored = 0;
  /** The run whose bytes are the last in the store. */
  #run: Target | undefined;
  /** If the last pointer leads to the run from outside any target: where it waits, and what patches it. */
  #runPatches: PatchList | undefined;
  #runWriter: Writer | undefined;
  /** Where its output starts in the cursor's bytes. A pointer before that is outside the tunnel or origin. */
  readonly #floor: number;

  constructor(
    s: Cursor,
    readonly ledger: Ledger,
  ) {
    spareStore = undefined;
    this.#floor = Math.max(s.origin, 0);
  }

  /**
   * Adds a target to a `given` queue, or to those that go after everything else. To `stay` is to lay out what is
   * queued, and go on after it.
   */
  enqueue(s: Cursor, stay: boolean, rule?: TargetRule, given?: TargetQueue): Target {
    this.#endRun();
    const outer = this.#queue;
    const nested = stay && this.#current !== undefined;
    const queue = given ?? (outer && !nested ? outer : new TargetQueue(s, this.ledger));
    const { next } = queue;
    const target = queue.add(this.#current, rule);
    // The cursor goes on from such a target's end, so its own targets must wait for a later queue.
    if (stay) this.#queue = nested ? outer : undefined;
    else if (!given) this.#queue = queue;
    if (nested && !queue.known) this.ledger.pointerUsed = true;
    s.undo?.push(() => {
      this.#queue = outer;
      this.#endRun();
      queue.targets.pop();
      queue.next = next;
    });
    return target;
  }

  /** The run that the next target joins, if it depends on nothing around it. */
  run(s: Cursor, given?: TargetQueue): Target {
    const run = this.#run;
    return run && run.queue === (given ?? this.#queue) ? run : this.#startRun(s, given);
  }

  #startRun(s: Cursor, given: TargetQueue | undefined): Target {
    const run = this.enqueue(s, false, undefined, given);
    run.stored = this.#stored;
    this.#run = run;
    return run;
  }

  /** How many bytes the run has so far. */
  get runSize(): number {
    return this.#stored - (this.#run as Target).stored;
  }

  /** Adds the bytes from `start` to `end` to the run, as the target of a pointer that `patchLater` is told of. */
  extendRun(
    s: Cursor,
    at: number,
    write: Writer | undefined,
    base: number,
    start: number,
    end: number,
  ): void {
    const { ledger, runSize } = this;
    const alike = write === this.#runWriter && base === 0 && at > ledger.lastPointer && s.undo === undefined;
    if (alike && this.#runPatches?.addAlike(at, runSize)) ledger.lastPointer = at;
    else this.#patchInRun(s, at, write, base - runSize);
    this.#keepBytes(s.bytes, start, end);
  }

  #patchInRun(s: Cursor, at: number, write: Writer | undefined, base: number): void {
    const [run, size] = [this.#run as Target, this.runSize];
    const { patches } = run.queue as TargetQueue;
    this.#runPatches = this.patchLater(s, run, at, write, base) && !this.#current ? patches : undefined;
    this.#runWriter = write;
    this.ledger.pins++;
    s.undo?.push(() => {
      this.#endRun();
      run.size = size;
      (run.queue as TargetQueue).next = run.position + size;
    });
  }

  #endRun(): void {
    const run = this.#run;
    if (!run) return;
    run.size = this.runSize;
    (run.queue as TargetQueue).next = run.position + run.size;
    this.#run = this.#runPatches = undefined;
  }

  #keepBytes(bytes: Uint8Array, start: number, end: number): void {
    const stored = this.#stored;
    this.#stored = stored + end - start;
    if (this.#stored > this.#store.length) this.#growStore(stored);
    copyBytes(bytes, start, end, this.#store, stored);
  }

  #growStore(used: number): void {
    const larger = new Uint8Array(used + this.#stored);
    larger.set(this.#store.subarray(0, used));
    this.#store = larger;
  }

  /** Has the pointer at `at` patched once its target is placed; or, which gives false, written by another pass. */
  patchLater(s: Cursor, target: Target, at: number, write: Writer | undefined, base: number): boolean {
    const { ledger } = this;
    const { known, patches, placed } = target.queue as TargetQueue;
    if (known) return false;
    let container = this.#current;
    while (container && container.start > at) container = container.up;
    if (
      !write ||
      placed >= 0 ||
      (base | 0) !== base ||
      at < this.#floor ||
      (container && container.queue !== target.queue)
    ) {
      ledger.pointerUsed = true;
      return false;
    }
    patches.add(at - (container?.start ?? 0), -base, write, container?.index ?? -1, target.index);
    s.undo?.push(patches.dropLast);
    if (at > ledger.lastPointer) ledger.lastPointer = at;
    return true;
  }

  /** Moves the cursor to where a target is written. */
  enter(s: Cursor, target: Target): void {
    this.ledger.pins++;
    target.positionsUsed = this.ledger.positionsUsed;
    target.enter(s, target.position);
    this.#current = target;
    this.#runPatches = undefined;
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
    const { ledger } = this;
    const queue = target.queue as TargetQueue;
    // Targets whose own pointers are not patched yet only seem to be equal.
    if (target.rule?.share && !queue.known && (ledger.lastPointer >= target.start || ledger.pointerUsed)) {
      target.rule = { ...target.rule, share: false };
      ledger.pointerUsed = true;
    }
    this.leave(s, target);
    this.#endRun();
    const size = target.end - target.start;
    if (target.positionsUsed !== ledger.positionsUsed) {
      queue.positionsMatter = true;
      ledger.pointerUsed ||= !queue.known;
    }
    if (!target.isRepeat) queue.next += size - target.size;
    target.stored = this.#stored;
    target.size = size;
    this.#keepBytes(s.bytes, target.start, target.end);
  }

  /** Lays out a queue at the cursor. */
  flush(s: Cursor, queue: TargetQueue): Fail | undefined {
    this.#endRun();
    return queue.flush(s, this.#store, false);
  }

  /** Lays out the queue of a target at which the cursor is to stay. */
  stayAt(s: Cursor, target: Target): Fail | undefined {
    const failed = this.flush(s, target.queue as TargetQueue);
    if (!s.undo && !target.up && !this.pools && !this.#floor) this.ledger.lastPointer = -1;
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
    this.#endRun();
    s.pos = Math.max(s.pos, s.reach);
    const last = outermost && !this.footers && !this.pools;
    const failed =
      this.#fixed?.merge(s) ??
      this.#queue?.flush(s, this.#store, last) ??
      this.footers?.finish(s) ??
      this.pools?.finish(s);
    if (this.#store.length <= 2 ** 20) spareStore = this.#store;
    return failed;
  }
}

export function placerOf(s: Cursor): Placer {
  return ((s.ledger as Ledger | undefined)?.placer as Placer | undefined) ?? newPlacer(s);
}

function newPlacer(s: Cursor): Placer {
  const ledger = ledgerOf(s);
  const placer = new Placer(s, ledger);
  ledger.placer = placer;
  return placer;
}
