import { LimitError } from "../base/errors.ts";
import type { Waiter } from "./waiter.ts";

/** A frame that was decoded, or why it could not be. */
export type Arrival = { value: unknown } | { error: unknown };

export function settle(waiter: Waiter, arrival: Arrival): void {
  if ("error" in arrival) waiter.reject(arrival.error);
  else waiter.resolve(arrival.value);
}

/** What no request took, in order, and the reads that wait for it. */
export class Inbox {
  readonly readers: Set<Waiter> = new Set();
  /** A number counts what had to be dropped at that place. Those before `#first` are read: `shift` is slow on long lists. */
  #unread: (Arrival | number)[] = [];
  #first = 0;
  /** How many are not numbers. */
  #count = 0;

  constructor(readonly most: number) {}

  put(arrival: Arrival): void {
    const [reader] = this.readers;
    const last = this.#unread.at(-1);
    if (reader) settle(reader, arrival);
    else if (this.#count < this.most) {
      this.#unread.push(arrival);
      this.#count++;
    } else if (typeof last === "number") this.#unread[this.#unread.length - 1] = last + 1;
    else this.#unread.push(1);
  }

  take(): Arrival | undefined {
    if (!this.#unread.length) return undefined;
    const next = this.#unread[this.#first++];
    if (2 * this.#first >= this.#unread.length)
      [this.#unread, this.#first] = [this.#unread.slice(this.#first), 0];
    if (typeof next === "number") {
      const problem = `${next} more arrived while ${this.most} values were unread; read sooner, or raise maxUnread`;
      return { error: new LimitError(problem, { code: "limit", found: next }) };
    }
    this.#count--;
    return next;
  }

  clear(): void {
    this.#unread = [];
    this.#first = this.#count = 0;
  }
}
