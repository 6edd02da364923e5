import { FAIL, type Failure } from "../base/failure.ts";
import type { Backpatcher } from "../engine/backpatcher.ts";
import type { Cursor } from "../engine/cursor.ts";
import { failAt } from "../struct/tasks.ts";
import { type HoleState, OpenHoles } from "./open-holes.ts";

/** A layout that still changes after this many passes has fields that depend on each other. */
const MOST_PASSES = 64;

/**
 * What one pass of a build does not know yet. Most of it is patched in place once it is known. What cannot
 * be (it was already summed, say, or its width moves things that were counted on) is remembered under a
 * ticket, and the build runs again; tickets are drawn in the same order in every pass.
 */
export class Ledger implements Backpatcher<Cursor> {
  readonly fixedHoles: OpenHoles = new OpenHoles();
  readonly variableHoles: OpenHoles = new OpenHoles();
  /** Goes up whenever something counts on a position, after which earlier holes cannot change width. */
  pins = 0;
  /** Goes up whenever a position is acted on as a number. */
  positionsUsed = 0;
  tickets = 0;
  needsAnotherPass = false;
  /** Lays out the targets of pointers, once there are any. */
  placer: { finish(s: Cursor, outermost: boolean): unknown } | undefined = undefined;
  /** No pointer that waits to be patched starts beyond this. */
  lastPointer = -1;
  /** A pointer that waits to be patched has been acted on, so the next pass must write it at once. */
  pointerUsed = false;
  #suspected: Failure | undefined;

  /** `memory` is what earlier passes have learnt. */
  constructor(
    public memory?: Map<number, unknown>,
    readonly pass = 1,
  ) {}

  finish(s: Cursor, result: unknown): unknown {
    const placed = result === FAIL ? FAIL : this.placer?.finish(s, true);
    if (placed !== FAIL && this.pointerUsed) this.needsAnotherPass = true;
    if (this.#suspected && !this.needsAnotherPass) {
      s.failure = this.#suspected;
      return FAIL;
    }
    if (!this.needsAnotherPass || this.pass < MOST_PASSES) return placed;
    this.needsAnotherPass = false;
    return (
      placed ??
      s.fail(
        "stale",
        "the layout never settles: lengths, offsets, alignment or checksums depend on each other",
      )
    );
  }

  /** Puts the recorded failure aside. It stands unless this pass turns out to have gone by something wrong. */
  suspect(s: Cursor): void {
    const before = this.#suspected;
    s.undo?.push(() => {
      this.#suspected = before;
    });
    failAt(s, s.trail);
    this.#suspected ??= s.failure;
  }

  nextPass(): Ledger {
    return new Ledger(this.memory, this.pass + 1);
  }

  /** The bytes remembered under a ticket. If callbacks steered the last pass elsewhere, they may be no such thing. */
  bytesAt(ticket: number, size?: number): Uint8Array | undefined {
    const known = this.memory?.get(ticket);
    return known !== undefined && known instanceof Uint8Array && known.length === (size ?? known.length)
      ? known
      : undefined;
  }

  /** Keeps a fact for the next pass, if there is one. */
  note(ticket: number, fact: unknown): void {
    this.memory ??= new Map();
    this.memory.set(ticket, fact);
  }

  /** Keeps a fact that this pass got wrong. */
  correct(ticket: number, fact: unknown): void {
    this.note(ticket, fact);
    this.needsAnotherPass = true;
  }

  markPositionUsed(): void {
    this.pins++;
    this.positionsUsed++;
  }

  /** The open holes in a range: all of them, or without `content` those that may change its size. */
  holesIn(start: number, end: number, content: boolean): HoleState[] | undefined {
    const variable = this.variableHoles.collect(start, end);
    return content ? this.fixedHoles.collect(start, end, variable) : variable;
  }

  markBytesUsed(start: number, end: number, content: boolean, except?: HoleState): boolean {
    // Once the pointers are left to the next pass, none is patched or kept track of.
    let doubt = content && start < end && (this.pointerUsed || this.lastPointer >= start);
    if (doubt) this.pointerUsed = true;
    const holes = this.holesIn(start, end, content);
    if (!holes) return doubt;
    for (const hole of holes) {
      if (hole === except) continue;
      this.pins++;
      hole.frozen ||= content || !hole.exact;
      doubt ||= !hole.exact && !hole.known;
    }
    return doubt;
  }
}

export function ledgerOf(s: Cursor): Ledger {
  s.ledger ??= new Ledger();
  return s.ledger as Ledger;
}
