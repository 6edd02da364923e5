import { CODEGEN, type Cursor, demand, FAIL, type Fail, type Node, readerOf, takes } from "@cp/core/kit";
import { accepts, type Range, rangeOf } from "../numbers/range.ts";
import { emitReadBits, emitWriteBits } from "./bit-emit.ts";
import { readBits, writeBits } from "./bit-io.ts";
import { onlyInBits, widthOperand } from "./only-in-bits.ts";

/** By twice the width, plus 1 if signed; each is made when it is first needed. */
const ranges: Range[] = [];

function fits(s: Cursor, value: unknown, width: number, signed: boolean): boolean {
  ranges[2 * width + +signed] ??= rangeOf(width, signed && width > 0);
  return accepts(s, ranges[2 * width + +signed], value);
}

/** An integer whose width is a name or a callback. */
export function varyingInteger(bits: unknown, signed: boolean): Node {
  demand(
    typeof bits === "function" || (typeof bits === "string" && /^\D/.test(bits)),
    "from 1 to 53 bits, or inside bitwise a name or a callback",
    bits,
  );
  const width = widthOperand(bits);
  return onlyInBits("a width that is a name or a callback", [width], 0, ({ lsb }) => ({
    read(env) {
      const readWidth = readerOf(width, env);
      return (s, ctx) => {
        const count = readWidth(s, ctx) as number | Fail;
        return count === FAIL ? FAIL : count ? readBits(s, count, signed, lsb) : 0;
      };
    },
    write(env) {
      const readWidth = readerOf(width, env);
      return (s, ctx, value) => {
        const count = readWidth(s, ctx) as number | Fail;
        return count !== FAIL && fits(s, value, count, signed) && writeBits(s, count, value as number, lsb)
          ? value
          : FAIL;
      };
    },
    size(s, ctx, env) {
      const count = width.size(s, ctx, env);
      return count === FAIL ? FAIL : takes(count as number)(s, ctx, env);
    },
    emit: CODEGEN && {
      read: (g, env) => emitReadBits(g, g.child(width, env), signed, lsb),
      write(g, env, value) {
        const count = g.child(width, env, value);
        const cut = g.js`${value} << -${count} ${signed ? g.js`>>` : g.js`>>>`} -${count}`;
        const plain = g.js`typeof ${value} === "number" && ${count} > 0 && ${count} < 32 && ${cut} === ${value}`;
        g.if(g.js`!(${plain})`, () => g.call(g.js`${fits}(s, ${value}, ${count}, ${signed}) || ${FAIL}`));
        emitWriteBits(g, env, value, count, lsb);
        return value;
      },
    },
  }));
}
