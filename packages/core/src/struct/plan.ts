import { dependenciesOf } from "../engine/dependencies.ts";
import { CHANGE_FIELDS, type Node, rewriteChildren } from "../engine/node.ts";
import type { RootScoping, Traits } from "../engine/traits.ts";
import { changeFields } from "./change-fields.ts";
import { fieldsOf, type Layout, layoutOf, type Part, type StructReference } from "./layout.ts";
import { literal } from "./literal.ts";
import type { ScopePlan } from "./locals.ts";
import { declarePending } from "./pending.ts";
import { scopePrototype } from "./scope.ts";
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
  given.forEach(({ node }, user) => {
    for (const { goesFirst, apply, name } of node.references as readonly StructReference[])
      if (goesFirst) parts = apply?.(parts, name, user, "certain") ?? parts;
  });
  for (const certainty of ["certain", "likely", "speculative"] as const) {
    given.forEach(({ node }, user) => {
      const made: readonly StructReference[] = node.references;
      const references =
        certainty === "certain"
          ? made.filter(({ goesFirst }) => !goesFirst)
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

function looksInside(node: Node): boolean {
  const { usesContext, references } = dependenciesOf(node);
  return !!usesContext || references.some(({ name }) => name.includes("."));
}

/** The fields inside whose values something may look once they are written. */
function exposedAmong(parts: readonly Part[], lookedAtLater: boolean): string[] {
  const lastLook = parts.reduce((last, { node }, index) => (looksInside(node) ? index : last), -1);
  return parts.flatMap(({ name, node, fields }, index) => {
    const later = lookedAtLater || index < lastLook;
    if (later || name !== undefined) return later ? fields.map((field) => field.name) : [];
    return fields.length ? exposedInMerged(node, false) : [];
  });
}

function exposedInMerged(node: Node, lookedAtLater: boolean): string[] {
  const layout = layoutOf(node);
  if (layout) return exposedAmong(layout.parts, lookedAtLater);
  const children: Node[] = [];
  const alone = rewriteChildren(node, CHANGE_FIELDS, (child) => {
    children.push(child);
    return literal("");
  });
  // A choice looks before its fields are written; any other wrapper may do so afterwards.
  return children.flatMap((child) =>
    exposedInMerged(child, lookedAtLater || (!node.branches && looksInside(alone as Node))),
  );
}

export function planOf(layout: Layout, cautious: boolean, scoping: RootScoping): Plan {
  const changed = applyReferences(layout.parts, cautious);
  const exposedNames = exposedAmong(changed, false);
  // Spans and the struct itself are asked for by place; only the rest looks at values.
  const storesValues = changed.some(
    ({ node }) =>
      node.usesContext ??
      node.references.some(({ placeOnly, name }: StructReference) => !placeOnly && name !== "$"),
  );
  const declared = fieldsOf(layout.parts).map(({ name }) => name);
  const [pending, placed] = [new Set<string>(), new Set<string>()];
  const elsewhere = new Set<string>();
  const standIns = new Map<string, NonNullable<Traits["standIn"]>>();
  const firstCallback = changed.findIndex(({ node }) => dependenciesOf(node).usesContext);
  const parts = changed.flatMap((part, index) => {
    const mayBeSeenEarly = firstCallback >= 0 && index + (part.name === undefined ? 1 : 0) > firstCallback;
    const storeField = (field: Part & { name: string }): Part => {
      const { name, node, recordsPosition = false } = field;
      const inner =
        mayBeSeenEarly &&
        node.mayChangeValue &&
        !node.mayBePending &&
        !node.choosesOwnValue &&
        node.innerStandIn;
      if (mayBeSeenEarly && node.standIn) standIns.set(name, node.standIn);
      else if (inner)
        standIns.set(name, (s, scope, supplied) => inner(s, scope, supplied, cautious ? "kept" : "not kept"));
      if (node.mayBePending || standIns.has(name)) pending.add(name);
      if (recordsPosition) placed.add(name);
      if (node.readsElsewhere) elsewhere.add(name);

      if (!storesValues && !node.mayBePending && !recordsPosition && !node.defersWork) return field;
      const exposed = exposedNames.includes(name) || (cautious && !!inner);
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

  const stored = storesValues ? declared : [...pending];
  return {
    body: bareStruct({ ...layout, parts }),
    declared,
    stored,
    pending,
    standIns,
    placed,
    elsewhere,
    prototypes,
    classes: [],
  };
}
