// The usual course of numbers in generated code: few digits, plain padding, no exponent.
import type { Code, CodeGenerator, Env, Node } from "@cp/core/kit";
import { digitValues, exactDecimals, exactWidth, type Format, isPlain, separatorsIn } from "./format.ts";
import { exponentByte, type NumberKind, optionalMark } from "./number-reader.ts";

function emitRead(g: CodeGenerator, env: Env, self: Node, format: Format, kind: NumberKind): Code {
  const [width, precision, { radix }] = [exactWidth(format), exactDecimals(format), format];
  // No more digits are taken than a double holds exactly.
  const most = radix > 10 ? 13 : 15;
  const limit = g.local("limit", g.js`Math.min(s.end, pos + ${Math.min(width || most + 1, most + 1)})`);
  const at = g.local("at", g.js`pos`);
  if (format.width) g.line`while (${at} < ${limit} && bytes[${at}] === 32) ${at}++;`;
  const negative = g.local("negative", g.js`${at} < ${limit} && bytes[${at}] === 45`);
  g.line`if (${negative}) ${at}++;`;
  const [value, scale] = [g.value(0), g.local("scale", 1)];
  const digit =
    radix > 10
      ? g.js`(digit = ${digitValues(format)}[bytes[${at}]])`
      : g.js`(digit = bytes[${at}] - 48) >>> 0`;
  const digits = (more: Code): void =>
    g.line`for (let digit; ${at} < ${limit} && ${digit} < ${radix}; ${at}++) { ${value} = ${value} * ${radix} + digit; ${more} }`;
  const first = g.local("first", at);
  digits(g.js``);
  const whole = g.local("whole", g.js`${at} > ${first}`);
  if (precision !== 0) {
    const point = precision ? format.point.charCodeAt(0) : optionalMark(format, env, format.point);
    g.if(g.js`${at} < ${limit} && bytes[${at}] === ${point}`, () => {
      g.line`${at}++;`;
      digits(g.js`${scale} *= 10;`);
      if (point === 44) g.line`${whole} &&= ${scale} > 1;`;
    });
  }
  const noExponent =
    kind !== "float" || g.js`(bytes[${at}] | 32) !== 101 && (bytes[${at}] | 32) !== ${exponentByte(format)}`;
  const stopped = g.js`(${at} < ${limit} ? ${noExponent} : ${at} <= pos + ${most} && !s.open)`;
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

function emitWrite(g: CodeGenerator, env: Env, self: Node, format: Format, value: Code): Code {
  const { width, radix } = format;
  const decimals = format.point ? (format.precision ?? 6) : undefined;
  const [places, point] = [decimals ?? 0, decimals ? 1 : 0];
  const near = g.local(
    "near",
    g.js`typeof ${value} === "number" ? Math.abs(${value}) * ${10 ** places} : -1`,
  );
  const rest = g.local("rest", g.js`${near} + 0.5 | 0`);
  const negative = g.local("negative", g.js`${near} > 0 && ${value} < 0`);
  const sign = format.plus ? 1 : g.local("sign", g.js`${negative} ? 1 : 0`);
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
    g.line`const end = pos + ${width || g.js`${size} + ${sign}`}; let at = end;`;
    if (point) g.line`while (at > end - ${places}) ${digit} bytes[--at] = ${format.point.charCodeAt(0)};`;
    g.line`while (at > ${format.fill === "0" ? g.js`pos + ${sign}` : g.js`end - ${size}`}) ${digit}`;
    g.line`if (${sign}) bytes[--at] = ${negative} ? 45 : ${format.plus === "+" ? 43 : 32};`;
    g.line`while (at > pos) bytes[--at] = 32; pos = end;`;
  };
  const fits = g.js`${!separatorsIn(format, env).length} && ${near} >= 0 && ${exact} && pos + 16 <= s.capacity && ${size} + ${sign} <= ${width || 16}`;
  g.if(fits, quick, () => g.call(g.slowPath(self, env, value)));
  return value;
}

/** The emitters that a format has. What they cannot do, they leave to the `read` and `write` of the node `self`. */
export function digitsEmitter(format: Format, kind: NumberKind, self: () => Node): Node["emit"] {
  const { width, fill, precision = 6, nonFinite } = format;
  const [plain, decimals, fixed] = [isPlain(format), exactDecimals(format), /f/i.test(format.type)];
  // Zeros that pad "nan" look like a number, unless a width says that more must follow.
  const reads =
    plain &&
    !(nonFinite && fill === "0" && format.lenient) &&
    (kind !== "float" || decimals === undefined || (fixed && decimals < 15));
  const writes =
    plain &&
    width <= 16 &&
    (kind === "float"
      ? fixed && precision <= 9 && format.leadingZero && !format.unsignedZero
      : kind === "number" && format.radix >= 10);
  return {
    read: reads ? (g, env) => emitRead(g, env, self(), format, kind) : undefined,
    write: writes ? (g, env, value) => emitWrite(g, env, self(), format, value) : undefined,
  };
}
