import type { Cursor } from "../engine/cursor.ts";
import { dependenciesOf, needsScope } from "../engine/dependencies.ts";
import type { Node } from "../engine/node.ts";

/**
 * Spares a `oneOf` inside others from trying its alternatives on one value again and again, which is exponential in
 * the depth. When building, the cursor's `steps` go down by one for each alternative that fails.
 */
export class ChoiceMemo {
  /** Whether the choice depends on nothing but the value. */
  static suits(node: Node): boolean {
    const needs = dependenciesOf(node);
    return !needsScope(needs) && !needs.usesPosition;
  }

  constructor(readonly alternatives: number) {}

  /** The alternative that took the value, or whose failure was reported. */
  recall(s: Cursor, value: unknown): number | undefined {
    return s.chosen?.get(this)?.get(value);
  }

  /** Keeps the outcome of a choice that began with `steps`, if choices inside it failed too. */
  keep(s: Cursor, value: unknown, index: number, steps: number): void {
    if (steps - s.steps <= this.alternatives) return;
    s.chosen ??= new Map();
    s.chosen.set(this, (s.chosen.get(this) ?? new Map()).set(value, index));
  }
}
