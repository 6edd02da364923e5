import type { CallOptions } from "../engine/call-options.ts";
import type { Scope } from "../engine/cursor.ts";
import type { StructScope } from "./scope.ts";
import { INDEX, itemsScope, LIST, rootScope, UP } from "./scope.ts";

/** A scope that keeps the `$index` that `ctx` has now, for use after the parse. */
export function keepScope(ctx: Scope): Scope {
  const kept = itemsScope(ctx, ctx[LIST] as unknown[]);
  kept[INDEX] = ctx[INDEX];
  return kept;
}

/** A copy of a scope and those around it, which ends at the globals of these options. */
export function withGlobals(ctx: Scope, options: CallOptions): Scope {
  const up = (ctx as StructScope)[UP];
  return up
    ? Object.assign(Object.create(Object.getPrototypeOf(ctx)), ctx, { [UP]: withGlobals(up, options) })
    : rootScope(options);
}
