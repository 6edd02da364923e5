// What `lazy` and `contextual` have in common.

import { SchemaError } from "../base/errors.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { show } from "../base/show.ts";
import { FOREIGN_CODEC, isForeignCodec } from "../engine/codec.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import { FOLLOWERS } from "../engine/followers.ts";
import { nested } from "../engine/nested.ts";
import { type Node, type NodeSpec, node } from "../engine/node.ts";
import { Runner } from "../engine/runner.ts";
import { deriveReference } from "../references/derived-field.ts";
import { placeReference } from "../references/span.ts";
import type { Part, StructReference } from "../struct/layout.ts";
import { separate } from "../struct/separator.ts";

/** Options of the codecs that cannot tell by themselves whether they are text. */
export interface MediumOptions<Text extends boolean> {
  /** `build` gives a string, if every other part is text too. */
  text?: Text;
}

export type MediumFor<Text> = [Text] extends [true] ? "text" : "binary";

/**
 * What a codec that is not known yet might ask of a struct: to derive, or to measure, any of its fields. Where these
 * are `speculative`, a build that is not cautious goes on without them.
 */
export function anyReferences(parts: readonly Part[], speculative: boolean): StructReference[] {
  const names = parts.flatMap((part) => part.fields.map((field) => field.name));
  const all = [...names.map(deriveReference), ...names.slice(0, 1).map((name) => placeReference(name, true))];
  return all.map((reference) => ({ ...reference, speculative }));
}

/** Gives each chosen codec its struct's separator, if there is one, since only that codec can tell whether it is present. */
export function separating(separator: Node | undefined): (chosen: Runner) => Node {
  if (!separator) return (chosen) => chosen.node;
  const made = new WeakMap<Runner, Node>();
  return (chosen) => {
    if (!made.has(chosen)) made.set(chosen, separate(chosen.node, separator));
    return made.get(chosen) as Node;
  };
}

/** What a callback gave, as a codec. */
export function asRunner(s: Cursor, chosen: unknown): Runner | Fail {
  if (chosen === FAIL || chosen instanceof Runner) return chosen;
  const problem = isForeignCodec(chosen)
    ? FOREIGN_CODEC
    : `expected the callback to give a codec, found ${show(chosen)}`;
  return s.abort("schema", problem, s.pos, undefined, SchemaError);
}

/** The node of a codec that `choose` gives as it runs. */
export function dynamicNode(choose: (s: Cursor, ctx: Scope) => Node | Fail, spec: NodeSpec): Node {
  return node([], {
    anyUnit: true,
    mayChangeValue: true,
    mayBeAbsent: true,
    needsValue: false,
    mayBePending: true,
    asksWhatFollows: FOLLOWERS,
    size(s, ctx, env) {
      const chosen = choose(s, ctx);
      if (chosen === FAIL) return FAIL;
      if (s.depth >= 64) return s.fail("size", "a recursive codec has no fixed size");
      return nested(s, ctx, () => chosen.size(s, ctx, env));
    },
    ...spec,
  });
}
