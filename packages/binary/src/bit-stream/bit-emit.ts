// The usual course of bits in generated code: a window of up to four bytes, which holds 25 bits wherever they start.

import { type Code, type CodeGenerator, type Env, FAIL } from "@cp/core/kit";
import { readBits, writeBits } from "./bit-io.ts";

export const WINDOW = 25;

/** Beyond this, `>>` would not do to find the byte. */
const NEAR = 2 ** 31 - 32;

function bytesFor(most: number): number {
  return Math.ceil((most + 7) / 8);
}

/** The test that a window for `most` bits lies inside the input, or the room. */
export function emitHasWindow(g: CodeGenerator, most: number): Code {
  const size = bytesFor(most);
  return g.building
    ? g.js`pos < ${NEAR} && (pos >> 3) + ${Math.max(size, 4)} < s.capacity`
    : g.js`pos < ${NEAR} && pos + ${8 * size - 7} <= s.end && (pos >> 3) + ${size} <= bytes.length`;
}

/** A word with the next `most` bits at its top; or with `lsb`, at its bottom. */
export function emitWindow(g: CodeGenerator, most: number, lsb: boolean): Code {
  const index = g.local("index", g.js`pos >> 3`);
  const terms = Array.from(
    { length: bytesFor(most) },
    (_, i) => g.js`bytes[${index} + ${i}] << ${lsb ? 8 * i : 24 - 8 * i}`,
  );
  return g.local("window", g.js`(${g.list(terms, g.js` | `)}) ${lsb ? g.js`>>>` : g.js`<<`} (pos & 7)`);
}

/** Writes the low `count` bits of `value`, from 1 to `most`. The bits after them are spoilt. */
export function emitPut(
  g: CodeGenerator,
  value: Code,
  count: Code | number,
  most: number,
  lsb: boolean,
): void {
  const [index, used] = [g.local("index", g.js`pos >> 3`), g.local("used", g.js`pos & 7`)];
  const word = g.local(
    "word",
    lsb
      ? g.js`bytes[${index}] & ~(-1 << ${used}) | ${value} << ${used}`
      : g.js`(bytes[${index}] & 0xff00 >> ${used}) << 24 | ${value} << 32 - ${count} >>> ${used}`,
  );
  const stores = Array.from(
    { length: bytesFor(most) },
    (_, i) => g.js`bytes[${index} + ${i}] = ${word} >> ${lsb ? 8 * i : 24 - 8 * i};`,
  );
  g.line`${g.list(stores, g.js` `)} pos += ${count};`;
}

/** Whether the stream is being written in order, so that `emitPut` will do. */
export function isAppending({ bits }: Env): boolean {
  return bits?.patching() !== bits;
}

/** A wider integer goes through two windows, of which one holds this many low bits. */
const LOW = 24;

interface IntegerCode {
  /** Handles the integer in one window, which holds `most` bits. */
  narrow(most: number): void;
  /** The same in two; the one for the high bits holds `most`. */
  wide(highCount: Code, most: number): void;
  plain(): void;
}

/** Takes the quickest course that the width and the room allow, if `allowed`. */
function emitByWidth(g: CodeGenerator, count: Code | number, allowed: boolean, code: IntegerCode): void {
  const within = (above: number, most: number, room: number): Code | false =>
    allowed &&
    (typeof count === "number"
      ? count > above && count <= most && emitHasWindow(g, count + room)
      : g.js`${count} > ${above} && ${count} <= ${most} && ${emitHasWindow(g, most + room)}`);
  const most = (less: number): number => (typeof count === "number" ? count - less : WINDOW);
  g.if(
    within(0, WINDOW, 0),
    () => code.narrow(most(0)),
    () =>
      g.if(
        // The second window may start in a byte that the first has touched.
        within(WINDOW, WINDOW + LOW, 8),
        () => code.wide(g.js`(${count} - ${LOW})`, most(LOW)),
        code.plain,
      ),
  );
}

/** Reads an integer whose width is a number, or a variable that holds one from 0 to 53. */
export function emitReadBits(g: CodeGenerator, count: Code | number, signed: boolean, lsb: boolean): Code {
  const value = g.value();
  const take = (size: Code | number, most: number, withSign: boolean): Code => {
    const window = emitWindow(g, most, lsb);
    const top = lsb ? g.js`${window} << 32 - ${size}` : window;
    const piece = g.local("piece", g.js`${top} ${withSign ? g.js`>>` : g.js`>>>`} 32 - ${size}`);
    g.line`pos += ${size};`;
    return piece;
  };
  emitByWidth(g, count, true, {
    narrow: (most) => g.line`${value} = ${take(count, most, signed)};`,
    wide(highCount, most) {
      const first = lsb && take(LOW, LOW, false);
      const [high, low] = [take(highCount, most, signed), first || take(LOW, LOW, false)];
      g.line`${value} = ${high} * ${2 ** LOW} + ${low};`;
    },
    plain: () => g.line`${value} = ${g.call(g.js`${readBits}(s, ${count}, ${signed}, ${lsb})`)};`,
  });
  return value;
}

/** Writes an integer that is known to fit its width. */
export function emitWriteBits(
  g: CodeGenerator,
  env: Env,
  value: Code,
  count: Code | number,
  lsb: boolean,
): void {
  emitByWidth(g, count, isAppending(env), {
    narrow: (most) => emitPut(g, value, count, most, lsb),
    wide(highCount, most) {
      if (lsb) emitPut(g, value, LOW, LOW, lsb);
      emitPut(g, g.local("high", g.js`Math.floor(${value} / ${2 ** LOW})`), highCount, most, lsb);
      if (!lsb) emitPut(g, value, LOW, LOW, lsb);
    },
    plain: () => g.call(g.js`${writeBits}(s, ${count}, ${value}, ${lsb}) || ${FAIL}`),
  });
}
