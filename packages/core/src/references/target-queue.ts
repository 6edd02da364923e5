import type { Ledger } from "../backpatch/ledger.ts";
import { Scratch } from "../backpatch/scratch.ts";
import { copyBytes } from "../base/copy-bytes.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Cursor, Writer } from "../engine/cursor.ts";
import { NO_GLOBALS } from "../struct/scope.ts";

/** What a pointer leads to, once it has been written. */
export class Target extends Scratch {
  /** Where its bytes are in the store. */
  stored = 0;
  size = 0;
  /** Where its bytes are in the output, once they are there. */
  placedAt = 0;
  /** What the ledger's `positionsUsed` was when it started. */
  positionsUsed = 0;
  /** For a pointer that waits to be patched: what writes it, and where in the output or in its `container` it is. */
  writePointer: Writer | undefined = undefined;
  pointerAt = 0;
  container: Target | undefined = undefined;
  base = 0;
  /** If it has a queue of its own: the one that goes on afterwards. */
  outerQueue: TargetQueue | undefined = undefined;

  /** `position` is as users count it: a guess, unless its queue is `known`. `up` is being written around it. */
  constructor(
    readonly position: number,
    readonly queue: TargetQueue | undefined,
    readonly up: Target | undefined,
  ) {
    super();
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
    for (const target of targets) {
      right &&= target.position === end - s.origin;
      target.placedAt = end;
      end += target.size;
    }
    if (!s.reserve(end - s.pos)) return FAIL;
    // Targets that follow one another in the store are copied as one.
    for (let i = 0; i < targets.length; ) {
      const { stored, placedAt } = targets[i];
      let stop = stored;
      while (i < targets.length && targets[i].stored === stop) stop += targets[i++].size;
      copyBytes(store, stored, stop, s.bytes, placedAt);
    }
    if (!known && !ledger.pointerUsed) this.#patch(s);
    s.pos = end;
    if (known ? right : last && !ledger.pointerUsed) return undefined;
    ledger[known ? "correct" : "note"](this.#ticket, { start, sizes: targets.map(({ size }) => size) });
    return undefined;
  }

  /** A pointer that cannot hold its offset is reported by the next pass, with its path. */
  #patch(s: Cursor): void {
    for (const { writePointer, pointerAt, container, base, placedAt } of this.targets) {
      const offset = placedAt - s.origin - base;
      s.pos = container ? container.placedAt + pointerAt : pointerAt;
      if (offset < 0 || !writePointer || writePointer(s, NO_GLOBALS, offset) === FAIL) {
        this.ledger.pointerUsed = true;
        return;
      }
    }
  }
}
