import type { Codec } from "@cp/core";
import {
  CODEGEN,
  type Cursor,
  codec,
  demand,
  FAIL,
  type Node,
  optionsOf,
  type Reader,
  type Writer,
} from "@cp/core/kit";
import { readRun, writeRun } from "./bit-io.ts";
import { onlyInBits } from "./only-in-bits.ts";
import { emitReadRun, emitWriteCode } from "./run-emit.ts";

/** Options of `unary`. */
export interface UnaryOptions {
  /** The bit that ends the number. Default 1. */
  stopBit?: 0 | 1;
}

/** Whether a value is a safe integer, and not negative unless `signed`; if not, a failure is recorded. */
export function isSafeInteger(s: Cursor, value: unknown, signed: boolean): value is number {
  const whole = Number.isSafeInteger(value);
  return (
    (whole && (signed || (value as number) >= 0)) ||
    !s.refuse(`a safe integer${signed ? "" : " from 0"}`, value, whole ? "range" : "type")
  );
}

/**
 * Inside `bitwise`: the number of bits before the first `stopBit`.
 * @example bitwise(unary()).build(3); // 10
 */
export function unary(options: UnaryOptions = {}): Codec<number, number, "binary", never> {
  const { stopBit = 1 } = optionsOf(options, "stopBit");
  demand(stopBit === 0 || stopBit === 1, "0 or 1 as stopBit", stopBit);
  return codec(
    onlyInBits("unary", [], 1, ({ lsb }) => {
      const read: Reader = (s) => readRun(s, stopBit, lsb);
      const write: Writer = (s, _, value) =>
        isSafeInteger(s, value, false) && writeRun(s, value, stopBit, lsb) ? value : FAIL;
      const emit: Node["emit"] = CODEGEN && {
        read: (g) => emitReadRun(g, { lsb, stopBit, read, rest: () => 0, value: (run) => run }),
        write: (g, env, value) =>
          emitWriteCode(g, env, {
            lsb,
            write,
            value,
            usual: g.js`${value} >>> 0 === ${value}`,
            code: () => [
              g.js`${value} + 1`,
              lsb
                ? g.js`${stopBit ? g.js`1 << ${value}` : g.js`~(-1 << ${value})`}`
                : g.js`${stopBit ? 1 : -2}`,
            ],
          }),
      };
      return { read: () => read, write: () => write, emit };
    }),
  );
}
