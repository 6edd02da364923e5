import { SchemaError } from "@cp/core";
import { show } from "@cp/core/kit";

// What a run of bytes in a frame means, where that is not a byte of content.
export const END = 256;
export const IGNORED = 257;
export const INVALID = 258;
/** The input ends inside the run. */
export const CUT = 259;

/** An entry from here up leads to the branch that starts at that index, less this. */
const BRANCH = 512;

/** So many ignored bytes may interrupt an escape. A limit keeps a stream from reading an endless one again and again. */
const MOST_IGNORED = 16;

/** Tells the meaning of the bytes at a place in a frame. A byte that starts no known run stands for itself. */
export class EscapeTree {
  /** For each byte, whether it may mean anything but itself. */
  readonly special: Uint8Array = new Uint8Array(256);
  /** Where the run that was last read ends. */
  next = 0;
  readonly #reserved = new Uint8Array(256);
  readonly #entries: Int32Array;
  readonly #longest: number;

  /** `reserved` bytes never stand for themselves, and `ignored` ones are dropped wherever they are. */
  constructor(
    runs: readonly (readonly [run: Uint8Array, meaning: number])[],
    reserved: readonly number[],
    ignored: readonly number[],
  ) {
    const entries = new Array<number>(256).fill(INVALID);
    for (const [run, meaning] of runs) {
      let branch = 0;
      for (const [i, byte] of run.entries()) {
        const [entry, isLast] = [entries[branch + byte], i === run.length - 1];
        if (entry !== INVALID && (isLast || entry < BRANCH))
          throw new SchemaError(`${show(run)} cannot be told from another escape, or from the end`);
        if (isLast) entries[branch + byte] = meaning;
        else if (entry === INVALID)
          entries[branch + byte] = BRANCH + entries.push(...new Array(256).fill(INVALID)) - 256;
        branch = entries[branch + byte] - BRANCH;
      }
    }
    for (let branch = 0; branch < entries.length; branch += 256)
      for (const byte of ignored) entries[branch + byte] = branch ? BRANCH + branch : IGNORED;
    for (const byte of [...runs.map(([run]) => run[0]), ...reserved, ...ignored]) this.special[byte] = 1;
    this.#entries = Int32Array.from(entries);
    this.#longest = Math.max(...runs.map(([run]) => run.length)) + MOST_IGNORED;
    for (const byte of reserved) this.#reserved[byte] = 1;
  }

  /** The meaning of the run that starts at `pos`. */
  read(bytes: Uint8Array, pos: number, end: number): number {
    let entry = BRANCH;
    let next = pos;
    while (entry >= BRANCH) {
      if (next === end) return CUT;
      entry = next - pos < this.#longest ? this.#entries[entry - BRANCH + bytes[next++]] : INVALID;
    }
    // It began like the end, and was not.
    const plain = entry === INVALID && !this.#reserved[bytes[pos]];
    this.next = plain ? pos + 1 : next;
    return plain ? bytes[pos] : entry;
  }
}
