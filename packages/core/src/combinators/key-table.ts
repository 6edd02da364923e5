import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";

/**
 * The values that a key stands for. `1` and `1n` are the same key; and an object's keys are all strings, so
 * there `"1"` and `"true"` also stand for what they spell.
 */
export function spellings(key: unknown, fromObject: boolean): unknown[] {
  if (fromObject && /^(true|false|null)$/.test(key as string)) return [JSON.parse(key as string), key];
  if (fromObject && /^-?[1-9]\d*$/.test(key as string)) {
    return [...spellings(BigInt(key as string), false).reverse(), key];
  }
  if (fromObject && `${Number(key)}` === key) return [...spellings(Number(key), false), key];
  if (Number.isSafeInteger(key)) return [key, BigInt(key as number)];
  return typeof key === "bigint" && Number.isSafeInteger(Number(key)) ? [key, Number(key)] : [key];
}

/** Up to this many keys, comparing with each is quicker than a `Map`. */
const FEW_KEYS = 24;

/** `table.get(key) ?? otherwise` in generated code. The keys of the first one's type are compared one by one. */
export function emitLookUp(
  g: CodeGenerator,
  table: ReadonlyMap<unknown, unknown>,
  key: Code,
  otherwise: unknown,
): Code {
  const general = g.js`${table}.get(${key}) ?? ${otherwise}`;
  const type = typeof table.keys().next().value;
  const usual = [...table].filter(([each]) => typeof each === type);
  if (!/^(string|number)$/.test(type) || usual.length > FEW_KEYS || table.has(Number.NaN)) return general;
  const tests = usual.map(([each, value]) => g.js`${key} === ${each} ? ${value ?? otherwise}`);
  return g.list([...tests, g.js`typeof ${key} === ${type} ? ${otherwise}`, general], g.js` : `);
}

/** A table from each key, in all its spellings, to its value. The first of two equal keys wins. */
export function tableOf<V>(entries: Iterable<readonly [unknown, V]>, fromObject: boolean): Map<unknown, V> {
  const table = new Map<unknown, V>();
  for (const [key, value] of entries) {
    for (const spelling of spellings(key, fromObject)) if (!table.has(spelling)) table.set(spelling, value);
  }
  return table;
}
