import type { Fail } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import type { Cursor } from "../engine/cursor.ts";
import type { Ledger } from "./ledger.ts";

// A tunnel or an origin places its targets at its own end, and nothing in it depends on where it stands.

/** What the ledger had before such a part. */
export type OuterLayout = Pick<Ledger, "placer" | "lastPointer" | "positionsUsed">;

const NO_LAYOUT: OuterLayout = { placer: undefined, lastPointer: -1, positionsUsed: 0 };

export function beginLayout(s: Cursor): OuterLayout {
  const ledger = s.ledger as Ledger | undefined;
  if (!ledger) return NO_LAYOUT;
  const { placer, lastPointer, positionsUsed } = ledger;
  ledger.placer = undefined;
  return { placer, lastPointer, positionsUsed };
}

/** Places the part's targets, if it is `complete`, and goes back to the layout around it. */
export function endLayout(s: Cursor, outer: OuterLayout, complete: boolean): Fail | undefined {
  const ledger = s.ledger as Ledger | undefined;
  if (!ledger) return undefined;
  const failed = complete && ledger.placer?.finish(s, false) === FAIL;
  Object.assign(ledger, outer);
  return failed ? FAIL : undefined;
}
