import { fixedSize } from "../backpatch/fixed-size.ts";
import { isSelfContained } from "../backpatch/inline-hole.ts";
import { ledgerOf } from "../backpatch/ledger.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { isNumeric } from "../base/same-value.ts";
import { plural } from "../base/show.ts";
import { audited, FIELD } from "../engine/audit.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Cursor, Reader, Scope, Writer } from "../engine/cursor.ts";
import { type Env, inWholeInput, TARGET } from "../engine/env.ts";
import { nested } from "../engine/nested.ts";
import type { Node } from "../engine/node.ts";
import { needEarlier, slackOf } from "../engine/region.ts";
import { valueOrCalled } from "../struct/operand.ts";
import { lengthEnv } from "./exactly.ts";
import { isCount, type LengthNode, NO_TARGET } from "./length.ts";
import { placerOf } from "./placer.ts";
import type { Derivable } from "./slot.ts";
import { Slot } from "./slot.ts";
import type { Target, TargetQueue, TargetRule } from "./target-queue.ts";

/** Where an `at` leads. */
export interface Pointer {
  offset: LengthNode;
  base: Node;
  /** The cursor goes on from the target's end. */
  stay: boolean;
  /** The offset that means no target. */
  none: number | bigint | undefined;
  align: number;
  share: boolean;
  /** The name of the pool that a placed target goes to, and what finds its queue. */
  pool: { name: string; find(s: Cursor, ctx: Scope): TargetQueue } | undefined;
}

/** The rule for a target of this pointer, if it needs one. */
export function ruleOf({ none, align, share, offset, pool }: Pointer, base: unknown): TargetRule | undefined {
  const avoid = none === undefined ? -1 : Number(none) + numericBase(base);
  // Nothing can start at 0 that comes after its own pointer.
  const mayBeNone = avoid > 0 || (avoid === 0 && (!offset.prefix || !!pool));
  return mayBeNone || align > 1 || share ? { align, share, avoid } : undefined;
}

/** The sum of an offset and a base, as a position. */
export function targetPosition(s: Cursor, offset: unknown, base: unknown): number | Fail {
  if (offset === FAIL || base === FAIL) return FAIL;
  const position = isNumeric(base) ? (offset as number) + Number(base) : base;
  return isCount(position)
    ? position
    : s.refuse("the offset and base to make a position from 0", position, "length");
}

/** Fails because the cursor, which sees the whole input, cannot go to `position`. */
export function pastTheEnd(s: Cursor, position: number, from: number): Fail {
  if (position + s.origin < 0 && s.source) return needEarlier(s, position + s.origin);
  const size = s.end - s.origin;
  return s.needMoreInput(
    position - size,
    () => `the offset ${position} is past the end of the ${plural(size)}`,
    from,
  );
}

export function leavesRegion(s: Cursor, from: number): Fail {
  return s.fail("range", "keepPosition leaves the enclosing region", from);
}

export function pointerReader({ offset, base, stay }: Pointer, inner: Node, env: Env): Reader {
  const [readOffset, readBase] = [readerOf(offset, env), readerOf(base, env)];
  const bare = readerOf(audited(inner, env, FIELD), inWholeInput(env, false));
  const read = env.hook?.(bare, inner, TARGET) ?? bare;
  return (s, ctx) => {
    const from = s.pos;
    const found = readOffset(s, ctx);
    if (found === NO_TARGET) return null;
    if (env.probing && !stay) return found === FAIL ? FAIL : undefined;
    const position = found === FAIL ? FAIL : targetPosition(s, found, readBase(s, ctx));
    if (position === FAIL) return FAIL;
    const { pos, end, region, separatorDue } = s;
    const slack = !stay && s.slackAt === pos && slackOf(s);
    const start = s.origin + position;
    s.end = s.inputEnd;
    s.region = 0;
    if (start > s.end || start < 0) return pastTheEnd(s, position, from);
    s.pos = start;
    const value = nested(s, ctx, read);
    if (value === FAIL) return FAIL;

    if (stay && s.pos > end) return leavesRegion(s, from);
    s.reach = Math.max(s.reach, s.pos, pos);
    if (!stay) s.pos = pos;
    if (slack) Object.assign(s, slack);
    s.end = end;
    s.region = region;
    s.separatorDue = separatorDue;
    return value;
  };
}

/** The offset of a place `into` a target, if an earlier pass has found that; else -1. */
export function knownOffset(s: Cursor, target: Target, base: unknown, into = 0): number {
  if (!target.queue?.known) return -1;
  const offset = targetPosition(s, target.position + into, isNumeric(base) ? -Number(base) : base);
  if (offset !== FAIL) return offset;
  // The position is the last pass's, and the base may have moved on since.
  ledgerOf(s).suspect(s);
  return -1;
}

/** The base as the placer takes it: `NaN` for one that only another pass can report. */
export function numericBase(base: unknown): number {
  return isNumeric(base) ? Number(base) : Number.NaN;
}

/** Leaves a named pointer to the placer. */
function postponeSlot(s: Cursor, slot: Derivable, target: Target, base: unknown): void {
  const patchable = slot.postpone(s, Math.max(target.position - Number(base), 0));
  const field = slot instanceof Slot ? slot : undefined;
  if (field) field.awaitsPatch = !target.queue?.known;
  placerOf(s).patchLater(
    s,
    target,
    field?.hole.start ?? 0,
    patchable ? field?.kind.exact : undefined,
    numericBase(base),
  );
}

/** The bytes that a pointer of its own takes for now, and what can patch it. */
export function ownPointer(offset: LengthNode, env: Env): [width: number, patch: Writer | undefined] {
  const prefix = offset.prefix as Node;
  const width = fixedSize(prefix, env);
  return [
    width ?? 1,
    width !== undefined && isSelfContained(prefix) ? writerOf(prefix, lengthEnv(env)) : undefined,
  ];
}

export function pointerWriter(pointer: Pointer, inner: Node, env: Env): Writer {
  const { offset, base, stay, none, pool } = pointer;
  const [readOffset, readBase] = [readerOf(offset, env), readerOf(base, env)];
  const writeOffset = writerOf(offset, env);
  const write = writerOf(audited(inner, env, FIELD), inWholeInput(env, false));
  const [width, patch] = offset.prefix ? ownPointer(offset, env) : [0];
  const writePlaced = (s: Cursor, ctx: Scope, value: unknown, slot: Derivable | undefined): unknown => {
    const shift = readBase(s, ctx);
    if (shift === FAIL) return FAIL;
    const placer = placerOf(s);
    const target = placer.enqueue(s, stay, ruleOf(pointer, shift), pool?.find(s, ctx));
    const known = knownOffset(s, target, shift);
    if (known >= 0) {
      if (writeOffset(s, ctx, known) === FAIL) return FAIL;
    } else if (slot) postponeSlot(s, slot, target, shift);
    else {
      placer.patchLater(s, target, s.pos, patch, numericBase(shift));
      if (!s.pad(width)) return FAIL;
    }
    placer.enter(s, target);
    const written = nested(s, ctx, write, value);
    if (written === FAIL) placer.leave(s, target);
    else placer.keep(s, target);
    return written !== FAIL && stay ? (placer.stayAt(s, target) ?? written) : written;
  };
  const writeAtOffset: Writer = (s, ctx, value) => {
    const found = readOffset(s, ctx);
    if (found === NO_TARGET) return s.refuse(`null, as the offset is ${none}`, value, "mismatch");
    const position = found === FAIL ? FAIL : targetPosition(s, found, readBase(s, ctx));
    return position === FAIL ? FAIL : placerOf(s).put(s, ctx, position, write, value, stay);
  };
  return (s, ctx, value) => {
    if (value === null && none !== undefined) return writeOffset(s, ctx, none) === FAIL ? FAIL : null;
    const { separatorDue } = s;
    const slot = offset.slot?.(s, ctx);

    const written = slot || offset.prefix ? writePlaced(s, ctx, value, slot) : writeAtOffset(s, ctx, value);
    s.separatorDue = separatorDue;
    return written;
  };
}

/** The base of a pointer that has none. */
export const NO_BASE: Node = /* @__PURE__ */ valueOrCalled(0);
