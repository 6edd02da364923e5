import { sameBytes } from "../base/byte-search.ts";
import { copyBytes } from "../base/copy-bytes.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Cursor, Scope, Writer } from "../engine/cursor.ts";
import { inUnit } from "../engine/units.ts";
import type { Pending } from "../struct/pending.ts";
import { movePlaces } from "../struct/places.ts";
import type { StructScope } from "../struct/scope.ts";
import { type Ledger, ledgerOf } from "./ledger.ts";
import type { HoleState, OpenHoles } from "./open-holes.ts";
import { Scratch } from "./scratch.ts";

/** A field that is written once its value is known. */
export interface AnyHole extends HoleState {
  readonly ledger: Ledger;
  /** Where it is as users count it. */
  readonly position: number;
  /** Writes a placeholder, unless the caller has `written` a likely value. False is a failure. */
  open(s: Cursor, written?: boolean): boolean;
  /** Encodes the value, and gives what the writer gave. */
  fill(s: Cursor, ctx: Scope, write: Writer, value: unknown): unknown;
  /**
   * Makes the content stand: by moving what follows, if it `mayMove` and nothing has counted on a position in
   * that, or else in another pass. The places in `scope` follow a move. False is a failure.
   */
  close(s: Cursor, mayMove: boolean, scope?: StructScope): boolean;
}

/** A hole at the cursor. `width` is that of every value, if they all have the same. */
export function holeAt(s: Cursor, width: number | undefined, sharedBytes = 0): AnyHole {
  return s.bits ? s.bits.hole(s, width) : new Hole(s, width, sharedBytes);
}

/** The bytes of a field that is written once its value is known, as the ledger keeps them. */
class Hole implements AnyHole {
  readonly ledger: Ledger;
  readonly ticket: number;
  readonly fixed: boolean;
  readonly known: Uint8Array | undefined;
  readonly position: number;
  start: number;
  end: number;
  exact = false;
  frozen = false;
  carried = false;
  closed = false;
  filler: HoleState["filler"] = undefined;
  readonly #separatorDue: boolean;
  #pins = 0;
  /** What belongs here, while that is not in place. */
  #content: Uint8Array | undefined;
  /** The bits that a bit field has put among its neighbours'. */
  #bits: Uint8Array | undefined;

  constructor(
    s: Cursor,
    readonly width: number | undefined,
    readonly sharedBytes = 0,
  ) {
    this.ledger = ledgerOf(s);
    this.ticket = this.ledger.tickets++;
    this.fixed = width !== undefined;
    this.known = this.ledger.bytesAt(this.ticket, width);
    this.start = s.pos;
    this.end = s.pos + sharedBytes;
    this.position = s.pos - s.origin;
    this.#separatorDue = s.separatorDue;
  }

  get #list(): OpenHoles {
    return this.fixed ? this.ledger.fixedHoles : this.ledger.variableHoles;
  }

  open(s: Cursor, written = false): boolean {
    const { known } = this;
    this.exact = written;
    if (this.sharedBytes) {
      if (known) this.#place(s, known);
    } else {
      if (!written && !(known ? s.put(known) : s.pad(this.width ?? 1))) return false;
      this.end = s.pos;
    }
    this.#pins = this.ledger.pins;
    this.#list.add(this);
    s.undo?.push(() => this.#list.close(this));
    return true;
  }

  #place(s: Cursor, content: Uint8Array): void {
    if (this.sharedBytes) {
      for (let i = 0; i < this.sharedBytes; i++)
        s.bytes[this.start + i] ^= (this.#bits?.[i] ?? 0) ^ content[i];
      this.#bits = content;
    } else copyBytes(content, 0, content.length, s.bytes, this.start);
  }

  fill(s: Cursor, ctx: Scope, write: Writer, value: unknown): unknown {
    if (s.bits) return inUnit(s, undefined, () => this.fill(s, ctx, write, value));
    const { separatorDue } = s;
    s.separatorDue = this.#separatorDue;
    const inPlace = this.fixed && !this.frozen && !this.sharedBytes;
    const result = inPlace
      ? this.#fillInPlace(s, ctx, write, value)
      : this.#fillByScratch(s, ctx, write, value);
    s.separatorDue = separatorDue;
    return result;
  }

  #fillInPlace(s: Cursor, ctx: Scope, write: Writer, value: unknown): unknown {
    const { pos, reach, origin } = s;
    if (pos > reach) s.reach = pos;
    s.pos = this.start;
    s.origin = this.start - this.position;
    const result = write(s, ctx, value);
    s.pos = pos;
    s.reach = reach;
    s.origin = origin;
    this.exact = true;
    return result;
  }

  #fillByScratch(s: Cursor, ctx: Scope, write: Writer, value: unknown): unknown {
    const scratch = new Scratch();
    scratch.enter(s, this.position);
    // A bit field writes into cleared bytes, and does not move past them.
    const cleared = s.pad(this.sharedBytes);
    s.pos = scratch.start;
    const result = cleared ? write(s, ctx, value) : FAIL;
    s.pos += this.sharedBytes;
    scratch.leave(s);
    if (result === FAIL) return FAIL;
    const content = scratch.copy(s);
    this.#content = content;
    this.exact = !this.frozen && content.length === this.end - this.start;
    if (this.exact) this.#place(s, content);
    return result;
  }
  close(s: Cursor, mayMove: boolean, scope?: StructScope): boolean {
    const { ledger, ticket, start, end } = this;
    const content = this.#content;
    this.#list.close(this);
    if (this.exact || !content || (this.frozen && sameBytes(content, this.known))) return true;
    const laterIsOpen =
      Math.max(ledger.fixedHoles.last?.ticket ?? 0, ledger.variableHoles.last?.ticket ?? 0) > ticket;
    if (
      this.frozen ||
      !mayMove ||
      s.bits ||
      laterIsOpen ||
      this.#pins !== ledger.pins ||
      ledger.lastPointer >= end ||
      s.reach > start
    ) {
      ledger.correct(ticket, content);
      return true;
    }
    const growth = content.length - (end - start);
    if (!s.reserve(growth)) return false;
    s.bytes.copyWithin(end + growth, end, s.pos);
    copyBytes(content, 0, content.length, s.bytes, start);
    s.pos += growth;
    if (scope) movePlaces(scope, end, growth);
    return true;
  }
}

/** Gives the recorded failure the offset of the field that it is about. */
export function failAtOffset(s: Cursor, offset: number): Fail {
  s.failure.offset = offset;
  return FAIL;
}

/** Fails if a callback went by a wrong guess at a value, which is settled now. */
export function checkGuess(s: Cursor, pending: Pending, offset: number): Fail | undefined {
  const problem = pending.misled();
  if (!problem) return undefined;
  s.fail("stale", problem);
  return failAtOffset(s, offset);
}
