import { own } from "../base/own.ts";
import { show } from "../base/show.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";

/** A struct that is being sized. */
interface Level {
  outer: Scope;
  names: readonly string[];
  /** The part of the context that is shaped like its value. */
  given: unknown;
}

/**
 * The scope of `sizeOf`: the `known` values, then those of the context or an outer struct. Looking at any other
 * name fails, since a callback that took `undefined` for an answer would give a wrong size.
 */
export function sizeScope(s: Cursor, known: object = {}, level?: Level): Scope {
  const scope = new Proxy({} as Scope, {
    set: (_, name, value): boolean => Reflect.set(known, name, value),
    has: (_, name): boolean => !!level && (level.names.includes(name as string) || name in level.outer),
    get(_, name): unknown {
      if (typeof name !== "string") return undefined;
      if (name === "$parent") return level?.outer;
      if (name === "$root") return level?.outer.$parent ? level.outer.$root : scope;
      if (level && !level.names.includes(name)) return level.outer[name];
      // A flat context speaks of the outermost field of a name.
      const given = level && (level.given ?? (name in level.outer ? undefined : s.options.context));
      for (const values of [known, given]) {
        if (typeof values !== "object" || !values) continue;
        const value = own(values, name);
        if (value !== undefined || Object.hasOwn(values, name)) return value;
      }
      s.fail("size", `the size depends on ${show(name)}; give it in the context option`);
      throw s.failure;
    },
  });
  return scope;
}
