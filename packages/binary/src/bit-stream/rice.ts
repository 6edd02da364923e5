import type { Codec, Context } from "@cp/core";
import {
  CODEGEN,
  type Code,
  type Cursor,
  codec,
  demand,
  type Env,
  FAIL,
  type Node,
  type NodeSpec,
  optionsOf,
  type Reader,
  readerOf,
  type Scope,
  type Writer,
} from "@cp/core/kit";
import { asSmall, POWERS, readBits, readRun, writeBits, writeRun } from "./bit-io.ts";
import { onlyInBits, type Width, widthOperand } from "./only-in-bits.ts";
import { emitReadRun, emitWriteCode } from "./run-emit.ts";
import { isSafeInteger } from "./unary.ts";

/** Options of `rice`. */
export interface RiceOptions {
  /** Codes 1, 2, 3, 4 stand for -1, 1, -2, 2, as in FLAC. */
  signed?: "zigzag";
}

function riceSpec(parameter: Node, signed: boolean, lsb: boolean): NodeSpec {
  const read: Writer = (s, _, given) => {
    const [k, { pos }] = [given as number, s];
    const run = readRun(s, 1, lsb);
    const rest = run === FAIL ? FAIL : readBits(s, k, false, lsb);
    if (run === FAIL || rest === FAIL) return FAIL;
    const code = run * POWERS[k] + rest;
    if (code > Number.MAX_SAFE_INTEGER) return s.fail("range", "the Rice code is beyond 2^53", pos);
    return asSmall(!signed ? code : code & 1 ? -(code + 1) / 2 : code / 2);
  };
  const write = (s: Cursor, _: Scope, value: unknown, k = 0): unknown => {
    if (!isSafeInteger(s, value, signed)) return FAIL;
    const code = !signed ? value : value < 0 ? -2 * value - 1 : 2 * value;
    if (code > Number.MAX_SAFE_INTEGER)
      return s.refuse("an integer whose code is below 2^53", value, "range");
    return writeRun(s, Math.floor(code / POWERS[k]), 1, lsb) && writeBits(s, k, code, lsb) ? value : FAIL;
  };
  const bind =
    (run: (s: Cursor, ctx: Scope, k: number, value: unknown) => unknown) =>
    (env: Env): Reader => {
      const readParameter = readerOf(parameter, env);
      return (s, ctx, value?: unknown) => {
        const k = readParameter(s, ctx);
        return k === FAIL ? FAIL : run(s, ctx, k as number, value);
      };
    };
  const emit: Node["emit"] = CODEGEN && {
    read(g, env) {
      const k = g.child(parameter, env);
      const value = (run: Code, rest: Code): Code => {
        const code = g.local("code", g.js`${run} << ${k} | ${rest}`);
        return signed ? g.js`${code} >> 1 ^ -(${code} & 1) | 0` : code;
      };
      return emitReadRun(g, { lsb, stopBit: 1, read, operand: k, rest: () => k, value });
    },
    write(g, env, value) {
      const k = g.child(parameter, env, value);
      const code = (): [Code, Code] => {
        const whole = g.local("code", signed ? g.js`${value} << 1 ^ ${value} >> 31` : value);
        const [run, rest] = [g.js`(${whole} >> ${k})`, g.js`(${whole} & ~(-1 << ${k}))`];
        return [
          g.js`${run} + 1 + ${k}`,
          lsb ? g.js`(${rest} << 1 | 1) << ${run}` : g.js`1 << ${k} | ${rest}`,
        ];
      };
      const usual = signed
        ? g.js`${value} << 3 >> 3 === ${value}`
        : g.js`(${value} & 0xfffffff) === ${value}`;
      return emitWriteCode(g, env, { lsb, write, value, operand: k, usual, code });
    },
  };
  return { read: bind(read), write: bind((s, ctx, k, value) => write(s, ctx, value, k)), emit };
}

/**
 * Inside `bitwise`: a `unary` quotient, then the low `k` bits.
 * @example bitwise(rice(2)).build(9); // 28
 */
export function rice<C = Context>(
  k: Width<C>,
  options: RiceOptions = {},
): Codec<number, number, "binary", never, C> {
  const { signed } = optionsOf(options, "signed");
  demand(signed === undefined || signed === "zigzag", '"zigzag" as signed', signed);
  const parameter = widthOperand(k);
  return codec(onlyInBits("rice", [parameter], 1, ({ lsb }) => riceSpec(parameter, !!signed, lsb)));
}
