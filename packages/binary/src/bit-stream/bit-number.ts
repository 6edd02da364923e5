import { type BitStream, copyNode, type NumberFormat } from "@cp/core/internal";
import {
  CODEGEN,
  type Env,
  FAIL,
  type Node,
  type NodeSpec,
  node,
  nodeOf,
  readerOf,
  takes,
  writerOf,
} from "@cp/core/kit";
import { asBigInt, bigInt, bigRangeOf, bigUint } from "../numbers/big-integer.ts";
import { integerNode } from "../numbers/integer.ts";
import { accepts, emitRejects, rangeOf } from "../numbers/range.ts";
import { emitReadBits, emitWriteBits } from "./bit-emit.ts";
import { readBits, writeBits } from "./bit-io.ts";
import { numberView } from "./number-view.ts";

/** What every number in a bit stream has. */
export const BIT_LEAF: Partial<Node> = { text: false, anyUnit: true, weight: 2 };

function integerInBits({ kind, bits }: NumberFormat, { lsb }: BitStream): NodeSpec {
  const [flag, signed] = [kind === "boolean", kind === "int"];
  const range = rangeOf(bits, signed);
  return {
    read: () => (s) => {
      const value = readBits(s, bits, signed, lsb);
      return flag && value !== FAIL ? value === 1 : value;
    },
    write: () => (s, _, value) => {
      if (flag ? typeof value !== "boolean" && s.refuse("true or false", value) : !accepts(s, range, value))
        return FAIL;
      return writeBits(s, bits, Number(value), lsb) ? value : FAIL;
    },
    emit: CODEGEN && {
      read(g) {
        const value = emitReadBits(g, bits, signed, lsb);
        return flag ? g.value(g.js`${value} === 1`) : value;
      },
      write(g, env, value) {
        if (flag) g.failIf(g.js`typeof ${value} !== "boolean"`, g.js`s.refuse("true or false", ${value})`);
        else g.failIf(emitRejects(g, range, value), g.js`${accepts}(s, ${range}, ${value})`);
        emitWriteBits(g, env, flag ? g.local("bit", g.js`${value} ? 1 : 0`) : value, bits, lsb);
        return value;
      },
    },
  };
}

function bigIntegerInBits({ kind, bits }: NumberFormat, { lsb }: BitStream): NodeSpec {
  const range = bigRangeOf(bits, kind === "int");
  /** The pieces of up to 32 bits in the order of the stream, each with its size and weight. */
  const pieces = Array.from({ length: Math.ceil(bits / 32) }, (_, i) => [
    Math.min(32, bits - 32 * i),
    32 * i,
  ]);
  if (!lsb) pieces.reverse();
  return {
    read: () => (s) => {
      if (s.pos + bits > s.end) return s.short(bits);
      let value = 0n;
      for (const [size, weight] of pieces)
        value |= BigInt(readBits(s, size, false, lsb) as number) << BigInt(weight);
      return range.signed ? BigInt.asIntN(bits, value) : value;
    },
    write: () => (s, _, given) => {
      const value = asBigInt(s, range, given);
      if (value === FAIL) return FAIL;
      for (const [size, weight] of pieces)
        if (!writeBits(s, size, Number(BigInt.asUintN(size, value >> BigInt(weight))), lsb)) return FAIL;
      return value;
    },
  };
}

/**
 * An integer or a flag, in exactly its bits. One of two or more whole bytes may have an order of its own: that of the
 * `Env`, or for a field that is `cutFromWord`, only the one set on it.
 */
export function bitNumber(number: NumberFormat, stream: BitStream, cutFromWord = false): Node {
  const { bits, big, kind } = number;
  const signed = kind === "int";
  const straight = node([], {
    ...BIT_LEAF,
    min: bits,
    size: takes(bits),
    ...(big ? bigIntegerInBits : integerInBits)(number, stream),
  });
  if (bits % 8 || bits < 16) return straight;
  const whole = big ? nodeOf(signed ? bigInt(bits) : bigUint(bits)) : integerNode(bits, signed);
  const swapped = numberView(whole, stream, !stream.lsb);
  const inOrder = (env: Env): Node =>
    ((cutFromWord ? number.little : env.little) ?? stream.lsb) === stream.lsb ? straight : swapped;
  return copyNode(straight, {
    read: (env) => readerOf(inOrder(env), env),
    write: (env) => writerOf(inOrder(env), env),
    emit: CODEGEN && {
      read: (g, env) => g.child(inOrder(env), env),
      write: (g, env, value) => g.child(inOrder(env), env, value),
    },
  });
}
