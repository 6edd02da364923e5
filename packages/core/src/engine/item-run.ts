import type { Cursor, Scope } from "./cursor.ts";
import type { Env } from "./env.ts";
import type { Traits } from "./traits.ts";

/** How the items of a list are read one after another in a page, which is much faster than a visit to each. */
export interface ItemRun {
  /** The item, then any other codec that a step runs. */
  parts: readonly Traits[];
  /** The list's. */
  env: Env;
  /** A step gives the item, or `FAIL` for anything that the list must see to itself. */
  stepIn(env: Env): (s: Cursor, scope: Scope, index: number) => unknown;
}

/** The cursor of `parseFrom`. */
export interface RunCursor extends Cursor {
  /** Adds to `items`, up to `max`, those that lie wholly in the page at the cursor. */
  readRun(run: ItemRun, scope: Scope, items: unknown[], max: number): void;
}
