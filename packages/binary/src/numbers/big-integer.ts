import type { Codec } from "@cp/core";
import { chargeFor, numberAlignment, sharing } from "@cp/core/internal";
import {
  CODEGEN,
  type Cursor,
  choice,
  codec,
  demand,
  type Env,
  FAIL,
  type Fail,
  type Node,
  node,
  readerOf,
  takes,
  writerOf,
} from "@cp/core/kit";
import type { Range } from "./range.ts";
import { emitFromView, emitIntoView } from "./words.ts";

export function bigRangeOf(bits: number, signed: boolean): Range<bigint> {
  const count = 1n << BigInt(bits);
  const min = signed ? -(count / 2n) : 0n;
  const max = min + count - 1n;
  return { bits, signed, min, max, wanted: `a bigint or safe integer from ${min} to ${max}` };
}

/** The value as a `bigint`, if it is in range. */
export function asBigInt(s: Cursor, { min, max, wanted }: Range<bigint>, value: unknown): bigint | Fail {
  if (typeof value !== "bigint" && !Number.isSafeInteger(value)) return s.refuse(wanted, value);
  const big = BigInt(value as number);
  return big >= min && big <= max ? big : s.refuse(wanted, value, "range");
}

function bigIntegerNode(bits: number, signed: boolean): Node {
  demand(Number.isInteger(bits) && bits >= 1 && bits <= 2 ** 16, "from 1 to 65536 bits", bits);
  const size = Math.ceil(bits / 8);
  const range = bigRangeOf(bits, signed);
  // Whole 64-bit words, the lightest last, let the engine do the arithmetic.
  const words = new Uint8Array(Math.ceil(size / 8) * 8);
  const view = new DataView(words.buffer);
  const last = words.length - 1;
  const emit: Node["emit"] = CODEGEN &&
    bits === 64 && {
      read(g, { little }) {
        emitIntoView(g, view, 8, little);
        return g.value(signed ? g.js`${view}.getBigInt64(0)` : g.js`${view}.getBigUint64(0)`);
      },
      write(g, { little }, given) {
        const value = g.value(given);
        const cut = signed ? g.js`BigInt.asIntN(64, ${value})` : g.js`BigInt.asUintN(64, ${value})`;
        g.if(
          g.js`typeof ${value} !== "bigint" || ${cut} !== ${value}`,
          () => g.line`${value} = ${g.call(g.js`${asBigInt}(s, ${range}, ${value})`)};`,
        );
        g.line`${view}.setBigUint64(0, ${value});`;
        emitFromView(g, view, 8, little);
        return value;
      },
    };
  return node([], {
    emit,
    text: false,
    min: size,
    fixedWidth: true,
    mayChangeValue: true,
    integer: "bigint",
    alignment: numberAlignment(size),
    number: { kind: signed ? "int" : "uint", bits, big: true },
    size: takes(size),
    read:
      ({ little }) =>
      (s) => {
        const { bytes, pos } = s;
        if (pos + size > s.end) return s.short(size);
        for (let i = 0; i < size; i++) words[last - i] = bytes[little ? pos + i : pos + size - 1 - i];
        chargeFor(s, size);
        let value = view.getBigUint64(0);
        for (let i = 8; i < last; i += 8) value = (value << 64n) | view.getBigUint64(i);
        if (signed || size % 8)
          value = signed ? BigInt.asIntN(size * 8, value) : BigInt.asUintN(size * 8, value);
        if (bits % 8 && asBigInt(s, range, value) === FAIL) return FAIL;
        s.pos = pos + size;
        return value;
      },
    write:
      ({ little }) =>
      (s, _, given) => {
        const value = asBigInt(s, range, given);
        if (value === FAIL || !s.reserve(size)) return FAIL;
        const { bytes, pos } = s;
        for (let i = last - 7, rest = value; i >= 0; i -= 8) {
          view.setBigUint64(i, rest);
          if (i) rest >>= 64n;
        }
        for (let i = 0; i < size; i++) bytes[little ? pos + i : pos + size - 1 - i] = words[last - i];
        s.pos = pos + size;
        return value;
      },
  });
}

const sharedBigInt = /* @__PURE__ */ sharing((bits: number) => bigIntegerNode(bits, true));
const sharedBigUint = /* @__PURE__ */ sharing((bits: number) => bigIntegerNode(bits, false));

/** A binary integer that parses to a `bigint`, and builds from a safe number too. */
export type BigIntCodec<Kind extends string = "int64" | "uint64"> = Codec<
  bigint,
  bigint | number,
  "binary",
  `array:${Kind}`
>;

/**
 * A two's complement integer of any width, stored in the fewest whole bytes.
 * @example bigInt(128).build(-1n); // sixteen times ff
 */
export function bigInt(bits: number): BigIntCodec<never> {
  return sharedBigInt(bits);
}

/**
 * An unsigned integer of any width, stored in the fewest whole bytes.
 * @example bigUint(128).sizeOf(); // 16
 */
export function bigUint(bits: number): BigIntCodec<never> {
  return sharedBigUint(bits);
}

/** Eight bytes, signed. @example int64.parse(new Uint8Array(8)); // 0n */
export const int64: BigIntCodec<"int64"> = /* @__PURE__ */ bigInt(64);
/** Eight bytes, unsigned. @example uint64.build(2n ** 63n); // 80 00 00 00 00 00 00 00 */
export const uint64: BigIntCodec<"uint64"> = /* @__PURE__ */ bigUint(64);

function asWideAsArch(signed: boolean): BigIntCodec<never> {
  const widths = { 32: bigIntegerNode(32, signed), 64: bigIntegerNode(64, signed) };
  const of = (env: Env): Node => widths[env.arch];
  return codec(
    choice(Object.values(widths), {
      branches: false,
      alignment: (env) => of(env).alignment(env),
      emit: CODEGEN && {
        read: (g, env) => g.child(of(env), env),
        write: (g, env, value) => g.child(of(env), env, value),
      },
      read: (env) => readerOf(of(env), env),
      write: (env) => writerOf(of(env), env),
      size: (s, ctx, env) => of(env).size(s, ctx, env),
    }),
  );
}

/** C's `size_t`: unsigned, and as wide as `arch`. @example sizeT.sizeOf({ arch: "x86" }); // 4 */
export const sizeT: BigIntCodec<never> = /* @__PURE__ */ asWideAsArch(false);
/** C's `ssize_t`: signed, and as wide as `arch`. @example ssizeT.build(-1, { arch: 32 }); // ff ff ff ff */
export const ssizeT: BigIntCodec<never> = /* @__PURE__ */ asWideAsArch(true);
/** An address: unsigned, and as wide as `arch`. @example voidPtr.sizeOf(); // 8 */
export const voidPtr: BigIntCodec<never> = /* @__PURE__ */ asWideAsArch(false);
