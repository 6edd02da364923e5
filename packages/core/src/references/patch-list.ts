import { FAIL } from "../base/failure.ts";
import type { Cursor, Writer } from "../engine/cursor.ts";
import { NO_GLOBALS } from "../struct/scope.ts";

/** Pointers, one after another in the list, that one writer patches. Targets go by their index in the queue. */
interface Batch {
  first: number;
  write: Writer;
  /** The target that they are in, or -1. */
  container: number;
  /** The one that they lead to. */
  target: number;
}

let spare: Int32Array | undefined;

/** The pointers that wait for their targets to be placed. There may be millions, so they are numbers in one array. */
export class PatchList {
  /** For each, where it is and what to add to its target's position. */
  #numbers: Int32Array = spare ?? new Int32Array(64);
  #used = 0;
  readonly #batches: Batch[] = [];

  constructor() {
    spare = undefined;
  }

  /** `at` counts from the start of the `container`, if there is one. */
  add(at: number, shift: number, write: Writer, container: number, target: number): void {
    const last = this.#batches.at(-1);
    if (last?.write !== write || last.container !== container || last.target !== target)
      this.#batches.push({ first: this.#used, write, container, target });
    if (this.addAlike(at, shift)) return;
    const larger = new Int32Array(2 * this.#used);
    larger.set(this.#numbers);
    this.#numbers = larger;
    this.addAlike(at, shift);
  }

  /** Adds one that is like the last in all else, if there is room. */
  addAlike(at: number, shift: number): boolean {
    const used = this.#used;
    const numbers = this.#numbers;
    if (used === numbers.length) return false;
    numbers[used] = at;
    numbers[used + 1] = shift;
    this.#used = used + 2;
    return true;
  }

  readonly dropLast = (): void => {
    this.#used -= 2;
    if (this.#batches.at(-1)?.first === this.#used) this.#batches.pop();
  };

  /** Writes every pointer, given where each target is in the cursor's bytes. False if one cannot hold its offset. */
  apply(s: Cursor, placedAt: readonly number[]): boolean {
    const [numbers, batches] = [this.#numbers, this.#batches];
    for (let b = 0; b < batches.length; b++) {
      const { first, write, container, target } = batches[b];
      const from = container < 0 ? 0 : placedAt[container];
      const position = placedAt[target] - s.origin;
      for (let i = first, end = b + 1 < batches.length ? batches[b + 1].first : this.#used; i < end; i += 2) {
        const offset = position + numbers[i + 1];
        s.pos = from + numbers[i];
        if (offset < 0 || write(s, NO_GLOBALS, offset) === FAIL) return false;
      }
    }
    if (numbers.length <= 2 ** 18 && !s.undo) spare = numbers;
    return true;
  }
}
