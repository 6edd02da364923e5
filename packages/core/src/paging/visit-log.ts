import type { Failure } from "../base/failure.ts";
import type { NoteTaker, Progress, StreamProgress } from "../engine/stream-progress.ts";

/** How a visit ended. */
export interface Outcome {
  value: unknown;
  failure: Failure | undefined;
  pos: number;
  reach: number;
  separatorDue: boolean;
  slack: { isPool: boolean } | false;
}

/** One run of a codec, or of a list, at one place. */
export class Visit {
  /** The steps that had been spent when this attempt got to it, and those that it took. */
  spent = 0;
  cost = 0;
  outcome: Outcome | undefined = undefined;
  /** While it has none: the visits inside it. */
  inside: VisitList | undefined = undefined;
  /** Where the page ended in which it ran dry. */
  triedTo = -1;
  /** It can only be read with all its bytes in one page, which starts here or before. */
  wholeFrom: number | undefined = undefined;
  /** Of a list: how far it had got, and with how many items. */
  progress: (Progress & { count: number }) | undefined = undefined;

  constructor(
    readonly owner: object,
    readonly start: number,
  ) {}
}

export interface VisitList {
  visits: Visit[];
  next: number;
}

/**
 * What earlier attempts at a parse have done. After each missing page the parse starts again, and takes the same
 * course: what is complete is not read again, and a list goes on from the item that it had got to.
 */
export class VisitLog implements StreamProgress {
  readonly offset = 0;
  readonly open = false;
  /** The steps that this attempt started with. */
  budget = 0;
  /** How many visits of this attempt an earlier one had made. */
  repeats = 0;
  readonly #root: VisitList = { visits: [], next: 0 };
  current: VisitList = this.#root;
  readonly #warned = new Set<number>();

  begin(budget: number): void {
    this.budget = budget;
    this.repeats = 0;
    this.current = this.#root;
    this.#root.next = 0;
  }

  firstWarning(offset: number): boolean {
    return this.#warned.size < this.#warned.add(offset).size;
  }

  /** The visit that comes next: that of the last attempt, or a new one. */
  visit(s: NoteTaker, owner: object): Visit {
    const { current } = this;
    const { visits } = current;
    const index = current.next++;
    if (index >= visits.length || visits[index].owner !== owner || visits[index].start !== s.pos) {
      if (index < visits.length) visits.length = index;
      visits.push(new Visit(owner, s.pos));
    } else this.repeats++;
    visits[index].spent = this.budget - s.steps;
    return visits[index];
  }

  resume(s: NoteTaker, owner: object): Progress | undefined {
    const { progress, cost } = this.visit(s, owner);
    if (!progress) return undefined;
    const items = progress.value as unknown[];
    s.steps -= cost;
    s.reach = Math.max(s.reach, progress.reach ?? 0);
    return { ...progress, value: items.length > progress.count ? items.slice(0, progress.count) : items };
  }

  suspend(_: NoteTaker, owner: object, start: number, steps: number, progress: Progress): void {
    const { visits, next } = this.current;
    let index = next - 1;
    while (index >= 0 && (visits[index].owner !== owner || visits[index].start !== start)) index--;
    if (index < 0) return;
    // The visits of the item that is not complete are kept. A tunnel adds steps, so they cannot tell the list's own.
    let item = next;
    while (item > index + 1 && visits[item - 1].spent > this.budget - progress.steps) item--;
    visits[index].progress = { ...progress, count: (progress.value as unknown[]).length };
    visits[index].cost = steps - progress.steps;
    this.current.next -= visits.splice(index + 1, item - index - 1).length;
  }
}
