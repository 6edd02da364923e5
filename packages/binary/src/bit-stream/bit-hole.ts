import {
  type AnyHole,
  type BitStream,
  failAtOffset,
  inUnit,
  type Ledger,
  ledgerOf,
  padUnits,
  sameBytes,
} from "@cp/core/internal";
import { type Cursor, FAIL, type Scope, type Writer } from "@cp/core/kit";
import { getBits, setBits } from "./bit-io.ts";

/** The bits of a field that is written once its value is known. It never moves what follows: that takes another pass. */
export class BitHole implements AnyHole {
  readonly ledger: Ledger;
  readonly ticket: number;
  readonly fixed: boolean;
  /** One byte for each bit. */
  readonly known: Uint8Array | undefined;
  readonly position: number;
  start: number;
  end: number;
  exact = false;
  frozen = false;
  closed = false;
  filler: AnyHole["filler"] = undefined;
  readonly #separatorDue: boolean;
  #content: Uint8Array | undefined;

  constructor(
    s: Cursor,
    readonly stream: BitStream,
    readonly width: number | undefined,
  ) {
    this.ledger = ledgerOf(s);
    this.ticket = this.ledger.tickets++;
    this.fixed = width !== undefined;
    this.known = this.ledger.bytesAt(this.ticket, width);
    this.start = this.end = s.pos / 8;
    this.position = this.start - s.origin;
    this.#separatorDue = s.separatorDue;
  }

  get #list(): Ledger["fixedHoles"] {
    return this.fixed ? this.ledger.fixedHoles : this.ledger.variableHoles;
  }

  #place(s: Cursor, content: Uint8Array): void {
    for (const [i, bit] of content.entries()) setBits(s.bytes, this.start * 8 + i, 1, bit, this.stream.lsb);
  }

  open(s: Cursor, written = false): boolean {
    const { known } = this;
    this.exact = written;
    if (!written && !padUnits(s, known?.length ?? this.width ?? 1)) return false;
    if (!written && known) this.#place(s, known);
    this.end = s.pos / 8;
    this.#list.add(this);
    s.undo?.push(() => this.#list.close(this));
    return true;
  }

  fill(s: Cursor, ctx: Scope, write: Writer, value: unknown): unknown {
    return inUnit(s, this.stream, () => {
      const { pos, separatorDue } = s;
      // Beyond the output, at the same place in a byte.
      const start = (Math.max(Math.ceil(pos / 8), s.reach) + (this.start % 1)) * 8;
      [s.pos, s.separatorDue] = [start, this.#separatorDue];
      const result = write(s, ctx, value);
      const size = s.pos - start;
      [s.pos, s.separatorDue] = [pos, separatorDue];
      if (result === FAIL) return failAtOffset(s, this.position);
      this.#content = Uint8Array.from({ length: size }, (_, i) =>
        getBits(s.bytes, start + i, 1, this.stream.lsb),
      );
      this.exact = !this.frozen && size === (this.end - this.start) * 8;
      if (this.exact) this.#place(s, this.#content);
      return result;
    });
  }

  close(): boolean {
    const content = this.#content;
    this.#list.close(this);
    if (!this.exact && content && !(this.frozen && sameBytes(content, this.known)))
      this.ledger.correct(this.ticket, content);
    return true;
  }
}
