import type { Env } from "./env.ts";
import { combineTraits, EMPTY_TEXT, LEAF } from "./trait-rules.ts";
import type { Dependencies, FieldReference, RootScoping, Traits } from "./traits.ts";

/** Set if a node may use the scope that it is given. */
export function needsScope({ usesContext, references }: Dependencies): RootScoping | undefined {
  return usesContext ?? references[0]?.scoping;
}

/** A function that makes a new `lazy` at each level has no end, so a search gives up after this many. */
export const MOST_LAZIES = 64;

/** What a node depends on, with what its `lazy` parts turn out to. It must not be asked before the first use. */
export function dependenciesOf(node: Traits): Dependencies {
  if (!node.references.some(({ resolve }) => resolve)) return node;
  const found = [node];
  const lazies = new Set<FieldReference["resolve"]>();
  for (const { references } of found) {
    for (const { resolve, scoping } of references) {
      if (!resolve || lazies.has(resolve)) continue;
      const target = lazies.add(resolve).size <= MOST_LAZIES && resolve();
      if (!target) return { ...node, usesContext: scoping, defersWork: scoping, usesPosition: true };
      found.push(target);
    }
  }
  const all = { ...LEAF };
  combineTraits(all, "sequence", found);
  all.references = all.references.filter(({ resolve }) => !resolve);
  return all;
}

/** The node to run in an `Env`: its version for a bit stream, or one that is the whole of a region with a footer. */
export function versionFor<N extends Traits>(node: N, env: Env): N {
  if (env.bits) return env.bits.adapt(node);
  return (env.footers === "unowned" && dependenciesOf(node).footer?.(node)) || node;
}

/** Whether a reference needs the struct that it leads to to have been made ready for it. */
export function needsPlan({ placeOnly, changesField, hooksField }: FieldReference): boolean {
  return !!(hooksField || (placeOnly && changesField));
}

/** The traits of a node as a part that takes no space where it stands: it runs elsewhere, or not at all. */
export function withoutExtent(node: Traits): Traits {
  const { alignment, leadingBytes, firstBytes, spareBytes } = LEAF;
  return {
    ...node,
    min: 0,
    fixedWidth: false,
    ignoresCursor: true,
    openEnd: undefined,
    footer: undefined,
    alignment,
    leadingTexts: () => EMPTY_TEXT,
    leadingBytes,
    firstBytes,
    spareBytes,
  };
}
