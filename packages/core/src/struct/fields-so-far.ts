import type { Scope } from "../engine/cursor.ts";
import { GLOBALS, NAMES, structOf } from "./scope.ts";
import { pendingIn } from "./written-value.ts";

/** The fields that have a value so far, or outside any struct, the globals. */
export function fieldsSoFar(ctx: Scope): Record<string, unknown> {
  const scope = structOf(ctx);
  const known = [...scope[NAMES].keys()].filter((name) => pendingIn(scope, name)?.settled !== false);
  const entries = known.map((name) => [name, scope[name]]).filter(([, value]) => value !== undefined);
  return { ...scope[GLOBALS], ...Object.fromEntries(entries) };
}
