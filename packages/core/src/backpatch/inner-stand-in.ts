import { isNumeric, sameValue } from "../base/same-value.ts";

import { Pending, storeOf } from "../struct/pending.ts";
import { UNOBSERVED } from "../struct/scope.ts";
import { CHECKS, defer } from "../struct/tasks.ts";
import { Guess } from "./forecast.ts";
import { ledgerOf } from "./ledger.ts";

type Values = Record<string | symbol, unknown>;

function isContainer(value: unknown): value is Values {
  return typeof value === "object" && value !== null && !ArrayBuffer.isView(value);
}

/** What was `supplied`, with each number that has been `written` otherwise put right. Only what changes is copied. */
function corrected(supplied: unknown, written: unknown): unknown {
  if (supplied === written) return supplied;
  if (written instanceof Pending)
    return written.settled && !written.view ? corrected(supplied, written.value) : supplied;
  if (isNumeric(supplied)) return isNumeric(written) && !sameValue(supplied, written) ? written : supplied;
  if (!isContainer(supplied) || !isContainer(written)) return supplied;
  return Array.isArray(supplied) ? correctedList(supplied, written) : correctedFields(supplied, written);
}

function correctedList(supplied: unknown[], written: Values): unknown[] {
  let items = supplied;
  for (let i = 0; i < supplied.length; i++) {
    const item = corrected(supplied[i], written[i]);
    if (Object.is(item, supplied[i])) continue;
    if (items === supplied) items = [...supplied];
    items[i] = item;
  }
  return items;
}

function correctedFields(supplied: Values, written: Values): Values {
  const fields = (written[UNOBSERVED] ?? written) as Values;
  let copy = supplied;
  for (const key in supplied) {
    const given = supplied[key];
    const value = typeof given === "object" || isNumeric(given) ? corrected(given, fields[key]) : given;
    if (Object.is(value, given)) continue;
    if (copy === supplied) copy = Object.assign(Object.create(Object.getPrototypeOf(supplied)), supplied);
    copy[key] = value;
  }
  return copy;
}

/**
 * What callbacks see of a later field that has derived fields inside, whose supplied values may be stale. Only a
 * cautious build keeps the field as it is written. If they prove stale, it runs again with them put right.
 */
export class InnerStandIn extends Pending {
  #seen: Guess | undefined;

  override observe(name: string): unknown {
    if (this.#seen) return this.#seen.value;
    const { s, owner, supplied } = this;
    const ledger = ledgerOf(s);
    const ticket = ledger.tickets++;
    const known = ledger.memory?.get(ticket);
    const seen = known instanceof Guess ? known : new Guess(supplied);
    const run = (): void => {
      const right = corrected(seen.value, owner[storeOf(name)]);
      if (right !== seen.value) ledger.correct(ticket, new Guess(right));
    };
    defer(s, owner, { turn: CHECKS, run });
    this.#seen = seen;
    s.undo?.push(() => {
      this.#seen = undefined;
    });
    return seen.value;
  }
}

/** The same in a build that is not cautious, which hopes that nothing looks. */
export class Unprepared extends Pending {
  override observe(): never {
    this.s.restartCautiously();
    throw this.s.failure;
  }
}
