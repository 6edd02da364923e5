// The usual course of numbers in generated code: few digits, no padding with spaces, no exponent.
import type { Code, CodeGenerator, Env, Node } from "@cp/core/kit";
import type { Format } from "./format.ts";

/** What a number codec reads. */
export interface Digits {
  /** 0 for any. */
  width: number;
  /** The decimals that there must be, if that is fixed. */
  precision: number | undefined;
  /** A float has a negative zero. */
  kind: "float" | "number" | "bigint";
  /** For a radix other than 10: that, and the value of each byte as a digit. */
  radix?: [radix: number, values: Uint8Array];
}

export function emitReadDigits(
  g: CodeGenerator,
  env: Env,
  self: Node,
  { width, precision, kind, radix }: Digits,
): Code {
  // No more digits are taken than a double holds exactly.
  const most = radix ? 13 : 15;
  const limit = g.local("limit", g.js`Math.min(s.end, pos + ${Math.min(width || most + 1, most + 1)})`);
  const negative = g.local("negative", g.js`pos < ${limit} && bytes[pos] === 45`);
  const [at, value, scale] = [
    g.local("at", g.js`${negative} ? pos + 1 : pos`),
    g.value(0),
    g.local("scale", 1),
  ];
  const base = radix?.[0] ?? 10;
  const digit = radix ? g.js`(digit = ${radix[1]}[bytes[${at}]])` : g.js`(digit = bytes[${at}] - 48) >>> 0`;
  const digits = (more: Code): void =>
    g.line`for (let digit; ${at} < ${limit} && ${digit} < ${base}; ${at}++) { ${value} = ${value} * ${base} + digit; ${more} }`;
  const first = g.local("first", at);
  digits(g.js``);
  const whole = g.local("whole", g.js`${at} > ${first}`);
  if (precision !== 0) {
    g.if(g.js`${at} < ${limit} && bytes[${at}] === 46`, () => {
      g.line`${at}++;`;
      digits(g.js`${scale} *= 10;`);
    });
  }
  const stopped = g.js`(${at} < ${limit} ? ${kind !== "float" || g.js`(bytes[${at}] | 32) !== 101`} : ${at} <= pos + ${most} && !s.open)`;
  const ends = width ? width <= most && g.js`${at} === pos + ${width}` : stopped;
  const signed =
    kind === "float"
      ? g.js`${value} / (${negative} ? -${scale} : ${scale})`
      : g.js`${negative} ? 0 - ${value} : ${value}`;
  g.if(
    g.js`${whole} && ${ends} && ${!precision || g.js`${scale} === ${10 ** precision}`}`,
    () => g.line`pos = ${at}; ${value} = ${kind === "bigint" ? g.js`BigInt(${signed})` : signed};`,
    () => g.line`${value} = ${g.call(g.slowPath(self, env))};`,
  );
  return value;
}

/** Whether `emitWriteDigits` can do a format. */
export function isPlainFormat({ plus, zero, width, radix }: Format, decimals: number): boolean {
  return !plus && (zero || !width) && width <= 16 && decimals <= 9 && radix >= 10;
}

export function emitWriteDigits(
  g: CodeGenerator,
  env: Env,
  self: Node,
  format: Format,
  decimals: number | undefined,
  value: Code,
): Code {
  const { width, radix } = format;
  const [places, point] = [decimals ?? 0, decimals ? 1 : 0];
  const near = g.local(
    "near",
    g.js`typeof ${value} === "number" ? Math.abs(${value}) * ${10 ** places} : -1`,
  );
  const [rest, sign] = [
    g.local("rest", g.js`${near} + 0.5 | 0`),
    g.local("sign", g.js`${near} > 0 && ${value} < 0 ? 1 : 0`),
  ];
  const size = g.local("size", places + point + 1);
  g.line`for (let power = ${radix ** (places + 1)}; power <= ${rest}; power *= ${radix}) ${size}++;`;
  // The product is off by far less than the margin, so away from a tie it rounds as the exact one does.
  const exact =
    decimals === undefined
      ? g.js`${near} === ${rest}`
      : g.js`Math.abs(${near} - ${rest}) < 0.4999 && !Object.is(${value}, -0)`;
  const letters = radix > 10 ? g.js` + (digit > 9 ? ${format.type === "X" ? 7 : 39} : 0)` : g.js``;
  const digit = g.js`{ const next = ${rest} / ${radix} | 0, digit = ${rest} - next * ${radix}; bytes[--at] = 48 + digit${letters}; ${rest} = next; }`;
  const quick = (): void => {
    g.line`if (${sign}) bytes[pos++] = 45; const end = pos + ${width ? g.js`${width} - ${sign}` : size}; let at = end;`;
    if (point) g.line`while (at > end - ${places}) ${digit} bytes[--at] = 46;`;
    g.line`while (at > pos) ${digit} pos = end;`;
  };
  const fits = g.js`${near} >= 0 && ${exact} && pos + 16 <= s.capacity && ${size} + ${sign} <= ${width || 16}`;
  g.if(fits, quick, () => g.call(g.slowPath(self, env, value)));
  return value;
}
