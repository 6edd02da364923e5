import { fixedSize } from "../backpatch/fixed-size.ts";
import { type AnyHole, failAtOffset, holeAt } from "../backpatch/hole.ts";
import { InlineHole, isSelfContained } from "../backpatch/inline-hole.ts";
import { CODEGEN } from "../base/codegen.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { PART, withAudit } from "../engine/audit.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Writer } from "../engine/cursor.ts";
import { type Env, inRegion } from "../engine/env.ts";
import { CHANGE_FIELDS, MERGE, type Node, unsized, wrapper } from "../engine/node.ts";
import { emitRegion, readRegion } from "../engine/region.ts";
import { markUsed, placeOf } from "../engine/units.ts";
import { derivedLocally, emitSlotCall, type LengthNode } from "../references/length.ts";
import type { PlaceRecord } from "../struct/stored-field.ts";

/** Checks or derives a length that stands elsewhere, now that the bytes from `start` are written. */
export function lengthSettler(length: LengthNode, env: Env): Writer {
  const write = length.write(env);
  return (s, ctx, start) => {
    const size = s.pos - (start as number);
    if (!markUsed(s, start as number, s.pos, false))
      return write(s, ctx, size) === FAIL
        ? failAtOffset(s, placeOf(s, start as number) - s.origin)
        : undefined;
    return length.slot?.(s, ctx)?.postpone(s, size);
  };
}

/** The `Env` in which the codec inside a region of this length is written. */
export function envInside(env: Env, length: LengthNode, inner: Node): Env {
  return inRegion(env, true, inner.usesPosition ? length.fixed : undefined);
}

/** Whether a field inside has its place recorded by the struct around, which a move would leave behind. */
function holdsPlaces(inner: Node): boolean {
  return inner.references.some((reference: PlaceRecord) => reference.recordsPosition);
}

/** Fills and closes the hole of a prefix, now that the bytes after it are written. */
function prefixFiller(length: LengthNode, inner: Node, env: Env): Writer {
  const [write, mayMove] = [writerOf(length, env), !holdsPlaces(inner)];
  return (s, ctx, given) => {
    const hole = given as AnyHole;
    const size = s.pos - (s.bits ? hole.end * 8 : hole.end);
    return (markUsed(s, s.pos - size, s.pos, false) || hole.fill(s, ctx, write, size) !== FAIL) &&
      hole.close(s, mayMove)
      ? undefined
      : FAIL;
  };
}

function openPrefix(s: Cursor, width: number | undefined): AnyHole | Fail {
  const hole = holeAt(s, width);
  return hole.open(s) ? hole : FAIL;
}

function sizedWriter(length: LengthNode, inner: Node, env: Env): Writer {
  const write = writerOf(inner, envInside(env, length, inner));
  const finish = length.prefix ? prefixFiller(length, inner, env) : lengthSettler(length, env);
  const width = length.prefix && fixedSize(length.prefix, env);
  return (s, ctx, value) => {
    const before = length.prefix ? openPrefix(s, width) : s.pos;
    const written = before === FAIL ? FAIL : write(s, ctx, value);
    return written === FAIL || finish(s, ctx, before) === FAIL ? FAIL : written;
  };
}

function emitPrefixed(
  g: CodeGenerator,
  env: Env,
  self: Node,
  length: LengthNode,
  inner: Node,
  value: Code,
): Code {
  const prefix = length.prefix as Node;
  const width = fixedSize(prefix, env);
  const emitInner = (): Code => g.child(inner, inRegion(env, true), value);
  if (
    !isSelfContained(prefix) ||
    (width === undefined && holdsPlaces(inner)) ||
    !InlineHole.isPossible(g, self, env, width)
  ) {
    g.order.lastEffect = g.order.lastPlaceholder = g.clock;
    const [since, hole] = [g.clock, g.call(g.js`${openPrefix}(s, ${width})`)];
    const written = emitInner();
    // It may move them.
    if (width === undefined) g.order.usesBytes(since);
    g.order.usesSize(since);
    g.callNode(length, prefixFiller(length, inner, env), hole);
    return written;
  }
  const hole = new InlineHole(g, self, g.declarations(), width);
  const written = emitInner();
  const start = g.js`${hole.start} + ${width ?? 1}`;
  g.order.usesSize(hole.clock + 1);
  const doubtful = g.order.lastLedgerHole >= hole.clock;
  g.if(!doubtful || g.js`!${markUsed}(s, ${start}, pos, false)`, () =>
    hole.fill(length, env, g.local("size", g.js`pos - (${start})`)),
  );
  hole.close();
  return written;
}

function emitSizedByLength(g: CodeGenerator, env: Env, length: LengthNode, inner: Node, value: Code): Code {
  const [since, start] = [g.clock, g.local("start", g.js`pos`)];
  const written = g.child(inner, envInside(env, length, inner), value);
  g.order.usesSize(since);
  const derived = derivedLocally(g, length.name);
  if (g.order.lastLedgerHole >= since) {
    derived?.giveUp?.();
    if (length.name) emitSlotCall(g, length.name, lengthSettler(length, env), start);
    else g.callNode(length, lengthSettler(length, env), start);
  } else {
    const size = g.local("size", g.js`pos - ${start}`);
    g.failingAt(start, () => g.child(length, env, size));
  }
  return written;
}

/** `inner`, confined to `length` bytes. With `exact`, it must read them all. */
export function sizedNode(length: LengthNode, content: Node, exact: boolean): Node {
  const inner = exact ? content : withAudit(content, PART);
  const self: Node = wrapper(
    inner,
    {
      min: length.min + (length.fixed ?? inner.min),
      fixedWidth: false,
      mayBeOmitted: false,
      ignoresCursor: false,
      openEnd: undefined,
      footer: undefined,
      allowedRewrites: MERGE | CHANGE_FIELDS,
      mapChildren: (change) => sizedNode(length, change(content), exact),
      read(env) {
        const readLength = readerOf(length, env);
        const read = readerOf(inner, inRegion(env, true));
        return (s, ctx) => {
          const size = readLength(s, ctx);
          return size === FAIL ? FAIL : readRegion(s, ctx, read, size as number, exact);
        };
      },
      write: (env) => sizedWriter(length, inner, env),
      size(s, ctx, env) {
        const { pos } = s;
        const size = length.prefix || inner.placesTargets ? FAIL : length.size(s, ctx, env);
        if (size !== FAIL) s.pos = pos + (size as number);
        else if (!exact && !length.prefix) return inner.placesTargets ? unsized(s) : FAIL;
        else if (length.prefix?.size(s, ctx, env) === FAIL) return FAIL;
        else return inner.size(s, ctx, inRegion(env, true));
        return undefined;
      },
      emit: CODEGEN && {
        read(g, env) {
          const size = g.child(length, env);
          g.failIf(g.js`pos + ${size} > s.end`, g.js`s.short(${size})`);
          return emitRegion(g, size, exact, () => g.child(inner, inRegion(env, true)));
        },
        write: (g, env, value) =>
          length.prefix
            ? emitPrefixed(g, env, self, length, inner, value)
            : emitSizedByLength(g, env, length, inner, value),
      },
    },
    [length, inner],
  );
  return self;
}
