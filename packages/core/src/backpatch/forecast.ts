import type { Cursor } from "../engine/cursor.ts";
import { Pending } from "../struct/pending.ts";
import type { StructScope } from "../struct/scope.ts";
import type { Ledger } from "./ledger.ts";
import { ledgerOf } from "./ledger.ts";

/** A value as the ledger remembers it. */
export class Guess {
  constructor(readonly value: unknown) {}
}

/** A value that is found late in a pass. What cannot wait goes by the last pass's, and if that is wrong, there is another. */
export class Forecast extends Pending {
  readonly ledger: Ledger;
  readonly #ticket: number;
  readonly #expected: unknown;

  /** The first pass goes by `likely`. */
  constructor(s: Cursor, owner: StructScope, supplied: unknown, likely: unknown) {
    super(s, owner, supplied);
    this.ledger = ledgerOf(s);
    this.#ticket = this.ledger.tickets++;
    const known = this.ledger.memory?.get(this.#ticket);
    this.#expected = known instanceof Guess ? known.value : likely;
  }

  override guess(): unknown {
    return this.#expected;
  }

  settle(value: unknown): void {
    [this.value, this.settled] = [value, true];
    this.s.undo?.push(() => {
      this.settled = false;
    });
    this.ledger[this.misled() ? "correct" : "note"](this.#ticket, new Guess(value));
  }
}
