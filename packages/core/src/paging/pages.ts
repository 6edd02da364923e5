import type { ReadRange } from "./random-source.ts";

/** Bytes of a source that are in memory. */
export interface Page {
  readonly start: number;
  readonly end: number;
  readonly bytes: Uint8Array;
  /** How far it was read ahead. */
  readonly ahead: number;
  /** The last attempt that used it. */
  usedIn: number;
  /** A list has run to its end. */
  passed: boolean;
}

/** A read that comes this near after another is twice as large, up to the second. */
const NEAR = 4096;
const MOST_AHEAD = 2 ** 18;

/**
 * Later it may be an eighth of what has been read. Fresh memory makes large pages dear, so they pass this size only
 * where starting again is dear too, which would otherwise make the time quadratic.
 */
const CHEAP_PAGE = 2 ** 20;
const BYTES_PER_REPEAT = 1024;

/** Beyond this many bytes, pages that the last attempt did not use are let go. */
const MOST_HELD = 2 ** 25;

/** The pages of one parse, in order. They may overlap, but none lies inside another. */
export class Pages {
  /** How many bytes have been read. */
  loaded = 0;
  attempt = 0;
  #pages: Page[] = [];
  #held = 0;
  #sweepAt = MOST_HELD;
  #last = 0;

  /** Any other read is of `pageSize` bytes, or as many as are wanted. */
  constructor(
    readonly read: ReadRange,
    readonly pageSize: number,
  ) {}

  /** The index of the last page that starts at or before a position, or -1. */
  #indexAt(position: number): number {
    const [pages, last] = [this.#pages, this.#last];
    if (pages[last]?.start <= position && !(pages[last + 1]?.start <= position)) return last;
    let [low, high] = [0, pages.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (pages[middle].start <= position) low = middle + 1;
      else high = middle;
    }
    this.#last = Math.max(low - 1, 0);
    return low - 1;
  }

  /** The page that has the byte at a position, and the most after it. */
  at(position: number): Page | undefined {
    const index = this.#indexAt(position);
    const page = index < 0 ? undefined : this.#pages[index];
    if (!page || page.end <= position) return undefined;
    page.usedIn = this.attempt;
    return page;
  }

  /**
   * Makes one page of these bytes, and of some more up to `limit`. What is at hand is not read again. The last attempt
   * had to go through `repeats` visits of the one before.
   */
  async load(start: number, wanted: number, limit: number, repeats: number): Promise<void> {
    if (this.#held > this.#sweepAt) this.#sweep();
    const [pages, index] = [this.#pages, this.#indexAt(start)];
    const before = pages[index] as Page | undefined;
    const share = Math.min(Math.floor(this.loaded / 8), CHEAP_PAGE + BYTES_PER_REPEAT * repeats);
    const most = Math.max(MOST_AHEAD, this.pageSize, share);
    const ahead = before && start - before.end < NEAR ? Math.min(2 * before.ahead, most) : this.pageSize;
    const end = Math.max(wanted, Math.min(limit, Math.max(start, before?.end ?? 0) + ahead));
    const bytes = new Uint8Array(end - start);
    for (let [pos, i] = [start, Math.max(index, 0)]; pos < end; ) {
      const page = pages[i] as Page | undefined;
      if (page && page.start <= pos) {
        if (page.end > pos) bytes.set(page.bytes.subarray(pos - page.start, end - page.start), pos - start);
        [pos, i] = [Math.max(pos, page.end), i + 1];
        continue;
      }
      const size = Math.min(end, page?.start ?? end) - pos;
      bytes.set(await this.read(pos, size), pos - start);
      this.loaded += size;
      pos += size;
    }
    const first = before?.start === start ? index : index + 1;
    let after = first;
    while (pages[after]?.end <= end) this.#held -= pages[after++].bytes.length;
    pages.splice(first, after - first, { start, end, bytes, ahead, usedIn: this.attempt, passed: false });
    this.#held += bytes.length;
    // Memory that is given back soon is used again, which is faster than taking more.
    const behind = pages[index - 1] as Page | undefined;
    if (behind?.passed && behind.ahead >= MOST_AHEAD && behind.usedIn < this.attempt)
      this.#held -= pages.splice(index - 1, 1)[0].bytes.length;
  }

  #sweep(): void {
    this.#pages = this.#pages.filter(({ usedIn }) => usedIn >= this.attempt - 1);
    this.#held = this.#pages.reduce((sum, { bytes }) => sum + bytes.length, 0);
    this.#sweepAt = MOST_HELD + 2 * this.#held;
  }
}
