import { copyBytes } from "../base/copy-bytes.ts";
import type { Cursor } from "../engine/cursor.ts";
import type { Ledger } from "./ledger.ts";

/** The room beyond the end of the output, for bytes that are written now and belong elsewhere. */
export class Scratch {
  /** Where its bytes are in the cursor's, until anything else is written. */
  declare start: number;
  declare end: number;
  // Declared, not initialised, so that V8 can inline the constructor.
  declare private pos: number;
  declare private reach: number;
  declare private origin: number;

  constructor() {
    this.start = this.end = this.pos = this.reach = this.origin = 0;
  }

  /** Moves the cursor there, as if that were `position` as users count it. */
  enter(s: Cursor, position: number): void {
    const { pos, reach } = s;
    this.pos = pos;
    this.reach = reach;
    this.origin = s.origin;
    this.start = s.pos = Math.max(pos, reach);
    s.origin = this.start - position;
  }

  /** Moves the cursor back. */
  leave(s: Cursor): void {
    this.end = Math.max(s.pos, s.reach, this.start);
    const ledger = s.ledger as Ledger | undefined;
    ledger?.fixedHoles.carryOff(this.start, this.pos);
    ledger?.variableHoles.carryOff(this.start, this.pos);
    s.pos = this.pos;
    s.reach = this.reach;
    s.origin = this.origin;
  }

  /** A copy of its bytes. */
  copy({ bytes }: Cursor): Uint8Array {
    const copy = new Uint8Array(this.end - this.start);
    copyBytes(bytes, this.start, this.end, copy, 0);
    return copy;
  }
}
