import type { Ledger } from "../backpatch/ledger.ts";
import { sameBytes } from "../base/byte-search.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Trail } from "../base/trail.ts";
import type { Cursor } from "../engine/cursor.ts";
import { failAt } from "../struct/tasks.ts";

/** Bytes, and the position that they were written for as users count it. */
interface Piece {
  position: number;
  bytes: Uint8Array;
  trail?: Trail;
}

/** Bytes that a jump skipped. A target may still land in them. */
interface Gap extends Piece {
  ticket: number;
}

/** The targets whose positions are given, and the jumps to such. */
export class FixedTargets {
  readonly #pieces: Piece[] = [];
  /** In the order of their positions. */
  readonly #gaps: Gap[] = [];

  constructor(readonly ledger: Ledger) {}

  add(s: Cursor, position: number, bytes: Uint8Array): void {
    this.#pieces.push({ position, bytes, trail: s.trail });
    s.undo?.push(() => this.#pieces.pop());
  }

  jumpAhead(s: Cursor, position: number): Fail | undefined {
    const [start, here] = [s.pos, s.pos - s.origin];
    if (position === here) return undefined;
    const ticket = this.ledger.tickets++;
    const known = this.ledger.bytesAt(ticket, position - here);
    if (!(known ? s.put(known) : s.pad(position - here))) return FAIL;
    this.#gaps.push({ ticket, position: here, bytes: s.bytes.slice(start, s.pos) });
    s.undo?.push(() => this.#gaps.pop());
    return undefined;
  }

  /** What lies beyond the position is taken out, to be compared with whatever is written over it. */
  jumpBack(s: Cursor, position: number): void {
    const { origin } = s;
    const gaps = this.#gaps;
    this.ledger.markBytesUsed(position + origin, s.pos, true);
    let kept = gaps.length;
    while (kept && gaps[kept - 1].position + gaps[kept - 1].bytes.length > position) kept--;
    const passed = gaps.splice(kept);
    s.undo?.push(() => gaps.splice(kept, gaps.length, ...passed));
    let from = position;
    for (const gap of [...passed, { position: s.pos - origin, bytes: { length: 0 } }]) {
      this.add(s, from, s.bytes.slice(from + origin, Math.max(gap.position, from) + origin));
      from = Math.max(from, gap.position + gap.bytes.length);
    }
    const [cut] = passed;
    if (cut && cut.position < position)
      gaps.push({ ...cut, bytes: cut.bytes.subarray(0, position - cut.position) });
    s.pos = position + origin;
  }

  /** Puts every piece in its place. */
  merge(s: Cursor): Fail | undefined {
    if (!this.#pieces.length) return undefined;
    const { origin, pos } = s;
    const end = this.#pieces.reduce(
      (most, { position, bytes }) => Math.max(most, origin + position + bytes.length),
      pos,
    );
    if (!s.pad(end - pos)) return FAIL;
    const floor = Math.max(origin, 0);
    const written = new Uint8Array(end - floor).fill(1, 0, pos - floor);
    for (const { position, bytes } of this.#gaps)
      written.fill(0, origin + position - floor, origin + position + bytes.length - floor);
    for (const { position, bytes, trail } of this.#pieces) {
      const start = origin + position;
      for (let i = 0; i < bytes.length; i++) {
        const at = start + i;
        if (at < 0 || (written[at - floor] && s.bytes[at] !== bytes[i])) {
          s.fail(
            "overlap",
            start < 0 ? "this lies before the output" : "this byte is written twice, differently",
            at,
          );
          return failAt(s, trail);
        }
        // A piece on a pointer that is not patched yet can be compared only in the next pass.
        if (written[at - floor] && this.ledger.lastPointer >= 0) this.ledger.pointerUsed = true;
        s.bytes[at] = bytes[i];
        written[at - floor] = 1;
      }
    }
    // A checksum may have covered a gap, so what lands in one must be there from the start.
    for (const { ticket, position, bytes } of this.#gaps) {
      const final = s.bytes.slice(origin + position, origin + position + bytes.length);
      if (!sameBytes(final, bytes) && !sameBytes(final, this.ledger.bytesAt(ticket)))
        this.ledger.correct(ticket, final);
    }
    return undefined;
  }
}
