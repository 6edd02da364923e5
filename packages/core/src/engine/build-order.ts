/** The time of whatever ran before the function. */
const BEFORE = -1;

/** A field whose bytes generated code fills in later, by an offset that it keeps in a variable. */
export interface OpenHole {
  /** When it was opened. */
  readonly clock: number;
  /** Filling it may move the bytes after it. */
  readonly movesBytes: boolean;
  /** Its bytes are in place for good. */
  readonly filled: boolean;
  /** Has the function written again, with this field left to the ledger. */
  giveUp(): void;
}

/**
 * What generated code has done so far that bears on fields which are filled later. Code is written in the order
 * in which it runs, so an emitter only says what it does, and the holes that this would spoil give up.
 */
export class BuildOrder {
  readonly holes = new Set<OpenHole>();
  /** When something last changed more than the cursor, in a way that backing off must undo. */
  lastEffect = -1;
  /** When something last may have left a hole with the ledger. */
  lastLedgerHole = -1;
  /** When something last may have written bytes that the ledger will change: such a hole, or a pointer. */
  lastPlaceholder = -1;

  /** What the function does to the bytes, and the structs, of the one that calls it. */
  readonly outside = { usesBytes: false, usesSize: false, mayDerive: false, needsPlaces: false };

  /** Notes a call, at this time, of a generated function that did what `callee` says. */
  include(callee: BuildOrder, clock: number): void {
    if (callee.outside.mayDerive) this.mayDerive();
    if (callee.outside.usesBytes) this.usesBytes();
    if (callee.outside.usesSize) this.usesSize();
    for (const key of ["lastEffect", "lastLedgerHole", "lastPlaceholder"] as const)
      if (callee[key] >= 0) this[key] = clock;
  }

  /** The code may leave a hole with the ledger. */
  leavesHole(clock: number): void {
    this.usesSize();
    this.lastEffect = this.lastLedgerHole = this.lastPlaceholder = clock;
  }

  /** The code acts on the bytes that were written from the time `since` on. */
  usesBytes(since = BEFORE, until = Number.POSITIVE_INFINITY, except?: OpenHole): void {
    this.outside.usesBytes ||= since === BEFORE;
    for (const hole of this.holes)
      if (hole !== except && !hole.filled && hole.clock >= since && hole.clock < until) hole.giveUp();
  }

  /** Code elsewhere may derive any field, and must find it in the scope. */
  mayDerive(): void {
    this.outside.mayDerive = true;
    for (const hole of this.holes) hole.giveUp();
  }

  /** The code acts on how many bytes were written from the time `since` on. */
  usesSize(since = BEFORE, until = Number.POSITIVE_INFINITY): void {
    this.outside.usesSize ||= since === BEFORE;
    for (const hole of this.holes)
      if (hole.movesBytes && hole.clock >= since && hole.clock < until) hole.giveUp();
  }
}

/** What each generated function did, which spares its callers from assuming the worst. */
export const ORDERS: WeakMap<object, BuildOrder> = /* @__PURE__ */ new WeakMap();
