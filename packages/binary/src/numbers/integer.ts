import type { Codec, Context } from "@cp/core";
import { numberAlignment, sharing } from "@cp/core/internal";
import {
  CODEGEN,
  codec,
  demand,
  type Emitter,
  FAIL,
  type Node,
  node,
  type Reader,
  takes,
  type Writer,
} from "@cp/core/kit";
import type { Width } from "../bit-stream/only-in-bits.ts";
import { varyingInteger } from "../bit-stream/varying-integer.ts";
import { accepts, emitRejects, type Range, rangeOf } from "./range.ts";
import { bytePlaces, emitStoreWord, emitWord } from "./words.ts";

/** The reader and writer of one to four whole bytes. Touching one place twice is quicker than a loop. */
function wordRuns(range: Range, size: number): Pick<Node, "read" | "write"> {
  const { signed, min, max } = range;
  const spare = 32 - 8 * size;
  /** Where the byte of each weight is, from the heaviest. */
  const places = (little: boolean): number[] =>
    [3, 2, 1, 0].map((weight) => (weight >= size ? 0 : little ? weight : size - 1 - weight));
  return {
    read({ little }): Reader {
      const [a, b, c, d] = places(little);
      return (s) => {
        const { bytes, pos } = s;
        if (pos + size > s.end) return s.short(size);
        s.pos = pos + size;
        const low = (bytes[pos + c] << 8) | bytes[pos + d];
        const word = (size > 2 ? (bytes[pos + a] << 24) | (bytes[pos + b] << 16) | low : low) << spare;
        return signed ? word >> spare : word >>> spare;
      };
    },
    write({ little }): Writer {
      const [a, b, c, d] = places(little);
      return (s, _, value) => {
        const { pos } = s;
        const fits = typeof value === "number" && value >= min && value <= max && Math.floor(value) === value;
        if (!(fits || accepts(s, range, value)) || !(pos + size <= s.capacity || s.reserve(size)))
          return FAIL;
        const { bytes } = s;
        if (size > 2) {
          bytes[pos + a] = (value as number) >> 24;
          bytes[pos + b] = (value as number) >> 16;
        }
        bytes[pos + c] = (value as number) >> 8;
        bytes[pos + d] = value as number;
        s.pos = pos + size;
        return value;
      };
    },
  };
}

export function integerNode(bits: number, signed: boolean): Node {
  demand(
    Number.isInteger(bits) && bits >= 1 && bits <= 53,
    "from 1 to 53 bits (bigInt and bigUint take more)",
    bits,
  );
  const size = Math.ceil(bits / 8);
  const range = rangeOf(bits, signed);

  const plain = node([], {
    text: false,
    min: size,
    fixedWidth: true,
    integer: "number",
    alignment: numberAlignment(size),
    number: { kind: signed ? "int" : "uint", bits },
    size: takes(size),
    read({ little }): Reader {
      const [top, step] = little ? [size - 1, -1] : [0, 1];
      return (s) => {
        const { bytes, pos } = s;
        if (pos + size > s.end) return s.short(size);
        let value = signed ? (bytes[pos + top] << 24) >> 24 : bytes[pos + top];
        for (let i = 1; i < size; i++) value = value * 256 + bytes[pos + top + i * step];
        if (bits % 8 && !accepts(s, range, value)) return FAIL;
        s.pos = pos + size;
        return value;
      };
    },
    write({ little }): Writer {
      const [bottom, step] = little ? [0, 1] : [size - 1, -1];
      return (s, _, value) => {
        if (!accepts(s, range, value) || !s.reserve(size)) return FAIL;
        const { bytes, pos } = s;
        for (let i = 0, rest = value; i < size; i++) {
          bytes[pos + bottom + i * step] = rest;
          rest = Math.floor(rest / 256);
        }
        s.pos = pos + size;
        return value;
      };
    },
  });
  return Object.assign(plain, size <= 4 && bits % 8 === 0 && wordRuns(range, size), {
    emit: CODEGEN && integerEmitter(range, size),
  });
}

function integerEmitter(range: Range, size: number): Emitter {
  /** The places of the bytes above the low four, if there are any, and of those. */
  const split = (little: boolean): number[][] => {
    const places = bytePlaces(size, little);
    return size > 4 ? [places.slice(0, -4), places.slice(-4)] : [places];
  };
  return {
    read(g, { little }) {
      const [top, low] = split(little);
      const [word, spare] = [emitWord(g, top), 32 - 8 * top.length];
      const high = range.signed
        ? g.js`(${word}) << ${spare} >> ${spare}`
        : spare
          ? word
          : g.js`(${word}) >>> 0`;
      const value = g.value(low ? g.js`(${high}) * 0x100000000 + ((${emitWord(g, low)}) >>> 0)` : high);
      if (range.bits % 8)
        g.failIf(
          g.js`${value} < ${range.min} || ${value} > ${range.max}`,
          g.js`${accepts}(s, ${range}, ${value})`,
        );
      g.line`pos += ${size};`;
      return value;
    },
    write(g, { little }, value) {
      const [top, low] = split(little);
      g.failIf(emitRejects(g, range, value), g.js`${accepts}(s, ${range}, ${value})`);
      emitStoreWord(g, top, low ? g.local("high", g.js`Math.floor(${value} / 0x100000000)`) : value);
      if (low) emitStoreWord(g, low, value);
      g.line`pos += ${size};`;
      return value;
    },
  };
}

const sharedInt = /* @__PURE__ */ sharing((bits: number) => integerNode(bits, true));
const sharedUint = /* @__PURE__ */ sharing((bits: number) => integerNode(bits, false));

/** A binary number. `Kind` names the typed array that holds such numbers, where there is one; without it, any will do. */
export type NumberCodec<Kind extends string = `${"" | "u"}int${8 | 16 | 32}` | `float${32 | 64}`> = Codec<
  number,
  number,
  "binary",
  `array:${Kind}`
>;

/**
 * A two's complement integer of up to 53 bits, stored in the fewest whole bytes; in `bitwise`, in exactly that
 * many bits, which may then be a name or a callback.
 * @example int(40).build(-1); // ff ff ff ff ff
 */
export function int(bits: number): NumberCodec<never>;
export function int<C = Context>(bits: Width<C>): Codec<number, number, "binary", never, C>;
export function int(bits: Width): Codec<number, number, "binary", never> {
  return typeof bits === "number" ? sharedInt(bits) : codec(varyingInteger(bits, true));
}

/**
 * An unsigned integer of up to 53 bits, stored in the fewest whole bytes; in `bitwise`, in exactly that
 * many bits, which may then be a name or a callback.
 * @example uint(48).sizeOf(); // 6
 */
export function uint(bits: number): NumberCodec<never>;
export function uint<C = Context>(bits: Width<C>): Codec<number, number, "binary", never, C>;
export function uint(bits: Width): Codec<number, number, "binary", never> {
  return typeof bits === "number" ? sharedUint(bits) : codec(varyingInteger(bits, false));
}

/** One byte, -128 to 127. @example int8.build(-1); // ff */
export const int8: NumberCodec<"int8"> = /* @__PURE__ */ sharedInt(8);
/** Two bytes, signed. @example int16.build(-2); // ff fe */
export const int16: NumberCodec<"int16"> = /* @__PURE__ */ sharedInt(16);
/** Three bytes, signed. @example int24.build(-2); // ff ff fe */
export const int24: NumberCodec<never> = /* @__PURE__ */ sharedInt(24);
/** Four bytes, signed. @example int32.build(-2); // ff ff ff fe */
export const int32: NumberCodec<"int32"> = /* @__PURE__ */ sharedInt(32);
/** One byte, 0 to 255. @example uint8.build(1); // 01 */
export const uint8: NumberCodec<"uint8"> = /* @__PURE__ */ sharedUint(8);
/** Two bytes, unsigned. @example uint16.build(1); // 00 01 */
export const uint16: NumberCodec<"uint16"> = /* @__PURE__ */ sharedUint(16);
/** Three bytes, unsigned. @example uint24.build(1); // 00 00 01 */
export const uint24: NumberCodec<never> = /* @__PURE__ */ sharedUint(24);
/** Four bytes, unsigned. @example uint32.build(1); // 00 00 00 01 */
export const uint32: NumberCodec<"uint32"> = /* @__PURE__ */ sharedUint(32);
