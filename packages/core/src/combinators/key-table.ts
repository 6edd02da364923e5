import { isA, isPlainObject } from "../base/any-realm.ts";
import { sameValue } from "../base/same-value.ts";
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

/** Whether a value is of the kinds that parsing makes anew each time. Any other object is a key by its identity. */
function isData(value: unknown): value is object {
  return (
    typeof value === "object" &&
    (ArrayBuffer.isView(value) || Array.isArray(value) || isPlainObject(value) || isA(value, Date))
  );
}

/** A `Map` in which bytes, lists and structs go by their content. */
export class KeyTable<V> extends Map<unknown, V> {
  readonly #objects: [key: object, value: V][] = [];

  override get(key: unknown): V | undefined {
    const found = super.get(key);
    if (found !== undefined || !isData(key)) return found;
    for (const [each, value] of this.#objects) if (sameValue(each, key)) return value;
    return undefined;
  }

  override has(key: unknown): boolean {
    return super.has(key) || this.get(key) !== undefined;
  }

  override set(key: unknown, value: V): this {
    if (isData(key)) this.#objects.push([key, value]);
    return super.set(key, value);
  }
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
  const table = new KeyTable<V>();
  for (const [key, value] of entries) {
    for (const spelling of spellings(key, fromObject)) if (!table.has(spelling)) table.set(spelling, value);
  }
  return table;
}
