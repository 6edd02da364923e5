import { type BitStream, copyNode, reserveUnits } from "@cp/core/internal";
import {
  type Cursor,
  type Env,
  envWith,
  FAIL,
  type Node,
  readerOf,
  type Scope,
  type Writer,
  writerOf,
} from "@cp/core/kit";
import { getBits, setBits } from "./bit-io.ts";
import { byteView } from "./byte-view.ts";

/** Runs a codec on all of `bytes`, in place of the cursor's own. */
function runOn(s: Cursor, ctx: Scope, bytes: Uint8Array, run: Writer, value?: unknown): unknown {
  const { bytes: own, pos, end, capacity, bits } = s;
  s.bytes = bytes;
  s.bits = undefined;
  s.pos = 0;
  s.end = s.capacity = bytes.length;
  const result = run(s, ctx, value);
  s.bytes = own;
  s.bits = bits;
  s.pos = pos;
  s.end = end;
  s.capacity = capacity;
  return result;
}

/** `byteView` of a number, whose few bytes go through one small buffer. What fails is left to the general view. */
export function numberView(number: Node, stream: BitStream, little?: boolean): Node {
  const view = byteView(number, stream, little);
  if (!number.fixedWidth || number.usesContext || number.usesPosition) return view;
  const [buffer, size, { lsb }] = [new Uint8Array(number.min), 8 * number.min, stream];
  const inside = (env: Env): Env => envWith(env, { bits: undefined, little: little ?? env.little });
  return copyNode(view, {
    read(env) {
      const [read, general] = [readerOf(number, inside(env)), view.read(env)];
      return (s, ctx) => {
        if (s.pos + size > s.end) return s.short(size);
        for (let i = 0; i < buffer.length; i++) buffer[i] = getBits(s.bytes, s.pos + 8 * i, 8, lsb);
        const value = runOn(s, ctx, buffer, read);
        if (value === FAIL) return general(s, ctx);
        s.pos += size;
        return value;
      };
    },
    write(env) {
      const [write, general] = [writerOf(number, inside(env)), view.write(env)];
      return (s, ctx, value) => {
        const written = runOn(s, ctx, buffer, write, value);
        if (written === FAIL) return general(s, ctx, value);
        if (!reserveUnits(s, size)) return FAIL;
        for (let i = 0; i < buffer.length; i++) setBits(s.bytes, s.pos + 8 * i, 8, buffer[i], lsb);
        s.pos += size;
        return written;
      };
    },
  });
}
