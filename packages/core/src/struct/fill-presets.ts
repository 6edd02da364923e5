import { FAIL } from "../base/failure.ts";
import { own } from "../base/own.ts";
import { PLAIN } from "../engine/env.ts";
import { SizeCursor } from "../engine/size-cursor.ts";
import { fieldsOf, type Part } from "./layout.ts";
import { sizeScope } from "./size-scope.ts";

/** Gives the fields that have no value their constants and defaults. One that needs more than `values` is left. */
export function fillPresets(parts: readonly Part[], values: Record<string, unknown>): void {
  const s = new SizeCursor();
  const known = Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
  const ctx = sizeScope(s, known);
  for (const { name, node } of fieldsOf(parts)) {
    const value = own(values, name) === undefined && node.preset ? node.preset(s, ctx, PLAIN) : FAIL;
    if (value !== FAIL) known[name] = values[name] = value;
  }
}
