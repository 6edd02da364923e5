import type { Codec } from "@cp/core";
import {
  CODEGEN,
  type Cursor,
  codec,
  demand,
  FAIL,
  type Fail,
  type Node,
  node,
  optionsOf,
  show,
  takes,
} from "@cp/core/kit";
import { accepts, type Range } from "./range.ts";
import { bytePlaces } from "./words.ts";

/** Options of `bcd`. */
export interface BcdOptions {
  /** The last nibble is a sign, as in COBOL's packed decimal. */
  signed?: boolean;
}

const [PLUS, MINUS, NO_SIGN] = [0xc, 0xd, 0xf];

/** The number that each byte stands for. `NaN`, for one that is not two digits, spreads to the whole sum. */
const PAIRS: readonly number[] = /* @__PURE__ */ Array.from({ length: 256 }, (_, byte) =>
  byte >> 4 < 10 && (byte & 15) < 10 ? (byte >> 4) * 10 + (byte & 15) : Number.NaN,
);

/** The number whose leading pairs of digits make `high`, and whose `last` byte holds a digit and the sign. */
function withSign(high: number, last: number): number {
  const [size, sign] = [high * 10 + (last >> 4 < 10 ? last >> 4 : Number.NaN), last & 15];
  return sign === MINUS ? 0 - size : sign === PLUS || sign === NO_SIGN ? size : Number.NaN;
}

function bcdNode(digits: number, signed: boolean): Node {
  const size = Math.ceil((digits + +signed) / 2);
  const max = 10 ** digits - 1;
  const min = signed ? -max : 0;
  const range: Range = { bits: 8 * size, signed, min, max, wanted: `an integer from ${min} to ${max}` };
  const wanted = `${digits} BCD digit${digits > 1 ? "s" : ""}${signed ? " and the sign C, D or F" : ""}`;
  const refuse = (s: Cursor): Fail => {
    const found = new Uint8Array(s.view(s.pos, size));
    return s.fail("mismatch", () => `expected ${wanted}, found ${show(found)}`, s.pos, {
      expected: wanted,
      found,
    });
  };
  /** The places of the bytes that hold two digits, from the heaviest, and of the one that holds the sign. */
  const placesIn = (little: boolean): [pairs: number[], last: number] => {
    const places = bytePlaces(size, little);
    return [places, signed ? (places.pop() as number) : -1];
  };
  return node([], {
    text: false,
    min: size,
    fixedWidth: true,
    integer: "number",
    notation: String,
    size: takes(size),
    read({ little }) {
      const [pairs, last] = placesIn(little);
      return (s) => {
        const { bytes, pos } = s;
        if (pos + size > s.end) return s.short(size);
        let value = 0;
        for (const place of pairs) value = value * 100 + PAIRS[bytes[pos + place]];
        if (signed) value = withSign(value, bytes[pos + last]);
        if (!(Math.abs(value) <= max)) return refuse(s);
        s.pos = pos + size;
        return value;
      };
    },
    write({ little }) {
      const [pairs, last] = placesIn(little);
      pairs.reverse();
      return (s, _, value) => {
        if (!s.reserve(size) || !accepts(s, range, value)) return FAIL;
        const { bytes, pos } = s;
        let rest = Math.abs(value);
        if (signed) {
          bytes[pos + last] = ((rest % 10) << 4) | (value < 0 ? MINUS : PLUS);
          rest = Math.floor(rest / 10);
        }
        for (const place of pairs) {
          const pair = rest % 100;
          bytes[pos + place] = pair + 6 * Math.floor(pair / 10);
          rest = (rest - pair) / 100;
        }
        s.pos = pos + size;
        return value;
      };
    },
    emit: CODEGEN && {
      read(g, { little }) {
        const [pairs, last] = placesIn(little);
        const value = g.value(0);
        for (const place of pairs) g.line`${value} = ${value} * 100 + ${PAIRS}[bytes[pos + ${place}]];`;
        if (signed) g.line`${value} = ${withSign}(${value}, bytes[pos + ${last}]);`;
        g.failIf(g.js`!(Math.abs(${value}) <= ${max})`, g.js`${refuse}(s)`);
        // The table holds doubles; this gives a small integer, which an object holds without a box.
        g.line`${digits < 10 ? g.js`${value} |= 0; ` : g.js``}pos += ${size};`;
        return value;
      },
      write(g, { little }, value) {
        const [pairs, last] = placesIn(little);
        g.failIf(
          g.js`!Number.isInteger(${value}) || ${value} < ${min} || ${value} > ${max}`,
          g.js`${accepts}(s, ${range}, ${value})`,
        );
        const [rest, pair] = [g.local("rest", g.js`Math.abs(${value})`), g.local("pair", 0)];
        if (signed) {
          g.line`bytes[pos + ${last}] = ${rest} % 10 << 4 | (${value} < 0 ? ${MINUS} : ${PLUS});`;
          g.line`${rest} = Math.floor(${rest} / 10);`;
        }
        for (const place of pairs.reverse()) {
          g.line`${pair} = ${rest} % 100; ${rest} = (${rest} - ${pair}) / 100;`;
          g.line`bytes[pos + ${place}] = ${pair} + 6 * (${pair} / 10 | 0);`;
        }
        g.line`pos += ${size};`;
        return value;
      },
    },
  });
}

/**
 * Packed decimal of up to 15 digits, two to a byte, in the byte order in force.
 * @example bcd(4).build(1234); // 12 34
 */
export function bcd(digits: number, options: BcdOptions = {}): Codec<number, number, "binary", never> {
  const { signed = false } = optionsOf(options, "signed");
  demand(Number.isInteger(digits) && digits >= 1 && digits <= 15, "from 1 to 15 digits", digits);
  demand(typeof signed === "boolean", "true or false as signed", signed);
  return codec(bcdNode(digits, signed));
}
