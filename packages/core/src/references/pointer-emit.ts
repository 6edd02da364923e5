import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { type Env, inRegion } from "../engine/env.ts";
import { emitNested } from "../engine/nested.ts";
import type { Node } from "../engine/node.ts";
import { combineTraits, LEAF } from "../engine/trait-rules.ts";
import { SCOPING } from "../struct/scoping.ts";
import { derivedLocally } from "./length.ts";
import { placerOf } from "./placer.ts";
import {
  knownOffset,
  leavesRegion,
  numericBase,
  ownPointer,
  type Pointer,
  pastTheEnd,
  pointerWriter,
  targetPosition,
} from "./pointer.ts";

export function emitPointerRead(
  g: CodeGenerator,
  env: Env,
  { offset, base, stay }: Pointer,
  inner: Node,
): Code {
  const from = g.local("pointerAt", g.js`pos`);
  const [found, shift] = [g.child(offset, env), g.child(base, env)];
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
  g.line`s.end = s.inputEnd; s.region = 0;`;
  g.failIf(g.js`${start} > s.end`, g.js`${pastTheEnd}(s, ${position}, ${from})`);
  g.line`pos = ${start};`;
  const value = emitNested(g, () => g.child(inner, inRegion(env, false)));
  g.line`s.steps -= pos - ${start} >> 4;`;
  if (stay) g.failIf(g.js`pos > ${end}`, g.js`${leavesRegion}(s, ${from})`);
  g.line`s.reach = Math.max(s.reach, pos, ${back}); s.end = ${end}; s.region = ${region}; s.separatorDue = ${due};`;
  if (!stay) g.line`pos = ${back};`;
  return value;
}

export function emitPointerWrite(
  g: CodeGenerator,
  env: Env,
  pointer: Pointer,
  inner: Node,
  value: Code,
): Code {
  const { offset, base, stay } = pointer;
  const derived = derivedLocally(g, offset.name);
  if (!offset.prefix && !derived?.leaveToPlacer) {
    // A given position, or a slot of the ledger's. The target still has a generated function of its own.
    const needs = { ...LEAF };
    combineTraits(needs, "sequence", [offset, base, inner, { ...LEAF, defersWork: SCOPING }]);
    return g.callNode(needs, pointerWriter(pointer, inner, env), value);
  }
  g.order.usesSize();
  g.order.lastEffect = g.order.lastPlaceholder = g.clock;
  const [due, shift] = [g.local("due", g.js`s.separatorDue`), g.child(base, env, value)];
  g.line`s.pos = pos;`;
  const placer = g.local("placer", g.js`${placerOf}(s)`);
  const target = g.local("target", g.js`${placer}.enqueue(s, ${stay})`);
  const known = g.local("offset", -1);
  g.if(
    g.js`${target}.queue.known !== undefined`,
    () => g.line`${known} = ${g.callInPlace(g.js`${knownOffset}(s, ${target}, ${shift})`)};`,
  );
  g.if(
    g.js`${known} >= 0`,
    () => g.child(offset, env, known),
    () => {
      const [width, patch] = offset.prefix ? ownPointer(offset, env) : [0];
      const [start, write] = derived?.leaveToPlacer?.() ?? [g.js`pos`, patch];
      g.line`${placer}.patchLater(${target}, ${start}, ${write}, ${numericBase}(${shift}));`;
      if (width) g.reserve(width);
      for (let i = 0; i < width; i++) g.line`bytes[pos++] = 0;`;
    },
  );
  g.line`s.pos = pos; ${placer}.enter(s, ${target}); pos = s.pos;`;
  const [since, written] = [g.clock, g.value()];
  g.catching(
    () => g.line`${written} = ${emitNested(g, () => g.child(inner, inRegion(env, false), value))};`,
    () => g.line`${placer}.leave(s, ${target}); s.separatorDue = ${due}; ${g.fail()}`,
  );
  g.order.usesBytes(since);
  g.line`s.pos = pos; ${placer}.keep(s, ${target}); pos = s.pos; s.separatorDue = ${due};`;
  if (stay) g.call(g.js`${placer}.stayAt(s, ${target})`);
  return written;
}
