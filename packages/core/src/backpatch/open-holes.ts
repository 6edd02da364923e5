import type { Cursor } from "../engine/cursor.ts";

/** What a ledger needs to know of a hole. */
export interface HoleState {
  readonly ticket: number;
  start: number;
  end: number;
  /** Every value has its width. */
  readonly fixed: boolean;
  /** What the last pass found to belong here. */
  readonly known: Uint8Array | undefined;
  /** What is in place is what belongs there. */
  exact: boolean;
  /** Its bytes were acted on, or carried off, so they must not be patched. */
  frozen: boolean;
  /** It was written in a target, whose bytes have been taken away to be placed. */
  carried?: boolean;
  closed: boolean;
  /** A checksum asks those inside its span to fill themselves now, if they can. May give `FAIL`. */
  filler: { hurry(s: Cursor): unknown } | undefined;
}

/** Holes in the order of their bytes, so that those in a range are found without looking at the others. */
export class OpenHoles {
  readonly #holes: HoleState[] = [];

  get last(): HoleState | undefined {
    return this.#holes[this.#holes.length - 1];
  }

  /** How many start before `position`. */
  #countBefore(position: number): number {
    const holes = this.#holes;
    let [low, high] = [0, holes.length];
    if (!high || holes[high - 1].start < position) return high;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (holes[middle].start < position) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  add(hole: HoleState): void {
    const index = this.#countBefore(hole.start + 1);
    if (index === this.#holes.length) this.#holes.push(hole);
    else this.#holes.splice(index, 0, hole);
  }

  /** A closed hole stays in the list until those after it have gone. */
  close(hole: HoleState): void {
    const holes = this.#holes;
    hole.closed = true;
    while (holes.length && holes[holes.length - 1].closed) holes.pop();
  }

  /** Adds those that overlap a range to `found`, which is made only if there are any. */
  collect(start: number, end: number, found?: HoleState[]): HoleState[] | undefined {
    let all = found;
    for (let i = this.#countBefore(end); i > 0 && this.#holes[i - 1].end > start; i--) {
      const hole = this.#holes[i - 1];
      if (hole.closed) continue;
      if (all) all.push(hole);
      else all = [hole];
    }
    return all;
  }

  /** Freezes those from `start` on, whose bytes are taken away, and has them stand at `position` from now on. */
  carryOff(start: number, position: number): void {
    const holes = this.#holes;
    for (let i = holes.length - 1; i >= 0 && holes[i].start >= start; i--) {
      holes[i].frozen = holes[i].carried = true;
      holes[i].start = position;
      holes[i].end = position + 1;
    }
  }
}
