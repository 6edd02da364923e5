import { type Codec, LimitError } from "@cp/core";
import { isCount } from "@cp/core/internal";
import {
  CODEGEN,
  type Code,
  type Cursor,
  codec,
  demand,
  FAIL,
  type Fail,
  type Node,
  node,
  optionsOf,
} from "@cp/core/kit";

/** Options of `varint` and `bigVarint`. The defaults are unsigned LEB128. */
export interface VarintOptions {
  /** `"zigzag"` as in Protocol Buffers' `sint`; `"twos"` as in signed LEB128. */
  signed?: "zigzag" | "twos";
  /** Which seven bits come first. */
  groups?: "low-first" | "high-first";
  /** The high bit of the last byte. */
  stopBit?: 0 | 1;
  /** A longer one is a `LimitError`. Default 10, and for `bigVarint` 128. */
  maxBytes?: number;
}

/** Up to this many groups, arithmetic on numbers is exact. */
const EXACT = 7;

function varintNode(big: boolean, options: VarintOptions): Node {
  const {
    signed,
    groups = "low-first",
    stopBit = 0,
    maxBytes = big ? 128 : 10,
  } = optionsOf(options, "signed groups stopBit maxBytes");
  demand(
    signed === undefined || signed === "zigzag" || signed === "twos",
    '"zigzag" or "twos" as signed',
    signed,
  );
  demand(groups === "low-first" || groups === "high-first", '"low-first" or "high-first" as groups', groups);
  demand(stopBit === 0 || stopBit === 1, "0 or 1 as stopBit", stopBit);
  demand(isCount(maxBytes) && maxBytes > 0, "a positive integer as maxBytes", maxBytes);
  const lowFirst = groups === "low-first";
  const twos = signed === "twos";
  const wanted = `${big ? "a bigint or " : "a "}safe integer${signed ? "" : " from 0"}`;
  const tooLong = (s: Cursor): Fail =>
    s.abort(
      "limit",
      `the varint is longer than ${maxBytes} bytes; if this is expected, raise its maxBytes`,
      s.pos,
      undefined,
      LimitError,
    );

  const decode = (bytes: Uint8Array, pos: number, size: number): number | bigint => {
    const [top, step] = lowFirst ? [pos + size - 1, -1] : [pos, 1];
    let value = twos ? (bytes[top] << 25) >> 25 : bytes[top] & 127;
    for (let i = 1; i < size && i < EXACT; i++) value = value * 128 + (bytes[top + i * step] & 127);
    if (size <= EXACT) return signed !== "zigzag" ? value : value % 2 ? -(value + 1) / 2 : value / 2;
    let wide = BigInt(value);
    for (let i = EXACT; i < size; i++) wide = (wide << 7n) | BigInt(bytes[top + i * step] & 127);
    return signed === "zigzag" ? (wide >> 1n) ^ -(wide & 1n) : wide;
  };

  /** The groups of a value, lowest first. */
  const split = (value: number | bigint): number[] => {
    const parts: number[] = [];
    let rest = value;
    if (signed === "zigzag")
      rest =
        typeof rest === "bigint"
          ? rest < 0
            ? ~(rest << 1n)
            : rest << 1n
          : rest < 0
            ? -2 * rest - 1
            : 2 * rest;
    for (;;) {
      const part = typeof rest === "bigint" ? Number(rest & 127n) : rest & 127;
      rest = typeof rest === "bigint" ? rest >> 7n : Math.floor(rest / 128);
      if (parts.push(part) > maxBytes || Number(rest) === (twos && part > 63 ? -1 : 0)) return parts;
    }
  };

  /** Up to five groups, which is every 32-bit number. */
  const emit: Node["emit"] = CODEGEN &&
    maxBytes >= 5 && {
      read(g, env) {
        const [value, shift, at] = [g.value(0), g.local("shift", 0), g.local("at", g.js`pos`)];
        const goesOn = g.js`${at} < s.end && bytes[${at}] >> 7 !== ${stopBit}`;
        const group = g.js`(bytes[${at}] & 127)`;
        const add = lowFirst
          ? g.js`${value} |= ${group} << ${shift}`
          : g.js`${value} = ${value} << 7 | ${group}`;
        g.line`for (; ${goesOn} && ${shift} < 28; ${at}++, ${shift} += 7) ${add};`;
        const finish = (): void => {
          g.line`${value} = ${lowFirst ? g.js`${value} + ${group} * (1 << ${shift})` : g.js`${value} * 128 + ${group}`};`;
          if (twos) g.line`if (bytes[${lowFirst ? at : g.js`pos`}] & 64) ${value} -= 128 * (1 << ${shift});`;
          if (signed === "zigzag") g.line`${value} = ${value} & 1 ? -(${value} + 1) / 2 : ${value} / 2;`;
          if (big) g.line`${value} = BigInt(${value});`;
          g.line`pos = ${at} + 1;`;
        };
        g.if(
          g.js`${at} < s.end && bytes[${at}] >> 7 === ${stopBit}`,
          finish,
          () => g.line`${value} = ${g.call(g.slowPath(self, env))};`,
        );
        return value;
      },
      write(g, env, value) {
        const [rest, written] = [g.local("rest", value), g.value(value)];
        const small = signed ? g.js`(${value} | 0) === ${value}` : g.js`${value} >>> 0 === ${value}`;
        const [more, last] = [(1 - stopBit) << 7, stopBit << 7];
        const quick = (): void => {
          if (signed === "zigzag") g.line`${rest} = (${value} << 1 ^ ${value} >> 31) >>> 0;`;
          const beyond = (bits: unknown): Code =>
            twos ? g.js`${rest} >> ${bits} - 1 !== ${rest} >> 31` : g.js`${rest} >>> ${bits} !== 0`;
          const shift = twos ? g.js`>>` : g.js`>>>`;
          if (lowFirst)
            g.line`for (; ${beyond(7)}; ${rest} ${shift}= 7) bytes[pos++] = ${rest} & 127 | ${more};`;
          else
            g.line`for (let bits = 28; bits > 0; bits -= 7) if (${beyond(g.js`bits`)}) bytes[pos++] = ${rest} ${shift} bits & 127 | ${more};`;
          g.line`bytes[pos++] = ${rest} & 127 | ${last};`;
        };
        g.if(
          !big && g.js`typeof ${value} === "number" && ${small} && pos + 5 <= s.capacity`,
          quick,
          () => g.line`${written} = ${g.call(g.slowPath(self, env, value))};`,
        );
        return written;
      },
    };

  const self: Node = node([], {
    emit,
    weight: 1.5,
    selfDelimiting: true,
    text: false,
    min: 1,
    mayChangeValue: big,
    integer: big ? "bigint" : "number",
    read: () => (s) => {
      const { bytes, pos, end } = s;
      let size = 0;
      do {
        if (size === maxBytes) return tooLong(s);
        if (pos + size === end) return s.needMoreInput(1, "expected the rest of a varint, found the end");
      } while (bytes[pos + size++] >> 7 !== stopBit);
      const value = decode(bytes, pos, size);
      if (!big && !Number.isSafeInteger(Number(value)))
        return s.refuse("a safe integer (bigVarint takes more)", value, "range");
      s.pos = pos + size;
      return big ? BigInt(value) : Number(value);
    },
    write: () => (s, _, given) => {
      if (!Number.isSafeInteger(given) && !(big && typeof given === "bigint")) return s.refuse(wanted, given);
      const value = given as number | bigint;
      if (value < 0 && !signed) return s.refuse(wanted, value, "range");
      const parts = split(Math.abs(Number(value)) < 2 ** 48 ? Number(value) : BigInt(value));
      const size = parts.length;
      if (size > maxBytes) return tooLong(s);
      if (!s.reserve(size)) return FAIL;
      for (let i = 0; i < size; i++) {
        s.bytes[s.pos++] =
          parts[lowFirst ? i : size - 1 - i] | ((i === size - 1 ? stopBit : 1 - stopBit) << 7);
      }
      return big ? BigInt(value) : value;
    },
  });
  return self;
}

/**
 * An integer of seven bits a byte, as a safe number.
 * @example varint().build(300); // ac 02
 */
export function varint(options: VarintOptions = {}): Codec<number, number, "binary", never> {
  return codec(varintNode(false, options));
}

/**
 * An integer of seven bits a byte, as a `bigint`.
 * @example bigVarint({ signed: "zigzag" }).build(-1n); // 01
 */
export function bigVarint(options: VarintOptions = {}): Codec<bigint, bigint | number, "binary", never> {
  return codec(varintNode(true, options));
}
