import {
  CHANGE_FIELDS,
  chargeFor,
  contentWriter,
  countingBytes,
  emitContent,
  emitLayer,
  type Failure,
  inWholeInput,
  isSelfContained,
  LEAF,
  mentionNearMiss,
  type Passage,
  readLayer,
  type Scratch,
  unsized,
  withoutExtent,
} from "@cp/core/internal";
import {
  CODEGEN,
  type Cursor,
  type Env,
  FAIL,
  type Fail,
  type Node,
  type Reader,
  readerOf,
  type Sizer,
  type Writer,
  wrapper,
  writerOf,
} from "@cp/core/kit";
import type { Framing } from "./framing.ts";

/** Passes over spare bytes, and tells a decoder how to get behind a bad frame. Gives where the body starts. */
function findBody(s: Cursor, { spareBytes, end: delimiter }: Framing): number {
  const { bytes, pos, end, progress } = s;
  let start = pos;
  let behindDelimiter = pos;
  if (spareBytes) {
    while (start < end && spareBytes[bytes[start]])
      if (bytes[start++] === delimiter[0]) behindDelimiter = start;
    chargeFor(s, start - pos);
  }
  if (progress && pos === s.origin) {
    progress.delimiter = delimiter;
    progress.spare = (start === end ? end : behindDelimiter) - pos;
  }
  s.pos = start;
  return start;
}

/** Moves a failure in the content to the byte that was sent for it. */
function failInBody(s: Cursor, framing: Framing, start: number): Fail {
  mentionNearMiss(s, s.failure.bytes);
  for (let failure: Failure | undefined = s.failure; failure; failure = failure.further) {
    const pos = framing.positionOf(s.bytes, start, Math.floor(failure.offset));
    // The fraction is the bit, in a bit stream.
    failure.offset = pos - s.origin + (failure.offset % 1);
    // A message about a string shows its line and column.
    if (s.stringEncoding && !failure.text) Object.assign(failure, { bytes: s.bytes, pos });
  }
  return FAIL;
}

function frameReader(inner: Node, framing: Framing, env: Env): Reader {
  const read = readerOf(inner, inWholeInput(env, true));
  const readStart = framing.start && readerOf(framing.start, env);
  return (s, ctx) => {
    if (readStart?.(s, ctx) === FAIL) return FAIL;
    const start = readStart ? s.pos : findBody(s, framing);
    const content = framing.readContent(s);
    if (content === FAIL) return FAIL;
    const value = readLayer(s, ctx, read, content);
    return value === FAIL ? failInBody(s, framing, start) : value;
  };
}

/** Writes the frame of a content that lies beyond the output. False is a failure. */
function putFrame(s: Cursor, framing: Framing, start: number, end: number): boolean {
  if (start === end && framing.refusesEmpty) {
    s.fail("length", "an empty frame would be read as a gap between frames");
    return false;
  }
  const most = framing.mostSize(end - start);
  // Reserving the most that it may take could pass `limits.outputSize`, where the frame itself does not.
  const hasRoom = end + most <= s.capacity;
  const to = hasRoom ? s.bytes : new Uint8Array(most);
  const stop = framing.encode(s, start, end, to, hasRoom ? end : 0);
  if (stop === FAIL) return false;
  if (!hasRoom) return s.put(to.subarray(0, stop));
  to.copyWithin(s.pos, end, stop);
  s.pos += stop - end;
  return true;
}

function frameWriter(write: Writer, framing: Framing): Writer {
  const writeContent = contentWriter(write, "frame");
  return (s, ctx, value) => {
    const passage: Passage = { start: s.pos, content: undefined, value };
    const written = writeContent(s, ctx, passage);
    if (written === FAIL) return FAIL;
    const { start, end } = passage.content as Scratch;
    return putFrame(s, framing, start, end) ? written : FAIL;
  };
}

function frameSizer(inner: Node, { exactSize }: Framing): Sizer {
  if (!exactSize || inner.usesPosition || inner.placesTargets) return unsized;
  return (s, ctx, env) => {
    const { pos } = s;
    const value = inner.size(s, ctx, inWholeInput(env, true));
    if (value === FAIL) return FAIL;
    const size = exactSize(s.pos - pos);
    s.pos = pos + (size ?? 0);
    return size === undefined ? unsized(s) : value;
  };
}

/** `inner` applied to all the content of a frame. As in a tunnel, positions inside count from the content's start. */
export function framedNode(inner: Node, framing: Framing): Node {
  const { start, end, spareBytes } = framing;
  const body = { ...LEAF, text: false, min: inner.min + end.length, spareBytes };
  const writerIn = (env: Env): Writer => frameWriter(writerOf(inner, inWholeInput(env, true)), framing);
  const self = wrapper(
    inner,
    {
      placesTargets: false,
      openEnd: undefined,
      mayBeOmitted: false,
      readsElsewhere: false,
      sharedBytes: 0,
      isLineEnd: false,
      asksWhatFollows: undefined,
      allowedRewrites: CHANGE_FIELDS,
      mapChildren: (change) => framedNode(change(inner), framing),
      size: frameSizer(inner, framing),
      read: (env) => frameReader(inner, framing, env),
      write: writerIn,
      emit: CODEGEN && {
        read(g, env) {
          if (!isSelfContained(inner)) return g.callNode(inner, frameReader(inner, framing, env));
          if (start) g.child(start, env);
          const bodyStart = start
            ? g.local("bodyStart", g.js`pos`)
            : g.call(g.js`${findBody}(s, ${framing})`);
          return emitLayer(
            g,
            g.call(g.js`${framing}.readContent(s)`),
            () => g.child(inner, inWholeInput(env, true)),
            () => g.line`${failInBody}(s, ${framing}, ${bodyStart}); ${g.fail()}`,
          );
        },
        write(g, env, value) {
          if (!isSelfContained(inner)) return g.callNode(inner, writerIn(env), value);
          const [written, from, to] = emitContent(g, inner, inWholeInput(env, true), value, "frame");
          g.call(g.js`${putFrame}(s, ${framing}, ${from}, ${to}) || ${FAIL}`);
          return written;
        },
      },
    },
    [...(start ? [start] : []), body, withoutExtent(inner)],
  );
  return countingBytes(self);
}
