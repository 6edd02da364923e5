import { FAIL } from "../base/failure.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Cursor } from "../engine/cursor.ts";
import { inRegion } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { CHANGE_FIELDS, rewriteChildren, TARGETS, wrapper } from "../engine/node.ts";
import { readRegion } from "../engine/region.ts";
import { markUsed } from "../engine/units.ts";
import { changeFields } from "../struct/change-fields.ts";
import type { Part, StructReference } from "../struct/layout.ts";
import type { StructScope, Watcher } from "../struct/scope.ts";
import { ownerOf, WATCHERS } from "../struct/scope.ts";
import { referenceTo, SCOPING } from "../struct/scoping.ts";
import type { TargetNote } from "./field-notes.ts";
import { noteOf } from "./field-notes.ts";
import { isCount } from "./length.ts";
import { SpanToVerify } from "./waiting-span.ts";

// A span of just a field whose bytes lie elsewhere covers those bytes.

/** The length that a field has said that this one has. */
function claimedLength(owner: StructScope, name: string): number | undefined {
  const isClaim = (watcher: Watcher): watcher is SpanToVerify =>
    watcher instanceof SpanToVerify && !!watcher.span.names?.every((each) => each === name);
  const found = Number(owner[WATCHERS]?.find(isClaim)?.found);
  return isCount(found) ? found : undefined;
}

/** The target of the field `name`, which notes its bytes. */
function notedTarget(inner: Node, name: string, content: boolean): Node {
  const note = (s: Cursor, owner: StructScope, target: TargetNote): void => {
    const noted = noteOf(owner, name);
    const before = noted.target;
    noted.target = { ...before, ...target };
    s.undo?.push(() => {
      noted.target = before;
    });
  };
  return wrapper(inner, {
    fixedWidth: false,
    defersWork: SCOPING,
    usesPosition: true,
    references: [...inner.references, referenceTo(name, { placeOnly: true, hooksField: true })],
    allowedRewrites: CHANGE_FIELDS,
    mapChildren: (change) => notedTarget(change(inner), name, content),
    read(env) {
      const read = readerOf(inner, content ? env : inRegion(env, true));
      return (s, ctx) => {
        const [owner, start] = [ownerOf(ctx, name), s.pos];
        const size = content ? undefined : claimedLength(owner, name);
        const value = size === undefined ? read(s, ctx) : readRegion(s, ctx, read, size, true);
        if (value !== FAIL) note(s, owner, { start, end: s.pos });
        return value;
      };
    },
    write(env) {
      const write = writerOf(inner, content ? env : inRegion(env, true));
      return (s, ctx, value) => {
        const start = s.pos;
        const written = write(s, ctx, value);
        if (written === FAIL) return FAIL;
        markUsed(s, start, s.pos, content);
        note(s, ownerOf(ctx, name), {
          start,
          end: s.pos,
          ...(content && { bytes: s.bytes.slice(start, s.pos) }),
        });
        return written;
      };
    },
  });
}

/** The field with each of its targets noted. */
function withNotedTargets(node: Node, name: string, content: boolean): Node {
  if (!node.readsElsewhere) return node;
  return (
    rewriteChildren(node, TARGETS, (target) => notedTarget(target, name, content)) ??
    node.mapChildren?.((child) => withNotedTargets(child, name, content)) ??
    node
  );
}

/** Asks that the bytes of a field be noted, if they lie elsewhere: their number, or also their `content`. */
export function targetReference(field: string, content: boolean): StructReference {
  const apply = (parts: readonly Part[], name: string): readonly Part[] =>
    changeFields(parts, (part) => ({ ...part, node: withNotedTargets(part.node, name, content) }), name);
  return referenceTo(field, { apply, placeOnly: true });
}
