import type { Ledger } from "../backpatch/ledger.ts";
import { Scratch } from "../backpatch/scratch.ts";
import { copyBytes } from "../base/copy-bytes.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Cursor } from "../engine/cursor.ts";
import { PatchList } from "./patch-list.ts";

/** What a pointer leads to; or a run of such that depend on nothing around them, and so can be kept as one. */
export class Target extends Scratch {
  /** Where its bytes are in the store. */
  declare stored: number;
  declare size: number;

  /** What the ledger's `positionsUsed` was when it started. */
  declare positionsUsed: number;
  /** If it has a queue of its own: the one that goes on afterwards. */
  declare outerQueue: TargetQueue | undefined;
  /** As users count it: a guess, unless its queue is `known`. */
  declare readonly position: number;
  declare readonly queue: TargetQueue | undefined;
  /** Its number in the queue. */
  declare readonly index: number;
  /** The target that is being written around it. */
  declare readonly up: Target | undefined;

  constructor(position: number, queue: TargetQueue | undefined, up: Target | undefined) {
    super();
    this.stored = this.size = this.positionsUsed = 0;

    this.outerQueue = undefined;
    this.position = position;
    this.queue = queue;
    this.index = queue ? queue.targets.length : -1;
    this.up = up;
  }
}

/** Where the targets of a queue start, and the size of each. */
interface Placement {
  start: number;
  sizes: number[];
}

/**
 * Targets that go after everything else. Their pointers are patched when they get there. If that will not do, one
 * pass finds where they go, and the next writes the pointers at once.
 */
export class TargetQueue {
  readonly targets: Target[] = [];
  readonly patches: PatchList = new PatchList();
  readonly known: Placement | undefined;
  /** Where the next target seems to go. */
  next: number;
  readonly #ticket: number;

  constructor(
    s: Cursor,
    readonly ledger: Ledger,
  ) {
    this.#ticket = ledger.tickets++;
    this.known = ledger.bytesAt(this.#ticket)
      ? undefined
      : (ledger.memory?.get(this.#ticket) as Placement | undefined);
    this.next = this.known?.start ?? s.pos - s.origin;
  }

  /** Writes the targets at the cursor. Unless this is the `last` thing, a later pass may yet need their places. */
  flush(s: Cursor, store: Uint8Array, last: boolean): Fail | undefined {
    const { targets, known, ledger } = this;
    const start = s.pos - s.origin;
    let end = s.pos;
    let right = true;
    const placedAt: number[] = [];
    for (const target of targets) {
      right &&= target.position === end - s.origin;
      placedAt.push(end);
      end += target.size;
    }
    if (!s.reserve(end - s.pos)) return FAIL;
    // Targets that follow one another in the store are copied as one.
    for (let i = 0; i < targets.length; ) {
      const [{ stored }, to] = [targets[i], placedAt[i]];
      let stop = stored;
      while (i < targets.length && targets[i].stored === stop) stop += targets[i++].size;
      copyBytes(store, stored, stop, s.bytes, to);
    }
    // A pointer that cannot hold its offset is reported by the next pass, with its path.
    if (!known) ledger.pointerUsed ||= !this.patches.apply(s, placedAt);
    s.pos = end;
    if (known ? right : last && !ledger.pointerUsed) return undefined;
    ledger[known ? "correct" : "note"](this.#ticket, { start, sizes: targets.map(({ size }) => size) });
    return undefined;
  }
}
