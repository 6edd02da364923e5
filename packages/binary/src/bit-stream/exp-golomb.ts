import type { Codec } from "@cp/core";
import {
  CODEGEN,
  codec,
  demand,
  FAIL,
  type Node,
  type NodeSpec,
  optionsOf,
  type Reader,
  type Writer,
} from "@cp/core/kit";
import { asSmall, POWERS, readBits, readRun, writeBits, writeRun } from "./bit-io.ts";
import { onlyInBits } from "./only-in-bits.ts";
import { emitReadRun, emitWriteCode } from "./run-emit.ts";
import { isSafeInteger } from "./unary.ts";

/** Options of `expGolomb`. */
export interface ExpGolombOptions {
  /** Codes 1, 2, 3, 4 stand for 1, -1, 2, -2, as in H.264's `se(v)`. */
  signed?: boolean;
}

function expGolombSpec(signed: boolean, lsb: boolean): NodeSpec {
  const read: Reader = (s) => {
    const { pos } = s;
    const run = readRun(s, 1, lsb, 53);
    const rest = run === FAIL || run > 53 ? run : readBits(s, run, false, lsb);
    if (run === FAIL || rest === FAIL) return FAIL;
    if (run > 53 || (run === 53 && rest > 0 && !signed))
      return s.fail("range", "the Exp-Golomb code is beyond 2^53", pos);
    // Halving each term keeps a signed value exact.
    const magnitude = signed ? Math.floor(POWERS[run] / 2) + Math.floor(rest / 2) : POWERS[run] - 1 + rest;
    return asSmall(signed && rest & 1 ? -magnitude : magnitude);
  };
  const write: Writer = (s, _, value) => {
    if (!isSafeInteger(s, value, signed)) return FAIL;
    // The code is the sum of these, which may be too large to be exact.
    const [most, last] = signed ? [2 * Math.abs(value), value > 0 ? 0 : 1] : [value + 1, 0];
    const run = most < POWERS[32] ? 31 - Math.clz32(most | last) : 63 - Math.clz32(most / POWERS[32]);
    return writeRun(s, run, 1, lsb) && writeBits(s, run, most - POWERS[run] + last, lsb) ? value : FAIL;
  };
  const emit: Node["emit"] = CODEGEN && {
    read: (g) =>
      emitReadRun(g, {
        lsb,
        stopBit: 1,
        read,
        rest: (run) => run,
        value(run, rest) {
          const code = g.local("code", g.js`1 << ${run} | ${rest}`);
          return signed ? g.js`${code} & 1 ? 0 - (${code} >> 1) : ${code} >> 1` : g.js`${code} - 1`;
        },
      }),
    write: (g, env, value) =>
      emitWriteCode(g, env, {
        lsb,
        write,
        value,
        usual: signed ? g.js`${value} << 16 >> 16 === ${value}` : g.js`(${value} & 0xffff) === ${value}`,
        code() {
          const code = g.local(
            "code",
            signed ? g.js`${value} > 0 ? 2 * ${value} : 1 - 2 * ${value}` : g.js`${value} + 1`,
          );
          const run = g.local("run", g.js`31 - Math.clz32(${code})`);
          return [g.js`2 * ${run} + 1`, lsb ? g.js`(${code} << 1 | 1) << ${run}` : code];
        },
      }),
  };
  return { read: () => read, write: () => write, emit };
}

/**
 * Inside `bitwise`: H.264's `ue(v)`, or with `signed` its `se(v)`.
 * @example bitwise(array(expGolomb(), 4)).build([0, 1, 2, 3]); // a6 40
 */
export function expGolomb(options: ExpGolombOptions = {}): Codec<number, number, "binary", never> {
  const { signed = false } = optionsOf(options, "signed");
  demand(typeof signed === "boolean", "true or false as signed", signed);
  return codec(onlyInBits("expGolomb", [], 1, ({ lsb }) => expGolombSpec(signed, lsb)));
}
