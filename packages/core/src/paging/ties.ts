import { dependenciesOf, needsPlan } from "../engine/dependencies.ts";
import type { Env } from "../engine/env.ts";
import type { Traits } from "../engine/traits.ts";
import type { StructReference } from "../struct/layout.ts";
import type { PlaceRecord } from "../struct/stored-field.ts";

/** Whether it shares positions with the struct around it, which must then be in the same terms. */
export function sharesPlaces(reference: PlaceRecord & Partial<StructReference>): boolean {
  return (
    needsPlan(reference) ||
    !!reference.recordsPosition ||
    (reference.name === "$" && !!reference.changesField)
  );
}

/** How a codec is tied to what is around it: by positions; or at all, as when it stores fields in a struct's scope. */
export function tiesOf(node: Traits, env: Env): { isPlaced: boolean; isPart: boolean } {
  const { references, footer } = dependenciesOf(node);
  const isPlaced = references.some(sharesPlaces) || (!!footer && env.footers === "owned");
  return { isPlaced, isPart: isPlaced || references.some(({ name }) => name === "$") };
}
