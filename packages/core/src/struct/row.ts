import type { Fail } from "../base/failure.ts";
import { show } from "../base/show.ts";
import type { Cursor } from "../engine/cursor.ts";
import { type Env, followedBy } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { leadingTextsOf } from "../engine/trait-rules.ts";
import type { Field, Layout } from "./layout.ts";

/** A struct's parts as they run, in one `Env`. */
export interface Row extends Layout {
  /** One for each part, with its separator. */
  nodes: readonly Node[];
  separator: Node | undefined;
  /** The fields of the value that building gives back, where that is a copy with what was written in it. */
  returned: readonly Field[] | undefined;
  env: Env;
}

export type Values = Record<string, unknown>;

/** The `Env` of a part, which knows the string constants that may follow it. */
export function partEnv({ parts, nodes, env }: Row, index: number): Env {
  return parts[index].fields.length
    ? followedBy(env, leadingTextsOf(nodes, env.followingTexts, index + 1))
    : env;
}

/** The object to build from. */
export function valuesOf(s: Cursor, value: unknown = {}): Values | Fail {
  return typeof value === "object" && value && !Array.isArray(value) && !ArrayBuffer.isView(value)
    ? (value as Values)
    : s.refuse("an object", value);
}

/** Fails if `values` has a key that is none of the fields. */
export function refuseSpareKey(s: Cursor, values: Values, fields: readonly Field[]): Fail | undefined {
  for (const key of Object.keys(values))
    if (values[key] !== undefined && !fields.some(({ name }) => name === key)) return spareKey(s, key);
  return undefined;
}

export function spareKey(s: Cursor, key: string): Fail {
  return s.fail("mismatch", () => `no field takes the key ${show(key)}`);
}

/** Copies a key that is no field, since a callback may still look at it. */
export function copySpareKey(from: Values, key: string, to: Values): void {
  if (Object.hasOwn(from, key) && key !== "__proto__") to[key] = from[key];
}
