import { structAbove } from "../struct/scope.ts";

// A field that a length names is rewritten, when its struct is first used, into one of three kinds of node.

import { fixedSize } from "../backpatch/fixed-size.ts";
import { holeAt } from "../backpatch/hole.ts";
import { InlineHole, isSelfContained } from "../backpatch/inline-hole.ts";
import { standIn } from "../backpatch/stand-in.ts";
import { CODEGEN } from "../base/codegen.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Cursor, Writer } from "../engine/cursor.ts";
import { type Env, unaudited } from "../engine/env.ts";
import { type Node, SEPARATE, wrapper } from "../engine/node.ts";
import { padUnits, sharedIn } from "../engine/units.ts";
import { changeField } from "../struct/change-fields.ts";
import type { Certainty, Part, StructReference } from "../struct/layout.ts";
import { operand } from "../struct/operand.ts";
import { referenceTo } from "../struct/scoping.ts";
import { separate } from "../struct/separator.ts";
import { defer } from "../struct/tasks.ts";
import { exactly, lengthEnv } from "./exactly.ts";
import { InlineSlot, structOutward } from "./inline-slot.ts";
import { Slot, type SlotKind, suppliedCount } from "./slot.ts";

export const DERIVED = {
  choosesOwnValue: true,
  mayChangeValue: true,
  needsValue: false,
  fixedWidth: false,
  preset: undefined,
  standIn,
};

/** The name, inside the field at `path`, of something in the struct that refers to that field. */
export function nameFrom(path: readonly string[], name: string): string {
  return "$parent.".repeat(path.length - 1) + name;
}

/** A field that is the length of the supplied value of the field `counts`, and so is written at once. */
function foreseenNode(inner: Node, path: readonly string[], counts: string): Node {
  const data = operand(nameFrom(path, counts), true);
  const field = exactly(inner);
  // Data that has no length is refused when its own turn comes.
  const gap = (env: Env): number => (sharedIn(inner, env) ? 0 : (fixedSize(inner, env) ?? 1));
  return wrapper(
    inner,
    {
      ...DERIVED,
      read: (env) => readerOf(inner, unaudited(env)),
      write(env) {
        const [write, size] = [writerOf(field, lengthEnv(env)), gap(env)];
        return (s, ctx, supplied) => {
          const count = suppliedCount(structAbove(ctx, path.length - 1), counts);
          return count !== undefined ? write(s, ctx, count) : padUnits(s, size) ? supplied : FAIL;
        };
      },
      emit: CODEGEN && {
        read: (g, env) => g.child(inner, unaudited(env)),
        write(g, env, supplied) {
          const value = g.child(data, env, supplied);
          const count = g.local("count", g.js`typeof ${value} === "object" ? ${value}?.length : undefined`);
          const written = g.value(supplied);
          g.if(
            g.js`typeof ${count} === "number"`,
            () => g.line`${written} = ${g.child(field, lengthEnv(env), count)};`,
            () => g.call(g.js`${padUnits}(s, ${gap(env)}) || ${FAIL}`),
          );
          return written;
        },
      },
    },
    [inner, data],
  );
}

/** A field that leaves a hole until a later codec derives it. If that is only `likely`, a supplied value goes first. */
function slotNode(
  inner: Node,
  path: readonly string[],
  likely: boolean,
  counts: string | undefined,
  separated = false,
): Node {
  const selfContained = isSelfContained(inner) && !separated;
  const kindIn = (env: Env): SlotKind => {
    const width = separated ? undefined : fixedSize(inner, env);
    const patchable = selfContained && width !== undefined && !inner.sharedBytes && !env.bits;
    let [exact, plain]: (Writer | undefined)[] = [];
    return {
      path,
      width,
      patchable,
      counts,
      get exact(): Writer {
        exact ??= writerOf(exactly(inner), lengthEnv(env));
        return exact;
      },
      get plain(): Writer {
        plain ??= writerOf(inner, unaudited(env));
        return plain;
      },
    };
  };
  const write = (env: Env): Writer => {
    const kind = { ...kindIn(env) };
    return (s, ctx, supplied) => {
      const owner = structAbove(ctx, path.length - 1);
      const [hole, { pos }] = [holeAt(s, kind.width, inner.sharedBytes), s];
      const written =
        likely &&
        supplied !== undefined &&
        !hole.known &&
        !inner.sharedBytes &&
        kind.plain(s, ctx, supplied) !== FAIL;
      if (!written) s.pos = pos;
      if (!hole.open(s, written)) return FAIL;
      if (separated) s.separatorDue = true;
      const slot = new Slot(s, owner, supplied, kind, ctx, hole);
      defer(s, owner, slot);
      return slot;
    };
  };
  const self: Node = wrapper(inner, {
    ...DERIVED,
    mayBePending: true,
    // Its work is left with the struct that names it.
    references: [...inner.references, referenceTo(nameFrom(path, "$"), { changesField: true })],
    withSeparator:
      inner.mayBeOmitted || inner.withSeparator
        ? (separator) => slotNode(separate(inner, separator), path, likely, counts, true)
        : undefined,
    read: (env) => readerOf(inner, unaudited(env)),
    write,
    emit: CODEGEN && {
      read: (g, env) => g.child(inner, unaudited(env)),
      write(g, env, supplied) {
        const [owner, kind] = [structOutward(g, path.length - 1), kindIn(env)];
        const movable = path.length === 1 && !inner.mayChangeValue && inner.integer === "number";
        if (
          owner &&
          selfContained &&
          (kind.width !== undefined || movable) &&
          InlineHole.isPossible(g, self, env, kind.width)
        )
          return new InlineSlot(g, unaudited(env), owner, kind, self, inner, supplied).result;
        g.order.leavesHole(g.clock);
        return g.callInPlace(g.js`${write(env)}(s, ${g.scope()}, ${supplied})`, false);
      },
    },
  });
  return self;
}

function restartUnlessFatal(s: Cursor): Fail {
  return s.failure.fatal && !s.failure.awaitedValue ? FAIL : s.restartCautiously();
}

/** A field that a codec chosen later just might derive. If it cannot be written as supplied, the build starts again. */
function speculativeNode(inner: Node): Node {
  return wrapper(inner, {
    fixedWidth: false,
    needsValue: false,
    allowedRewrites: SEPARATE,
    mapChildren: (change) => speculativeNode(change(inner)),
    withSeparator: inner.withSeparator && ((separator) => speculativeNode(separate(inner, separator))),
    read: (env) => readerOf(inner, unaudited(env)),
    write(env) {
      const write = writerOf(inner, unaudited(env));
      return (s, ctx, value) => {
        const written = write(s, ctx, value);
        return written === FAIL ? restartUnlessFatal(s) : written;
      };
    },
    emit: CODEGEN && {
      read: (g, env) => g.child(inner, unaudited(env)),
      write(g, env, value) {
        const written = g.value();
        g.catching(
          () => g.line`${written} = ${g.child(inner, unaudited(env), value)};`,
          () => g.line`${restartUnlessFatal}(s); ${g.fail()}`,
        );
        return written;
      },
    },
  });
}

function applyDerive(
  parts: readonly Part[],
  name: string,
  user: number,
  certainty: Certainty,
): readonly Part[] {
  const path = name.replace(/^\$root\./, "").split(".");
  const { name: key, node } = parts[user];
  const counts = node.countedBy?.name === name && !key?.includes(".") ? key : undefined;
  // Any struct may turn out to be the root.
  const likely = certainty !== "certain" || name.startsWith("$root.");
  const foreseen =
    !likely && node.countedBy?.certain && !parts.slice(0, user).some((part) => part.node.earlyExit);
  const derive = (field: Part): Part => {
    const { node: inner } = field;
    if (inner.choosesOwnValue || field.speculative || (likely && (!inner.integer || inner.defersWork)))
      return field;
    if (certainty === "speculative")
      return {
        ...field,
        node: speculativeNode(inner),
        speculative: true,
      };
    const atOnce =
      foreseen && counts !== undefined && !inner.mayBeAbsent && !inner.mayBeOmitted && !inner.withSeparator;
    return {
      ...field,
      node: atOnce ? foreseenNode(inner, path, counts) : slotNode(inner, path, likely, counts),
    };
  };
  return [...changeField(parts.slice(0, user + 1), path, derive), ...parts.slice(user + 1)];
}

/** Asks that the field of this name be derived. */
export function deriveReference(name: string): StructReference {
  return referenceTo(name, { apply: applyDerive, changesField: true });
}
