import { demand } from "../base/demand.ts";
import { SchemaError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import { type Env, PLAIN } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { withSettings } from "../engine/settings.ts";
import { SizeCursor } from "../engine/size-cursor.ts";
import { LEAF } from "../engine/trait-rules.ts";
import type { Layout, Part } from "../struct/layout.ts";
import { namelessPart, withPart } from "../struct/parts.ts";
import { sizeScope } from "../struct/size-scope.ts";
import { structNode } from "../struct/struct-node.ts";
import { gapAt, paddingNode, roundedUp } from "./c-padding.ts";

type Alignment = Node["alignment"];

/** One of each kind of `arch` that lays structs out differently. */
const ARCHS = [64, 32, "x86"] as const;

/** The bytes that a member takes where it stands, unless that depends on a value. */
function sizeOf(member: Node, env: Env): number | undefined {
  if (member.fixedWidth) return member.min;
  const s = Object.assign(new SizeCursor(), { skipsTargets: true });
  return member.size(s, sizeScope(s), env) === FAIL ? undefined : s.pos;
}

/** It has a `lazy`, which may not be defined yet, so nothing is asked of it before it is used. */
function isLate({ references }: Node): boolean {
  return references.some(({ resolve }) => resolve);
}

/** Whether the `Env` alone settles its size. A callback need not give the same twice, and text counts characters. */
function hasKnownSize(member: Node): boolean {
  if (member.fixedWidth) return true;
  const unsure = isLate(member) || member.usesContext || member.usesPosition || member.text;
  return !unsure && sizeOf(member, PLAIN) !== undefined;
}

/** The offset at which the last of some members of known size ends. */
function endOf(members: readonly Node[], alignments: readonly Alignment[], env: Env): number {
  return members.reduce(
    (offset, member, i) => offset + gapAt(offset, alignments[i](env)) + (sizeOf(member, env) ?? member.min),
    0,
  );
}

/** The struct of `declared`, padded as a C compiler pads it under `#pragma pack(pack)`. */
export function cLayout(declared: Layout, pack: number | undefined): Layout {
  const { options } = declared;
  const members = declared.parts.map(({ node }) => node);
  demand(pack === undefined || [1, 2, 4, 8, 16].includes(pack), "1, 2, 4, 8 or 16 as pack", pack);
  demand(!options.separator, "no separator in a C struct", options.separator);
  if (members.some(({ earlyExit, references }) => earlyExit && references.some(({ tentative }) => tentative)))
    throw new SchemaError("a C struct cannot tell how what contextual chooses is aligned; use switchOn");
  if (members.some((member) => member.earlyExit))
    throw new SchemaError("a C struct cannot end early; put the stopIf in a struct around it");

  const alignments = members.map(
    (member): Alignment =>
      (env) =>
        Math.min(member.alignment(env), pack ?? 16),
  );
  const alignment: Alignment = (env) => alignments.reduce((most, each) => Math.max(most, each(env)), 1);
  const tails = new Map<Env, number>();
  const tailAlignment: Alignment = (env) => {
    if (!tails.has(env)) {
      // Sizing a struct that holds itself comes back here.
      tails.set(env, 1);
      const sizes = members.map((member) => sizeOf(member, env));
      if (sizes.filter((size) => size !== 0).at(-1) !== undefined) tails.set(env, alignment(env));
    }
    return tails.get(env) as number;
  };
  const envs = ARCHS.map((arch) => withSettings(withSettings(PLAIN, { arch }), options));
  const firstUnknown = members.findIndex((member) => !hasKnownSize(member));
  const firstLate = members.findIndex(isLate);

  /** `parts`, which hold the first `count` members, padded to a multiple of `next`. */
  const padded = (parts: Part[], count: number, next: Alignment, mayAsk: boolean): Part[] => {
    if (mayAsk && envs.every((env) => next(env) === 1)) return parts;
    if (firstUnknown >= 0 && count > firstUnknown)
      return [namelessPart(roundedUp(structNode({ parts, options: {} }), next))];
    const before = members.slice(0, count);
    const gapIn = (env: Env): number => gapAt(endOf(before, alignments, env), next(env));
    const sameEverywhere =
      mayAsk && before.every((member) => member.fixedWidth) && new Set(envs.map(gapIn)).size === 1;
    const fixed = sameEverywhere ? gapIn(envs[0]) : undefined;
    return fixed === 0
      ? parts
      : [...parts, { node: paddingNode(fixed ? () => fixed : gapIn, fixed), fields: [] }];
  };

  let parts: Part[] = [];
  for (const [i, part] of declared.parts.entries()) {
    const goesAnywhere = i === 0 || pack === 1 || members[i].alignment === LEAF.alignment;
    parts = [...(goesAnywhere ? parts : padded(parts, i, alignments[i], !isLate(members[i]))), part];
  }
  if (pack !== 1) parts = padded(parts, members.length, tailAlignment, firstLate < 0);
  // Even one without padding is binary.
  if (parts.every(({ node }) => node.text)) parts.push({ node: paddingNode(() => 0, 0), fields: [] });
  return {
    ...declared,
    parts,
    alignment,
    inBytes: true,
    withPart: (added) => cLayout({ ...declared, parts: withPart(declared.parts, added) }, pack),
  };
}
