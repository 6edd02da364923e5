import type { Codec, Context, Length } from "@cp/core";
import { chargeFor, countingPrefix, demandOwnLength, isBytes, type Mixed, type Ref } from "@cp/core/internal";
import {
  type Cursor,
  codec,
  countedByLength,
  FAIL,
  type Fail,
  type LengthNode,
  lengthOf,
  type Node,
  node,
  readerOf,
  sizeByLength,
  writerOf,
} from "@cp/core/kit";
import { asciiOnly } from "./ascii-only.ts";
import { endOfRun } from "./end-of-run.ts";

const DIGITS = "0123456789ABCDEF";

/** -1 for what is no digit. */
function digitOf(byte: number): number {
  if (byte > 47 && byte < 58) return byte - 48;
  return (byte | 32) > 96 && (byte | 32) < 103 ? (byte | 32) - 87 : -1;
}

function isDigit(byte: number): boolean {
  return digitOf(byte) >= 0;
}

function readPairs(s: Cursor, count: number): Uint8Array | Fail {
  const { bytes, pos } = s;
  const stop = pos + 2 * count;
  if (stop > s.end && s.open) return s.short(2 * count);
  for (let i = pos; i < stop && i < s.end; i++) if (!isDigit(bytes[i])) return s.mismatch("a hex digit", i);
  if (stop > s.end) return s.short(2 * count);
  chargeFor(s, 2 * count);
  const value = new Uint8Array(count);
  for (let i = 0; i < count; i++)
    value[i] = (digitOf(bytes[pos + 2 * i]) << 4) | digitOf(bytes[pos + 2 * i + 1]);
  s.pos = stop;
  return value;
}

/**
 * `length` bytes, or all that follow, as pairs of hex digits. It reads either case and writes upper.
 * @example hex(2).parse("0aFF"); // Uint8Array [10, 255]
 */
export function hex<N extends string = never, LM extends string = "text", C = Context>(
  length?: Length<N, LM, C>,
): Codec<Uint8Array, Uint8Array, Mixed<NoInfer<LM>>, Ref<NoInfer<N>>, C> {
  demandOwnLength(length);
  return codec(hexNode(length === undefined ? undefined : lengthOf(length)));
}

function hexNode(size: LengthNode | undefined): Node {
  return asciiOnly(
    node(size ? [size] : [], {
      ...(size && {
        min: size.min + 2 * (size.fixed ?? 0),
        size: sizeByLength(size, 2),
        countedBy: countedByLength(size),
        ...countingPrefix(size, hexNode),
      }),
      read(env) {
        const readSize = size && readerOf(size, env);
        return (s, ctx) => {
          const found = (readSize ? readSize(s, ctx) : endOfRun(s, isDigit)) as number | Fail;
          return found === FAIL ? FAIL : readPairs(s, readSize ? found : Math.ceil((found - s.pos) / 2));
        };
      },
      write(env) {
        const writeSize = size && writerOf(size, env);
        return (s, ctx, value) => {
          if (!isBytes(value)) return s.refuse("a Uint8Array", value);
          if (writeSize?.(s, ctx, value.length) === FAIL || !s.reserve(2 * value.length)) return FAIL;
          for (const byte of value) {
            s.bytes[s.pos++] = DIGITS.charCodeAt(byte >> 4);
            s.bytes[s.pos++] = DIGITS.charCodeAt(byte & 15);
          }
          return value;
        };
      },
    }),
  );
}
