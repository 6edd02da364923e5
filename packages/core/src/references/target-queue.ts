import type { Ledger } from "../backpatch/ledger.ts";
import { Scratch } from "../backpatch/scratch.ts";
import { sameBytes } from "../base/byte-search.ts";
import { copyBytes } from "../base/copy-bytes.ts";
import type { Fail } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import type { Cursor } from "../engine/cursor.ts";
import { PatchList } from "./patch-list.ts";

/** Where a target may go. */
export interface TargetRule {
  /** It starts at a multiple of this. */
  align: number;
  /** Another with the same bytes may stand for it. */
  share: boolean;
  /** The position that its pointer would take for "no target". */
  avoid: number;
}

/** The first position from this one on that suits a rule. */
function firstFit(position: number, rule: TargetRule | undefined): number {
  if (!rule) return position;
  const start = Math.ceil(position / rule.align) * rule.align;
  return start === rule.avoid ? start + rule.align : start;
}

/** What a pointer leads to; or a run of such that depend on nothing around them, and so can be kept as one. */
export class Target extends Scratch {
  /** Where its bytes are in the store. */
  declare stored: number;
  declare size: number;
  /** What the ledger's `positionsUsed` was when it started. */
  declare positionsUsed: number;
  declare rule: TargetRule | undefined;
  /** In the last pass an earlier one stood for it, so it seems to take no room. */
  declare isRepeat: boolean;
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
    this.rule = undefined;
    this.isRepeat = false;
    this.position = position;
    this.queue = queue;
    this.index = queue ? queue.targets.length : -1;
    this.up = up;
  }
}

/** Where the targets of a queue start, the size of each, and for those that are shared, the one that stands for it. */
class Placement {
  constructor(
    readonly start: number,
    readonly sizes: readonly number[],
    readonly sameAs: readonly number[] | undefined,
  ) {}
}

/** The shared targets that have been placed, by their content. */
class SharedTargets {
  readonly #byHash = new Map<number, Target[]>();

  constructor(readonly store: Uint8Array) {}

  /** An earlier target that `suits` and has the same bytes. If there is none, this one is kept for later ones. */
  findOrAdd(target: Target, suits: (other: Target) => boolean): Target | undefined {
    const bytesOf = ({ stored, size }: Target): Uint8Array => this.store.subarray(stored, stored + size);
    const bytes = bytesOf(target);
    let hash = 0;
    for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x1000193) + 1;
    const alike = this.#byHash.get(hash) ?? [];
    const found = alike.find((other) => suits(other) && sameBytes(bytes, bytesOf(other)));
    if (!found && alike.push(target) === 1) this.#byHash.set(hash, alike);
    return found;
  }
}

/**
 * Targets that are placed together. Their pointers are patched when they get there. If that will not do, one
 * pass finds where they go, and the next writes the pointers at once.
 */
export class TargetQueue {
  readonly targets: Target[] = [];
  readonly patches: PatchList = new PatchList();
  readonly known: Placement | undefined;
  /** Where the next target seems to go. */
  next: number;
  /** How many targets it had when it was laid out, if it has been. */
  placed = -1;
  /** Something goes by where its targets are. */
  positionsMatter = true;
  readonly #ticket: number;

  constructor(
    s: Cursor,
    readonly ledger: Ledger,
  ) {
    this.#ticket = ledger.tickets++;
    const known = ledger.memory?.get(this.#ticket);
    this.known = known instanceof Placement ? known : undefined;
    this.next = this.known?.start ?? s.pos - s.origin;
  }

  add(up: Target | undefined, rule: TargetRule | undefined): Target {
    const { known, targets } = this;
    const twin = targets[known?.sameAs?.[targets.length] ?? targets.length] as Target | undefined;
    const target = new Target(twin ? twin.position : firstFit(this.next, rule), this, up);
    target.rule = rule;
    target.isRepeat = !!twin;
    // The targets inside this one come after it.
    target.size = known?.sizes[targets.length] ?? 0;
    if (!twin) this.next = target.position + target.size;
    targets.push(target);
    return target;
  }

  /** Where each target goes in the cursor's bytes, and where the last ends. */
  #layOut(
    { pos, origin }: Cursor,
    store: Uint8Array,
  ): [placedAt: number[], end: number, sameAs: number[] | undefined] {
    const placedAt: number[] = [];
    let end = pos;
    let shared: SharedTargets | undefined;
    const sameAs: number[] = [];
    for (const target of this.targets) {
      const { rule } = target;
      if (rule?.share) shared ??= new SharedTargets(store);
      const suits = ({ index }: Target): boolean =>
        firstFit(placedAt[index] - origin, rule) === placedAt[index] - origin;
      const twin = rule?.share && shared?.findOrAdd(target, suits);
      const start = twin ? placedAt[twin.index] : firstFit(end - origin, rule) + origin;
      if (twin) sameAs[target.index] = twin.index;
      else end = start + target.size;
      placedAt.push(start);
    }
    return [placedAt, end, shared && sameAs];
  }

  /** Writes the targets at the cursor. Unless this is the `last` thing, a later pass may yet need their places. */
  flush(s: Cursor, store: Uint8Array, last: boolean): Fail | undefined {
    const { targets, known, ledger } = this;
    const start = s.pos - s.origin;
    const [placedAt, end, sameAs] = this.#layOut(s, store);
    if (!s.reserve(end - s.pos)) return FAIL;
    if (targets.some(({ rule }) => rule)) s.bytes.fill(0, s.pos, end);
    // Targets that follow one another in the store and in the output are copied as one.
    for (let i = 0; i < targets.length; ) {
      const [{ stored }, to] = [targets[i], placedAt[i]];
      let stop = stored;
      while (i < targets.length && targets[i].stored === stop && placedAt[i] === to + stop - stored)
        stop += targets[i++].size;
      copyBytes(store, stored, stop, s.bytes, to);
    }
    // A pointer that cannot hold its offset is reported by the next pass, with its path.
    if (!known) ledger.pointerUsed ||= !this.patches.apply(s, placedAt);
    s.pos = end;
    this.placed = targets.length;
    const right =
      known &&
      (!this.positionsMatter || targets.every(({ position }, i) => position === placedAt[i] - s.origin));
    if (known ? right : last && !ledger.pointerUsed) return undefined;
    ledger[known ? "correct" : "note"](
      this.#ticket,
      new Placement(
        start,
        targets.map(({ size }) => size),
        sameAs,
      ),
    );
    return undefined;
  }
}
