import { FAIL } from "../base/failure.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import { inUnit } from "../engine/units.ts";
import { INDEX, NAMES, ownerOf, type StructScope, UP } from "../struct/scope.ts";
import { CHECKSUMS, defer, failAt } from "../struct/tasks.ts";

/**
 * When parsing: has `use` given what `look` gives. If `look` asks for a field that has no value yet, both wait for
 * the end of that field's struct. Either may give `FAIL`.
 */
export function onceFieldsAreRead(
  s: Cursor,
  ctx: Scope,
  look: (ctx: Scope) => unknown,
  use: (found: unknown) => unknown,
): unknown {
  let latest: StructScope | undefined;
  const watching = (scope: Scope): Scope =>
    new Proxy(scope, {
      get(_, name) {
        const value = scope[name];
        if (name === "$parent" || name === "$root") return value && watching(value as Scope);
        const owner = value === undefined && typeof name === "string" ? ownerOf(scope, name) : undefined;
        if (owner?.[NAMES].has(name as string) && !(latest && encloses(latest, owner))) latest = owner;
        return value;
      },
    });
  const found = look(watching(ctx));
  if (!latest) return use(found);
  const [{ trail, bits }, index] = [s, ctx[INDEX]];
  const run = (): unknown => {
    const [outerTrail, outerIndex] = [s.trail, ctx[INDEX]];
    [s.trail, ctx[INDEX]] = [trail, index];
    const verdict = inUnit(s, bits, () => use(look(ctx)));
    [s.trail, ctx[INDEX]] = [outerTrail, outerIndex];
    return verdict === FAIL ? failAt(s, trail) : undefined;
  };
  return defer(s, latest, { turn: CHECKSUMS, run });
}

function encloses(outer: StructScope, inner: StructScope | undefined): boolean {
  return !!inner && (inner === outer || encloses(outer, inner[UP]));
}
