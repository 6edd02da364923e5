import type { OuterLayout } from "../backpatch/own-layout.ts";
import { beginLayout, endLayout } from "../backpatch/own-layout.ts";
import type { Fail } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { misplaced } from "../combinators/empty-node.ts";
import type { Bracket } from "../engine/bracket.ts";
import { bracketed } from "../engine/bracket.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Known } from "../engine/codec-types.ts";
import type { Cursor } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { envWith } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { CHANGE_FIELDS, MERGE, wrapper } from "../engine/node.ts";
import { MORE_MAY_FOLLOW } from "../engine/output-cursor.ts";
import { markSlack, needRest } from "../engine/region.ts";
import type { SizeCursor } from "../engine/size-cursor.ts";
import { SCOPING } from "../struct/scoping.ts";

/** The cursor before an origin. */
type Outside = Pick<Cursor, "origin" | "originOffset" | "inputEnd" | "reach" | "progress">;

function moveOrigin(s: Cursor): Outside {
  const { origin, originOffset, inputEnd, reach, progress } = s;
  s.originOffset += s.pos - origin;
  s.origin = s.pos;
  return { origin, originOffset, inputEnd, reach, progress };
}

/** Errors count from the start of the input, as users see that. */
function moveBack(s: Cursor, outside: Outside, failed: boolean): void {
  if (failed) s.failure.offset += s.originOffset - outside.originOffset;
  const reach = Math.max(s.reach, outside.reach);
  Object.assign(s, outside).reach = reach;
}

const READ: Bracket<Outside> = {
  enter(s) {
    const outside = moveOrigin(s);
    const { progress } = s;
    s.reach = s.pos;
    if (!s.region) return outside;
    s.inputEnd = s.end;
    if (progress?.open)
      s.progress = {
        ...MORE_MAY_FOLLOW,
        open: false,
        offset: progress.offset,
        firstWarning: (offset) => progress.firstWarning(offset),
      };
    return outside;
  },
  leave(s, outside) {
    // A `deferred` with pointers reaches the end of a source, which may lie beyond the page.
    const failed = s.reach > s.inputEnd && s.source ? needRest(s) : undefined;
    s.pos = Math.max(s.pos, s.reach);
    moveBack(s, outside, !!failed);
    return failed ?? markSlack(s);
  },
  abandon: (s, outside) => moveBack(s, outside, true),
};

function finishWriting(
  s: Cursor,
  [outside, layout]: [Outside, OuterLayout],
  complete: boolean,
): Fail | undefined {
  const failed = endLayout(s, layout, complete);
  moveBack(s, outside, !!failed || !complete);
  return failed;
}

const WRITE: Bracket<[Outside, OuterLayout]> = {
  enter: (s) => [moveOrigin(s), beginLayout(s)],
  leave: (s, entered) => finishWriting(s, entered, true),
  // A `stopIf` travels as a failure, and the output goes on after it.
  abandon: (s, entered) => void finishWriting(s, entered, s.failure.code === "stop"),
};

function originNode(inner: Node): Node {
  const inside = (env: Env): Env => envWith(env, { footers: undefined, probing: false });
  return wrapper(inner, {
    ...bracketed(inner, { read: () => READ, write: () => WRITE, inside }),
    fixedWidth: false,
    defersWork: SCOPING,
    placesTargets: false,
    ignoresCursor: false,
    readsElsewhere: false,
    openEnd: undefined,
    footer: undefined,
    inBits: () => misplaced("origin cannot be used inside bitwise"),
    allowedRewrites: MERGE | CHANGE_FIELDS,
    mapChildren: (change) => originNode(change(inner)),
    size(cursor, ctx, env) {
      const s = cursor as SizeCursor;
      const { origin, reach, trailingSize, skipsTargets, layer, footerRegion } = s;
      Object.assign(s, {
        origin: s.pos,
        reach: 0,
        trailingSize: 0,
        skipsTargets: false,
        layer: 0,
        footerRegion: undefined,
      });
      const result = inner.size(s, ctx, env);
      s.pos = Math.max(s.pos, s.reach) + s.trailingSize;
      Object.assign(s, { origin, reach, trailingSize, skipsTargets, layer, footerRegion });
      return result;
    },
  });
}

/**
 * A codec in which positions count from its own start, and whose targets are placed at its own end.
 * @example struct({ magic: constant("Exif"), tiff: origin(struct({ first: at(uint32, Directory) })) });
 */
export function origin<O, I, M extends string, T extends string, C = Context, S = unknown>(
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
): Codec<O, I, M, Known<T>, C, S> {
  return codec(originNode(nodeOf(inner)));
}
