import { sameValue } from "../base/same-value.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import { Pending } from "../struct/pending.ts";
import type { StructScope } from "../struct/scope.ts";
import { CHECKS, defer } from "../struct/tasks.ts";
import { pendingIn } from "../struct/written-value.ts";
import { Guess } from "./forecast.ts";
import { InnerStandIn, Unprepared } from "./inner-stand-in.ts";
import { ledgerOf } from "./ledger.ts";

/**
 * What callbacks see of a later field that works its value out, where one was supplied all the same: after an edit,
 * that is often stale. If it proves so, the build runs again, and they see the real one.
 */
class StandIn extends Pending {
  override observe(name: string): unknown {
    const { s, owner } = this;
    if (s.canWait) return super.observe(name);
    const ledger = ledgerOf(s);
    const ticket = ledger.tickets++;
    const known = ledger.memory?.get(ticket);
    const guess = known instanceof Guess ? known.value : this.supplied;
    const run = (): void => {
      const pending = pendingIn(owner, name);
      const value = !pending || pending.settled ? owner[name] : undefined;
      if (value !== undefined && !sameValue(value, guess)) ledger.correct(ticket, new Guess(value));
    };
    defer(s, owner, { turn: CHECKS, run });
    return guess;
  }
}

/** The value of the traits `standIn` and `innerStandIn`. */
export function standIn(s: Cursor, scope: Scope, supplied: unknown, inner?: "kept" | "not kept"): Pending {
  const owner = scope as StructScope;
  if (inner === "not kept") return new Unprepared(s, owner, supplied);
  return inner ? new InnerStandIn(s, owner, supplied) : new StandIn(s, owner, supplied);
}
