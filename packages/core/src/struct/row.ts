import type { Fail } from "../base/failure.ts";
import { own } from "../base/own.ts";
import { show } from "../base/show.ts";
import { audited, dropped, FIELD } from "../engine/audit.ts";
import type { Cursor } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { type Field, fieldsOf, type Layout } from "./layout.ts";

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

/** The `Env` of a part, which knows what follows it. */
export function partEnv({ nodes, separator, env }: Row, index: number): Env {
  return nodes[index].asksWhatFollows?.inRow(env, nodes, index, !!separator) ?? env;
}

/** The node that runs a part. The fields that a part merges in leave notes of their own. */
export function partNode({ parts, nodes, env }: Row, index: number): Node {
  const { name, fields, node } = parts[index];
  return name === undefined && fields.length
    ? nodes[index]
    : audited(nodes[index], env, FIELD, fields[0]?.node ?? node);
}

/** Fails if there is a value for any of these fields, which are not going to be written. */
export function refuseUnwritten(s: Cursor, values: Values, names: readonly string[]): Fail | undefined {
  const name = names.find((each) => own(values, each) !== undefined);
  return name === undefined ? undefined : dropped(s, values[name]) && s.within(name);
}

/** The fields that a read-back holds to have no value, if the struct ends at a part. */
export function namesAfter({ parts, env }: Row, index: number): string[] {
  return env.readBack === "all" ? fieldsOf(parts.slice(index + 1)).map(({ name }) => name) : [];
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
  return s.fail(s.options.readBack ? "read-back" : "mismatch", () => `no field takes the key ${show(key)}`);
}

/** Copies a key that is no field, since a callback may still look at it. */
export function copySpareKey(from: Values, key: string, to: Values): void {
  if (Object.hasOwn(from, key) && key !== "__proto__") to[key] = from[key];
}
