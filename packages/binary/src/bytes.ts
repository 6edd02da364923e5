import type { Codec, Context, Length } from "@cp/core";
import { chargeFor, countingPrefix, isBytes, isPlainLength, type Ref, sharing } from "@cp/core/internal";
import {
  CODEGEN,
  type Cursor,
  codec,
  countedByLength,
  FAIL,
  type Fail,
  type LengthNode,
  lengthOrRest,
  type Node,
  node,
  optionsOf,
  readerOf,
  sizeByLength,
  writerOf,
} from "@cp/core/kit";

/** Not `subarray`, which makes a Buffer of a Buffer. The bytes behind a string are used again, so those are copied. */
function take(s: Cursor, pos: number, size: number, copy: boolean): Uint8Array {
  const view = s.view(pos, size);
  if (!copy && !s.stringEncoding) return view;
  chargeFor(s, size);
  return view.slice();
}

function bytesNode(size: LengthNode, copy: boolean): Node {
  return node([size], {
    text: false,
    min: size.min + (size.fixed ?? 0),
    countedBy: countedByLength(size),
    ...countingPrefix(size, (length) => bytesNode(length, copy)),
    size: sizeByLength(size),
    read(env) {
      const readSize = readerOf(size, env);
      return (s, ctx) => {
        const count = readSize(s, ctx) as number | Fail;
        if (count === FAIL) return FAIL;
        if (s.pos + count > s.end) return s.short(count);
        s.pos += count;
        return take(s, s.pos - count, count, copy);
      };
    },
    write(env) {
      const writeSize = writerOf(size, env);
      return (s, ctx, value) => {
        if (!isBytes(value)) return s.refuse("a Uint8Array", value);
        return writeSize(s, ctx, value.length) !== FAIL && s.put(value) ? value : FAIL;
      };
    },
    emit: CODEGEN && {
      read(g, env) {
        const count = g.child(size, env);
        g.failIf(g.js`pos + ${count} > s.end`, g.js`s.short(${count})`);
        const value = g.value(g.js`${take}(s, pos, ${count}, ${copy})`);
        g.line`pos += ${count};`;
        return value;
      },
      write(g, env, value) {
        g.failIf(
          g.js`!(${value} instanceof Uint8Array || ${isBytes}(${value}))`,
          g.js`s.refuse("a Uint8Array", ${value})`,
        );
        const count = g.local("count", g.js`${value}.length`);
        g.child(size, env, count);
        g.reserve(count);
        g.line`if (${count} > 16) bytes.set(${value}, pos); else for (let i = 0; i < ${count}; i++) bytes[pos + i] = ${value}[i];`;
        g.line`pos += ${count};`;
        return value;
      },
    },
  });
}

const sharedBytesCodec = /* @__PURE__ */ sharing((length: number | string | undefined) =>
  bytesNode(lengthOrRest(length), false),
);

/** Options of `bytes`. */
export interface BytesOptions {
  /** Give a copy, which does not change with the input or keep it alive. */
  copy?: boolean;
}

/**
 * `length` bytes, or the rest, as a view of the input.
 * @example struct({ size: uint16, data: bytes("size") });
 */
export function bytes<N extends string = never, C = Context>(
  length?: Length<N, string, C>,
  options: BytesOptions = {},
): Codec<Uint8Array, Uint8Array, "binary", Ref<NoInfer<N>>, C> {
  const { copy = false } = optionsOf(options, "copy");
  return !copy && isPlainLength(length)
    ? sharedBytesCodec(length)
    : codec(bytesNode(lengthOrRest(length), copy));
}
