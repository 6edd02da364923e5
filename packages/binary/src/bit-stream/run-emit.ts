// Codes that start with a run of like bits, in generated code. Those that do not fit a window take the plain course.

import type { Code, CodeGenerator, Cursor, Env, Scope, Writer } from "@cp/core/kit";
import { emitHasWindow, emitPut, emitWindow, isAppending, WINDOW } from "./bit-emit.ts";

interface RunReader {
  lsb: boolean;
  stopBit: number;
  /** The plain course, which is given the `operand`. */
  read: Writer;
  operand?: Code;
  /** How many bits follow the stop bit. */
  rest(run: Code): Code | number;
  value(run: Code, rest: Code): Code;
}

export function emitReadRun(g: CodeGenerator, { lsb, stopBit, read, operand, rest, value }: RunReader): Code {
  const [result, size] = [g.value(), g.local("size", 32)];
  g.if(emitHasWindow(g, WINDOW), () => {
    const window = emitWindow(g, WINDOW, lsb);
    const stops = stopBit ? window : g.js`~${window}`;
    const run = g.local(
      "run",
      lsb ? g.js`31 - Math.clz32(${stops} & -${stops}) & 63` : g.js`Math.clz32(${stops})`,
    );
    const count = rest(run);
    g.line`${size} = ${run} + 1 + ${count};`;
    const low = lsb ? g.js`(${window} >>> ${run} + 1)` : g.js`(${window} >>> 32 - ${size})`;
    g.if(
      g.js`${size} <= ${WINDOW}`,
      () => g.line`${result} = ${value(run, g.js`(${low} & ~(-1 << ${count}))`)}; pos += ${size};`,
    );
  });
  g.if(g.js`${size} > ${WINDOW}`, () => g.line`${result} = ${g.call(g.js`${read}(s, ctx, ${operand})`)};`);
  return result;
}

interface CodeWriting {
  lsb: boolean;
  /** The plain course, which is given the value and the `operand`. */
  write(s: Cursor, ctx: Scope, value: unknown, operand?: number): unknown;
  value: Code;
  operand?: Code;
  /** The test that a number is small enough for `code`. */
  usual: Code;
  /** The size of the code, and its bits as an integer. */
  code(): [size: Code, bits: Code];
}

export function emitWriteCode(
  g: CodeGenerator,
  env: Env,
  { lsb, write, value, operand, usual, code }: CodeWriting,
): Code {
  const size = g.local("size", 32);
  g.if(
    isAppending(env) && g.js`typeof ${value} === "number" && ${usual} && ${emitHasWindow(g, WINDOW)}`,
    () => {
      const [length, bits] = code();
      g.line`${size} = ${length};`;
      g.if(g.js`${size} <= ${WINDOW}`, () => emitPut(g, g.local("code", bits), size, WINDOW, lsb));
    },
  );
  g.if(g.js`${size} > ${WINDOW}`, () => g.call(g.js`${write}(s, ctx, ${value}, ${operand})`));
  return value;
}
