import { isPlainObject } from "../base/any-realm.ts";
import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import { FAIL } from "../base/failure.ts";
import { own } from "../base/own.ts";
import { show } from "../base/show.ts";
import { mappedNode } from "../combinators/mapped-node.ts";
import { type Mapper, PURE } from "../combinators/mapper.ts";
import { normalizing } from "../combinators/normalizing.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward } from "../engine/codec-types.ts";
import type { Node } from "../engine/node.ts";
import type { Flat } from "../struct/object-types.ts";
import { valuesOf } from "../struct/row.ts";
import { emitSupplied } from "../struct/struct-emit.ts";
import { adaptation } from "./adapt.ts";

interface Flag {
  name: string;
  mask: bigint;
}

/** The flags of a word. The plain mappers reckon in bigint, and generated code in 32 bits where those are enough. */
interface Word {
  flags: readonly Flag[];
  /** The width of a signed codec, whose top bit is a flag like any other. */
  signedBits: number | undefined;
  isBig: boolean;
  fitsInt32: boolean;
}

/** The bits of a whole number that is not negative. */
function bitsOf(value: unknown): bigint | undefined {
  const whole = typeof value === "bigint" || Number.isSafeInteger(value);
  return whole && (value as number) >= 0 ? BigInt(value as number) : undefined;
}

function decoder({ flags, signedBits, fitsInt32 }: Word): Mapper {
  const decode: Mapper = (s, _, raw, pos) => {
    const word = signedBits ? BigInt.asUintN(signedBits, BigInt(raw as number)) : bitsOf(raw);
    if (word === undefined) return s.refuse("a whole number that is not negative", raw, "range", pos);
    const value: Record<string, unknown> = {};
    let other = word;
    for (const { name, mask } of flags) {
      value[name] = (word & mask) === mask;
      if (value[name]) other &= ~mask;
    }
    if (other) value.$other = typeof raw === "bigint" ? other : Number(other);
    return value;
  };
  decode.traits = PURE;
  decode.emit =
    CODEGEN &&
    fitsInt32 &&
    ((g, raw, pos) => {
      const value = g.value();
      const quick = (): void => {
        const tests = flags.map(({ name, mask }) => g.local(name, g.js`(~${raw} & ${Number(mask)}) === 0`));
        const covered = flags.map(({ mask }, i) => g.js`(${tests[i]} ? ${Number(mask)} : 0)`);
        const other = g.local("other", g.js`(${raw} & ~(${g.list([0, ...covered], g.js` | `)})) >>> 0`);
        g.line`${value} = { ${g.list(flags.map(({ name }, i) => g.js`${name}: ${tests[i]}`))} };`;
        g.line`if (${other} !== 0) ${value}.$other = ${other};`;
      };
      const general = (): void => g.line`${value} = ${g.call(g.js`${decode}(s, ctx, ${raw}, ${pos})`)};`;
      g.if(g.js`typeof ${raw} === "number" && ${raw} >>> 0 === ${raw}`, quick, general);
      return value;
    });
  return decode;
}

function encoder({ flags, signedBits, isBig, fitsInt32 }: Word): Mapper {
  const names = flags.map(({ name }) => name);
  const encode: Mapper = (s, _, value) => {
    const values = valuesOf(s, value);
    if (values === FAIL) return FAIL;
    const unknown = Object.keys(values).find(
      (key) => key !== "$other" && !names.includes(key) && values[key] !== undefined,
    );
    if (unknown !== undefined) return s.refuse(`only the flags ${show(names)}`, unknown, "mismatch");
    const { $other = 0 } = values;
    let word = bitsOf($other);
    if (word === undefined)
      return s.refuse("a whole number that is not negative", $other) && s.within("$other");
    for (const { name, mask } of flags) {
      const flag = own(values, name);
      if (flag === true) word |= mask;
      else if (flag !== false && flag !== undefined) return s.refuse("true or false", flag) && s.within(name);
    }
    for (const { name, mask } of flags) {
      if (own(values, name) === false && (word & mask) === mask)
        return (
          s.fail("mismatch", "it is false, but its bits are all set, so it would be read as true") &&
          s.within(name)
        );
    }
    // A word that is too wide is left for the codec to refuse.
    if (signedBits && word >> BigInt(signedBits) === 0n) word = BigInt.asIntN(signedBits, word);
    return isBig || word > Number.MAX_SAFE_INTEGER ? word : Number(word);
  };
  encode.traits = PURE;
  encode.emit =
    CODEGEN &&
    fitsInt32 &&
    !signedBits &&
    ((g, value, pos) => {
      const [word, usual] = [g.local("word"), g.local("usual", g.js`${value}?.constructor === Object`)];
      g.if(usual, () => {
        const key = g.name("key");
        const known = g.list(
          ["$other", ...names].map((name) => g.js`${key} === ${name}`),
          g.js` || `,
        );
        g.line`for (const ${key} in ${value}) if (!(${known})) ${usual} = false;`;
        const other = g.local("other", g.js`${value}.$other === undefined ? 0 : ${value}.$other`);
        g.line`${word} = typeof ${other} === "number" ? ${other} >>> 0 : 0; if (${word} !== ${other}) ${usual} = false;`;
        const given = names.map((name) => g.local(name, emitSupplied(g, value, name)));
        for (const [i, { mask }] of flags.entries())
          g.line`if (${given[i]} === true) ${word} |= ${Number(mask)};`;
        for (const [i, { mask }] of flags.entries()) {
          const wrong = g.js`${given[i]} === false ? (~${word} & ${Number(mask)}) === 0 : ${given[i]} !== true && ${given[i]} !== undefined`;
          g.line`if (${wrong}) ${usual} = false;`;
        }
        g.line`${word} >>>= 0;`;
      });
      g.if(g.js`!${usual}`, () => g.line`${word} = ${g.call(g.js`${encode}(s, ctx, ${value}, ${pos})`)};`);
      return word;
    });
  return encode;
}

function flagOf(name: string, given: unknown, { number }: Node): Flag {
  demand(!/^(__proto__$|\$)/.test(name), 'a name other than "__proto__" or "$…"', name);
  // In JavaScript `1 << 31` is negative.
  const isInt32 = typeof given === "number" && (given | 0) === given;
  const mask = bitsOf(isInt32 ? given >>> 0 : given);
  const fits = mask && !(number && mask >> BigInt(number.bits));
  demand(fits, `a mask of one or more of the codec's bits for ${show(name)}`, given);
  return { name, mask };
}

/**
 * A boolean for each name, true if all the bits of its mask are set. Any other bits that are set are kept in `$other`.
 * @example flags(uint8, { ready: 0x01, error: 0x80 }).parse(Uint8Array.of(3)); // { ready: true, error: false, $other: 2 }
 */
export function flags<
  O extends number | bigint | undefined,
  I,
  M extends string,
  T extends string,
  K extends string,
>(
  source: Codec<O, I, M, T>,
  masks: Readonly<Record<K, number | bigint>>,
): Codec<
  | Flat<Record<K, boolean> & { $other?: O extends bigint ? bigint : O extends number ? number : never }>
  | Extract<O, undefined>,
  | Flat<Partial<Record<K, boolean>> & { $other?: O extends bigint ? number | bigint : number }>
  | Extract<I, undefined>,
  M,
  Outward<T>
> {
  const inner = nodeOf(source);
  demand(!inner.number || inner.integer, "an integer codec", inner.number?.kind);
  demand(isPlainObject(masks), "an object of names and masks", masks);
  const all = Object.entries(masks).map(([name, mask]) => flagOf(name, mask, inner));
  const isBig = inner.integer === "bigint";
  const word: Word = {
    flags: all,
    signedBits: inner.number?.kind === "int" ? inner.number.bits : undefined,
    isBig,
    fitsInt32: !isBig && all.every(({ mask }) => mask < 2 ** 32),
  };
  const encode = encoder(word);
  const change = adaptation(decoder(word), encode);
  return codec(
    mappedNode(inner, normalizing({ ...change, traits: { ...change.traits, integer: undefined } }, encode)),
  );
}
