// Codecs of bytes in a bit stream. At a byte boundary they run in place; elsewhere, on a shifted copy.
import {
  type BitStream,
  chargeFor,
  failAtOffset,
  inUnit,
  MORE_MAY_FOLLOW,
  NOTHING,
  reserveUnits,
  Scratch,
  unsized,
} from "@cp/core/internal";
import {
  type Cursor,
  type Env,
  envWith,
  FAIL,
  type LengthNode,
  type Node,
  node,
  type Reader,
  readerOf,
  type Scope,
  type Writer,
  wrapper,
  writerOf,
} from "@cp/core/kit";

/** Runs a codec of bytes at the cursor, which is at a byte boundary. */
function inPlace(s: Cursor, ctx: Scope, run: Writer, value?: unknown): unknown {
  const { bits, end, bitOrigin } = s;
  [s.bits, s.pos, s.end] = [undefined, s.pos / 8, Math.floor(end / 8)];
  const result = run(s, ctx, value);
  [s.bits, s.pos, s.end, s.bitOrigin] = [bits, s.pos * 8, end, bitOrigin];
  if (result === FAIL) s.failure.inBits = true;
  return result;
}

/** How long the codec is cannot be known beforehand, so the copy passes for a stream, and grows until it is enough. */
function readShifted(s: Cursor, ctx: Scope, read: Reader, stream: BitStream): unknown {
  const { bytes, pos, end, inputEnd, origin, region, progress, bitOrigin, noted, undo, source } = s;
  const left = Math.floor((end - pos) / 8);
  const frame = s.open ? MORE_MAY_FOLLOW : progress && { ...MORE_MAY_FOLLOW, open: false };
  for (let size = Math.min(left, 32); ; ) {
    const short = size < left;
    const effects: (() => void)[] = [];
    chargeFor(s, size);
    s.bits = s.source = undefined;
    s.bytes = stream.getBytes(bytes, pos, size);
    s.pos = s.origin = 0;
    s.end = s.inputEnd = size;
    s.noted = noted;
    s.region = short ? 0 : region;
    s.progress = short ? MORE_MAY_FOLLOW : frame;
    s.undo = effects;
    s.layer++;
    const value = read(s, ctx);
    const used = s.pos;
    s.layer--;
    s.bits = stream;
    s.bytes = bytes;
    s.pos = pos;
    s.origin = origin;
    s.end = end;
    s.inputEnd = inputEnd;
    s.region = region;
    s.progress = progress;
    s.source = source;
    s.undo = undo;
    s.bitOrigin = bitOrigin;
    const { failure } = s;
    if (value !== FAIL || !short || !(failure.awaitsInput || failure.code === "schema")) {
      undo?.push(...effects);
      s.pos = pos + used * 8;
      if (value !== FAIL) return value;
      failure.offset += pos / 8 - origin;
      if (short) failure.region += region;
      return FAIL;
    }
    for (const effect of effects.reverse()) effect();
    failure.awaitsInput = false;
    size = Math.min(left, Math.max(size * 4, size + (failure.details?.needed ?? 0)));
  }
}

function writeShifted(s: Cursor, ctx: Scope, write: Writer, value: unknown, stream: BitStream): unknown {
  const [{ pos, bitOrigin }, scratch] = [s, new Scratch()];
  const written = inUnit(s, undefined, () => {
    s.layer++;
    scratch.enter(s, 0);
    const result = write(s, ctx, value);
    scratch.leave(s);
    s.layer--;
    return result;
  });
  s.bitOrigin = bitOrigin;
  if (written === FAIL) return failAtOffset(s, s.failure.offset + pos / 8 - s.origin);
  const content = scratch.copy(s);
  if (!reserveUnits(s, content.length * 8)) return FAIL;
  stream.setBits(s.bytes, pos, content, content.length * 8);
  s.pos = pos + content.length * 8;
  return written;
}

/** A codec of bytes as one of a bit stream; in the byte order `little`, if that is given. */
export function byteView(inner: Node, stream: BitStream, little?: boolean): Node {
  const inside = (env: Env): Env => envWith(env, { bits: undefined, little: little ?? env.little });
  return wrapper(inner, {
    min: inner.min * 8,
    fixedWidth: false,
    sharedBytes: 0,
    read(env) {
      const read = readerOf(inner, inside(env));
      return (s, ctx) => (s.pos % 8 ? readShifted(s, ctx, read, stream) : inPlace(s, ctx, read));
    },
    write(env) {
      const write = writerOf(inner, inside(env));
      return (s, ctx, value) =>
        s.pos % 8 ? writeShifted(s, ctx, write, value, stream) : inPlace(s, ctx, write, value);
    },
    size(s, ctx, env) {
      const { pos, bits } = s;
      [s.pos, s.bits] = [Math.floor(pos / 8), undefined];
      const result = inner.size(s, ctx, inside(env));
      [s.pos, s.bits] = [s.pos * 8 + (pos % 8), bits];
      return result;
    },
  });
}

/** A leaf of bytes after a prefix of bits. Its bytes are written first, and then moved behind the prefix. */
export function countedInBits(
  length: LengthNode,
  remake: (length: LengthNode) => Node,
  stream: BitStream,
): Node {
  let count = 0;
  const given: LengthNode = Object.assign(
    node([], {
      read: () => () => count,
      write: () => (_s, _ctx, found) => {
        count = found as number;
      },
    }),
    { prefix: NOTHING },
  );
  const leaf = remake(given);
  const body = byteView(leaf, stream);
  return wrapper(
    body,
    {
      size: unsized,
      read(env) {
        const [readLength, read] = [readerOf(length, env), readerOf(body, env)];
        return (s, ctx) => {
          const found = readLength(s, ctx);
          if (found === FAIL) return FAIL;
          count = found as number;
          return read(s, ctx);
        };
      },
      write(env) {
        const [writeLength, write] = [writerOf(length, env), writerOf(body, env)];
        return (s, ctx, value) => {
          const { pos } = s;
          const written = write(s, ctx, value);
          if (written === FAIL) return FAIL;
          const content = stream.getBytes(s.bytes, pos, (s.pos - pos) / 8);
          s.pos = pos;
          if (writeLength(s, ctx, count) === FAIL || !reserveUnits(s, content.length * 8)) return FAIL;
          stream.setBits(s.bytes, s.pos, content, content.length * 8);
          s.pos += content.length * 8;
          return written;
        };
      },
    },
    [length, body],
  );
}
