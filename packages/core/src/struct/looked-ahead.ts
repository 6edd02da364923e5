import { withoutExtent } from "../engine/dependencies.ts";
import type { Traits } from "../engine/traits.ts";
import type { StructReference } from "./layout.ts";
import { referenceTo } from "./scoping.ts";

/** The traits of a codec that is only ever read, and not moved past. It writes nothing, so it derives nothing. */
export function lookedAhead(inner: Traits): Traits {
  const references = inner.references.map((reference: StructReference) =>
    reference.placeOnly || reference.hooksField || reference.guess || reference.name === "$"
      ? reference
      : referenceTo(reference.name),
  );
  return {
    ...withoutExtent(inner),
    text: true,
    ignoresCursor: inner.ignoresCursor,
    footer: inner.footer,
    references,
  };
}
