import type { Codec, Context } from "@cp/core";
import { chargeFor, type Outward } from "@cp/core/internal";
import { type Cursor, codec, FAIL, type Fail, findDelimiter, nodeOf, plural } from "@cp/core/kit";
import { type ContentBuffer, contentBufferFor, SHORT_FRAME } from "./content-buffer.ts";
import { framedNode } from "./framed-node.ts";
import type { Framing } from "./framing.ts";

// The body is a row of blocks. Each starts with its size, and stands for its other bytes and then a zero; but the
// last has no zero, and nor has a full one.
const FULL = 255;
const ZERO = /* @__PURE__ */ new Uint8Array(1);

function cutBlock(s: Cursor, block: number, stop: number): Fail {
  const [claimed, left] = [s.bytes[block] - 1, stop - block - 1];
  return s.fail(
    "mismatch",
    () => `expected a block of ${plural(claimed)}, but the frame ends after ${left}`,
    block,
  );
}

/** Decodes blocks that end before `limit`. Gives where it stops: at the zero byte, or at a block that is not whole. */
function decode(bytes: Uint8Array, start: number, limit: number, buffer: ContentBuffer): number {
  const to = buffer.bytes;
  let at = buffer.start;
  let block = start;
  for (let size = bytes[block]; size !== 0 && block + size < limit; size = bytes[block]) {
    const next = block + size;
    for (let pos = block + 1; pos < next; pos++) {
      const byte = bytes[pos];
      if (byte === 0) return block;
      to[at++] = byte;
    }
    if (size < FULL && bytes[next] !== 0) to[at++] = 0;
    block = next;
  }
  buffer.end = at;
  return block;
}

function readContent(s: Cursor): Uint8Array | Fail {
  const { bytes, pos, end } = s;
  const room = Math.min(end - pos, SHORT_FRAME);
  let buffer = contentBufferFor(s, room);
  let block = decode(bytes, pos, pos + room, buffer);
  if (block < end && bytes[block] === 0) chargeFor(s, block - pos);
  else {
    const stop = findDelimiter(s, ZERO, "<00>");
    if (stop === FAIL) return FAIL;
    buffer = contentBufferFor(s, stop - pos);
    block = decode(bytes, pos, stop + 1, buffer);
    if (block < stop) return cutBlock(s, block, stop);
  }
  s.pos = block + 1;
  return buffer.take();
}

function positionOf(bytes: Uint8Array, start: number, index: number): number {
  let [block, left] = [start, index];
  for (let size = bytes[block]; size; size = bytes[block]) {
    const content = size < FULL ? size : size - 1;
    if (left < content) return block + 1 + left;
    left -= content;
    block += size;
  }
  return block;
}

function encode({ bytes }: Cursor, start: number, end: number, to: Uint8Array, first: number): number {
  let block = first;
  let at = first + 1;
  for (let pos = start; pos < end; pos++) {
    const byte = bytes[pos];
    if (byte !== 0) to[at++] = byte;
    if (byte === 0 || (at - block === FULL && pos + 1 < end)) {
      to[block] = at - block;
      block = at++;
    }
  }
  to[block] = at - block;
  to[at] = 0;
  return at + 1;
}

const framing: Framing = {
  end: ZERO,
  spareBytes: /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, byte) => +!byte),
  refusesEmpty: false,
  readContent,
  positionOf,
  mostSize: (size) => size + Math.floor(size / (FULL - 1)) + 2,
  exactSize: (size) => (size < FULL ? size + 2 : undefined),
  encode,
};

/**
 * A codec under consistent overhead byte stuffing, then a zero byte.
 * @example cobs(uint16).build(0x1100); // <02 11 01 00>
 */
export function cobs<O, I, T extends string, C = Context>(
  inner: Codec<O, I, string, T, NoInfer<C>>,
): Codec<O, I, "binary", Outward<T>, C> {
  return codec(framedNode(nodeOf(inner), framing));
}
