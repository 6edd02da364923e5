import { CODEGEN, type Cursor, FAIL, type Node, type NodeSpec, node, takes } from "@cp/core/kit";
import { bitNumber } from "../bit-stream/bit-number.ts";
import { asBigInt, bigRangeOf } from "../numbers/big-integer.ts";
import { accepts, emitRejects, rangeOf } from "../numbers/range.ts";

/** A field of `bits` bits, `shift` from the bottom of an integer of `size` bytes. */
export interface Cut {
  size: number;
  shift: number;
  number: NonNullable<Node["number"]>;
}

/** The part of a field that lies in one byte: `mask` at bit `low` there, and at bit `weight` of the value. */
interface Piece {
  index: number;
  low: number;
  mask: number;
  weight: number;
}

function piecesOf({ size, shift, number }: Cut, little: boolean): Piece[] {
  const pieces: Piece[] = [];
  // A field of whole bytes may have an order of its own.
  const swapped = (number.little ?? little) !== little && number.bits % 8 === 0 && number.bits > 8;
  for (let done = 0; done < number.bits; ) {
    const [byte, low] = [(shift + done) >> 3, (shift + done) & 7];
    const count = Math.min(8 - low, swapped ? 8 - (done & 7) : number.bits - done);
    const weight = swapped ? number.bits - 8 - (done & ~7) + (done & 7) : done;
    pieces.push({ index: little ? byte : size - 1 - byte, low, mask: (1 << count) - 1, weight });
    done += count;
  }
  return pieces;
}

function bigField(cut: Cut): Pick<Node, "read" | "write"> {
  const { bits, kind } = cut.number;
  const range = bigRangeOf(bits, kind === "int");
  return {
    read({ little }) {
      const pieces = piecesOf(cut, little);
      return ({ bytes, pos }) => {
        let value = 0n;
        for (const { index, low, mask, weight } of pieces)
          value |= BigInt((bytes[pos + index] >> low) & mask) << BigInt(weight);
        return range.signed ? BigInt.asIntN(bits, value) : value;
      };
    },
    write({ little }) {
      const pieces = piecesOf(cut, little);
      return (s, _, given) => {
        const value = asBigInt(s, range, given);
        if (value === FAIL) return FAIL;
        for (const { index, low, mask, weight } of pieces) {
          s.bytes[s.pos + index] |= Number((value >> BigInt(weight)) & BigInt(mask)) << low;
        }
        return value;
      };
    },
  };
}

function refuseFlag(s: Cursor, value: unknown): unknown {
  return s.refuse("true or false", value);
}

function smallField(cut: Cut): NodeSpec {
  const { bits, kind } = cut.number;
  const flag = kind === "boolean";
  const range = rangeOf(bits, kind === "int");
  const scaled = (little: boolean): (Piece & { scale: number })[] =>
    piecesOf(cut, little).map((piece) => ({ ...piece, scale: 2 ** piece.weight }));
  const plain: Pick<Node, "read" | "write"> = {
    read({ little }) {
      const pieces = scaled(little);
      return ({ bytes, pos }) => {
        let value = 0;
        for (const { index, low, mask, scale } of pieces)
          value += ((bytes[pos + index] >> low) & mask) * scale;
        if (value > range.max) value -= 2 ** bits;
        // `| 0` keeps small values integers, which an object holds without a box.
        return flag ? value === 1 : bits < 32 ? value | 0 : value;
      };
    },
    write({ little }) {
      const pieces = scaled(little);
      return (s, _, value) => {
        if (flag && typeof value !== "boolean") return refuseFlag(s, value);
        if (!flag && !accepts(s, range, value)) return FAIL;
        for (const { index, low, mask, scale } of pieces)
          s.bytes[s.pos + index] |= (Math.floor(+(value as number) / scale) & mask) << low;
        return value;
      };
    },
  };
  if (bits > 32) return plain;
  // A field that lies in one byte needs no loop.
  const inOneByte: Pick<Node, "read" | "write"> = {
    read({ little }) {
      const [{ index, low, mask }] = piecesOf(cut, little);
      return (s) => (s.bytes[s.pos + index] >> low) & mask;
    },
    write({ little }) {
      const [{ index, low, mask }] = piecesOf(cut, little);
      return (s, _, value) => {
        if (!(typeof value === "number" && (value & mask) === value) && !accepts(s, range, value))
          return FAIL;
        s.bytes[s.pos + index] |= (value as number) << low;
        return value;
      };
    },
  };
  return {
    ...(kind === "uint" && bits <= 8 && piecesOf(cut, false).length === 1 ? inOneByte : plain),
    emit: CODEGEN && {
      read(g, { little }) {
        const parts = piecesOf(cut, little).map(
          ({ index, low, mask, weight }) => g.js`(bytes[pos + ${index}] >> ${low} & ${mask}) << ${weight}`,
        );
        const word = g.list(parts, g.js` | `);
        if (range.signed) return g.value(g.js`(${word}) << ${32 - bits} >> ${32 - bits}`);
        return g.value(flag ? g.js`(${word}) === 1` : bits < 32 ? word : g.js`(${word}) >>> 0`);
      },
      write(g, { little }, value) {
        if (flag) g.failIf(g.js`${value} !== true && ${value} !== false`, g.js`${refuseFlag}(s, ${value})`);
        else g.failIf(emitRejects(g, range, value), g.js`${accepts}(s, ${range}, ${value})`);
        const word = flag ? g.js`(${value} === true ? 1 : 0)` : value;
        for (const { index, low, mask, weight } of piecesOf(cut, little))
          g.line`bytes[pos + ${index}] |= (${word} >> ${weight} & ${mask}) << ${low};`;
        return value;
      },
    },
  };
}

/** One field of `bits`. The cursor stays at the start of the integer, which is checked, or cleared, beforehand. */
export function bitField(cut: Cut): Node {
  const { big, kind, bits } = cut.number;
  const spec = big ? bigField(cut) : smallField(cut);
  return node([], {
    text: false,
    fixedWidth: true,
    sharedBytes: cut.size,
    inBits: (stream) => bitNumber(cut.number, stream, true),
    mayChangeValue: !!big,
    integer: kind === "boolean" ? undefined : big ? "bigint" : "number",
    size: takes(0),
    ...spec,
    read(env) {
      const read = (spec.read as Node["read"])(env);
      const offset = env.little ? cut.shift : 8 * cut.size - cut.shift - bits;
      return env.hook?.bitField?.(read, { offset, length: bits, first: env.little ? "lsb" : "msb" }) ?? read;
    },
  });
}
