import { dependenciesOf } from "../engine/dependencies.ts";
import type { RootScoping } from "../engine/traits.ts";
import { changeFields } from "./change-fields.ts";
import { fieldsOf, type Layout, type Part, type StructReference } from "./layout.ts";
import type { ScopePlan } from "./locals.ts";
import { declarePending } from "./pending.ts";
import { SPECULATIVE, scopePrototype } from "./scope.ts";
import { storedField, storedMerge } from "./stored-field.ts";
import { type BareStruct, bareStruct } from "./struct-node.ts";

/** A struct with a scope, made ready to run. */
export interface Plan extends ScopePlan {
  /** The parts, which keep their values in the scope that they are given. */
  body: BareStruct;
}

/** Derives the fields, and records the places, that the parts ask for. Guesses yield to certainties. */
function applyReferences(given: readonly Part[], cautious: boolean): readonly Part[] {
  let parts = given;
  for (const certainty of ["certain", "likely", "speculative"] as const) {
    given.forEach(({ node }, user) => {
      const made: readonly StructReference[] = node.references;
      const references =
        certainty === "certain"
          ? made
          : made
              .flatMap(({ guess }) => guess?.(parts) ?? [])
              .filter((each) => !each.speculative === (certainty === "likely"));
      const taken = cautious && certainty === "speculative" ? "likely" : certainty;
      for (const reference of references)
        parts = reference.apply?.(parts, reference.name, user, taken) ?? parts;
    });
  }
  return parts;
}

export function planOf(layout: Layout, cautious: boolean, scoping: RootScoping): Plan {
  const changed = applyReferences(layout.parts, cautious);
  const looksInside = ({ node }: Part): unknown => {
    const { usesContext, references } = dependenciesOf(node);
    return usesContext ?? references.some(({ name }) => name.includes("."));
  };
  const lastLook = changed.reduce((last, part, index) => (looksInside(part) ? index : last), -1);
  // Spans and the struct itself are asked for by place; only the rest looks at values.
  const storesValues = changed.some(
    ({ node }) =>
      node.usesContext ??
      node.references.some(({ placeOnly, name }: StructReference) => !placeOnly && name !== "$"),
  );
  const declared = fieldsOf(layout.parts).map(({ name }) => name);
  const [pending, placed, speculative] = [new Set<string>(), new Set<string>(), new Map<string, boolean>()];
  const parts = changed.flatMap((part, index) => {
    const exposed = index < lastLook + (part.name === undefined ? 1 : 0);
    const storeField = (field: Part & { name: string }): Part => {
      const { name, node, recordsPosition = false } = field;
      if (node.mayBePending) pending.add(name);
      if (recordsPosition) placed.add(name);
      if (field.speculative) speculative.set(name, field.speculative.exact);
      if (!storesValues && !node.mayBePending && !recordsPosition && !node.defersWork) return field;
      const stored = { name, number: declared.indexOf(name), recordsPosition, exposed, scoping, pending };
      return { ...field, storedInScope: (inner, separator) => storedField(inner, separator, stored) };
    };
    const storeMerged = (merged: Part): Part => {
      const names = merged.fields.map(({ name }) => name);
      const places = names.filter((name) => placed.has(name)).map((name) => declared.indexOf(name));
      return { ...merged, storedInScope: (inner) => storedMerge(inner, names, places, scoping) };
    };
    return changeFields([part], storeField, undefined, storeMerged);
  });
  const prototypes = [scopePrototype(declared), scopePrototype(declared)];
  for (const name of pending) declarePending(prototypes[1], name);
  prototypes[1][SPECULATIVE] = speculative;
  const stored = storesValues ? declared : [...pending];
  return {
    body: bareStruct({ ...layout, parts }),
    declared,
    stored,
    pending,
    placed,
    prototypes,
    classes: [],
  };
}
