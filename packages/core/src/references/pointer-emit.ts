import { isSelfContained } from "../backpatch/inline-hole.ts";
import { audited, FIELD } from "../engine/audit.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Writer } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { inWholeInput } from "../engine/env.ts";
import { emitNested } from "../engine/nested.ts";
import type { Node } from "../engine/node.ts";
import { slackOf } from "../engine/region.ts";
import { combineTraits, LEAF } from "../engine/trait-rules.ts";
import { scopeBeyond } from "../struct/operand.ts";
import { SCOPING } from "../struct/scoping.ts";
import { derivedLocally, type LengthNode, NO_TARGET } from "./length.ts";
import { placerOf } from "./placer.ts";
import {
  knownOffset,
  leavesRegion,
  NO_BASE,
  numericBase,
  ownPointer,
  type Pointer,
  pastTheEnd,
  pointerWriter,
  ruleOf,
  targetPosition,
} from "./pointer.ts";

export function emitPointerRead(g: CodeGenerator, env: Env, pointer: Pointer, inner: Node): Code {
  const from = g.local("pointerAt", g.js`pos`);
  const found = g.child(pointer.offset, env);
  const follow = (): Code =>
    env.probing && !pointer.stay ? g.js`undefined` : emitTargetRead(g, env, pointer, inner, found, from);
  if (pointer.none === undefined) return follow();
  const value = g.value(null);
  g.if(g.js`${found} !== ${NO_TARGET}`, () => g.line`${value} = ${follow()};`);
  return value;
}

function emitTargetRead(
  g: CodeGenerator,
  env: Env,
  { base, stay }: Pointer,
  inner: Node,
  found: Code,
  from: Code,
): Code {
  const shift = g.child(base, env);
  const position = g.local("position", g.js`typeof ${shift} === "number" ? ${found} + ${shift} : -1`);
  g.if(
    g.js`${position} >>> 0 !== ${position}`,
    () => g.line`${position} = ${g.call(g.js`${targetPosition}(s, ${found}, ${shift})`)};`,
  );
  const [back, end, region] = [
    g.local("back", g.js`pos`),
    g.local("outerEnd", g.js`s.end`),
    g.local("region", g.js`s.region`),
  ];
  const [due, start] = [g.local("due", g.js`s.separatorDue`), g.local("start", g.js`s.origin + ${position}`)];
  const slack =
    !stay && !isSelfContained(inner) && g.local("slack", g.js`s.slackAt === pos && ${slackOf}(s)`);
  g.line`s.end = s.inputEnd; s.region = 0;`;
  g.failIf(g.js`${start} > s.end || ${start} < 0`, g.js`${pastTheEnd}(s, ${position}, ${from})`);
  g.line`pos = ${start};`;
  const value = emitNested(g, () => g.child(audited(inner, env, FIELD), inWholeInput(env, false)));

  if (stay) g.failIf(g.js`pos > ${end}`, g.js`${leavesRegion}(s, ${from})`);
  g.line`s.reach = Math.max(s.reach, pos, ${back}); s.end = ${end}; s.region = ${region}; s.separatorDue = ${due};`;
  if (!stay) g.line`pos = ${back};`;
  if (slack) g.line`if (${slack}) Object.assign(s, ${slack});`;
  return value;
}

/** Writes the offset if it is `known`, else leaves room for it. Gives where it is, and what can patch it. */
function emitOffset(
  g: CodeGenerator,
  env: Env,
  offset: LengthNode,
  target: Code,
  known: Code,
): [at: Code, patch: Writer | undefined] {
  const [found, here] = [g.local("offset", -1), g.local("pointerAt", g.js`pos`)];
  const [width, patch] = offset.prefix ? ownPointer(offset, env) : [0];
  let field: [Code, Writer] | undefined;
  g.if(g.js`${target}.queue.known !== undefined`, () => g.line`${found} = ${g.callInPlace(known)};`);
  g.if(
    g.js`${found} >= 0`,
    () => g.child(offset, env, found),
    () => {
      field = derivedLocally(g, offset.name)?.leaveToPlacer?.();
      if (!width) return;
      g.reserve(width);
      g.line`pos += ${width};`;
    },
  );
  return field ?? [here, patch];
}

export function emitPointerWrite(
  g: CodeGenerator,
  env: Env,
  pointer: Pointer,
  inner: Node,
  value: Code,
): Code {
  const { offset, base, none, pool } = pointer;
  const derived = none === undefined ? derivedLocally(g, offset.name) : undefined;
  if (!offset.prefix && !derived?.leaveToPlacer) {
    // A given position, or a slot of the ledger's. The target still has a generated function of its own.
    const needs = { ...LEAF };
    combineTraits(needs, "sequence", [
      offset,
      base,
      inner,
      { ...LEAF, defersWork: SCOPING, usesContext: pool && SCOPING },
    ]);
    return g.callNode(needs, pointerWriter(pointer, inner, env), value);
  }
  if (none === undefined) return emitPlaced(g, env, pointer, inner, value);
  const written = g.value(null);
  g.if(
    g.js`${value} === null`,
    () => g.child(offset, env, g.local("none", none)),
    () => g.line`${written} = ${emitPlaced(g, env, pointer, inner, value)};`,
  );
  return written;
}

function emitPlaced(g: CodeGenerator, env: Env, pointer: Pointer, inner: Node, value: Code): Code {
  const { offset, base, stay, none, pool } = pointer;
  g.order.usesSize();
  g.order.lastEffect = g.order.lastPlaceholder = g.clock;
  const [due, shift] = [g.local("due", g.js`s.separatorDue`), g.child(base, env, value)];
  const emitTarget = (onFailure: Code): Code => {
    const [since, written] = [g.clock, g.value()];
    g.catching(
      () =>
        g.line`${written} = ${emitNested(g, () => g.child(audited(inner, env, FIELD), inWholeInput(env, false), value))};`,
      () => g.line`${onFailure}; s.separatorDue = ${due}; ${g.fail()}`,
    );
    g.order.usesBytes(since);
    if (!inner.fixedWidth) g.line`s.separatorDue = ${due};`;
    return written;
  };
  g.line`s.pos = pos;`;
  const hasRule = !!ruleOf(pointer, 0) || (none !== undefined && base !== NO_BASE);
  const inRun = !stay && !hasRule && isSelfContained(inner);
  const placer = g.local("placer", g.js`${placerOf}(s)`);
  const queue = pool && g.callInPlace(g.js`${pool.find}(s, ${scopeBeyond(g, pool.name)})`);
  const rule = hasRule ? g.js`${ruleOf}(${pointer}, ${shift})` : undefined;
  const target = g.local(
    "target",
    inRun ? g.js`${placer}.run(s, ${queue})` : g.js`${placer}.enqueue(s, ${stay}, ${rule}, ${queue})`,
  );
  const into = inRun ? g.js`${placer}.runSize` : 0;
  const [at, patch] = emitOffset(
    g,
    env,
    offset,
    target,
    g.js`${knownOffset}(s, ${target}, ${shift}, ${into})`,
  );
  if (inRun) {
    const [back, start] = [g.local("back", g.js`pos`), g.local("start", g.js`pos = Math.max(pos, s.reach)`)];
    const written = emitTarget(
      g.js`s.failure.offset += ${target}.position + ${into} - (${start} - s.origin)`,
    );
    g.line`${placer}.extendRun(s, ${at}, ${patch}, ${numericBase}(${shift}), ${start}, pos); pos = ${back};`;
    return written;
  }
  g.line`${placer}.patchLater(s, ${target}, ${at}, ${patch}, ${numericBase}(${shift}));`;
  g.line`s.pos = pos; ${placer}.enter(s, ${target}); pos = s.pos;`;
  const written = emitTarget(g.js`${placer}.leave(s, ${target})`);
  g.line`s.pos = pos; ${placer}.keep(s, ${target}); pos = s.pos;`;
  if (stay) g.call(g.js`${placer}.stayAt(s, ${target})`);
  return written;
}
