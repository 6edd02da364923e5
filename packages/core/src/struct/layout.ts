import { SchemaError } from "../base/errors.ts";
import type { Settings } from "../base/public-types.ts";
import { show } from "../base/show.ts";
import type { Cursor } from "../engine/cursor.ts";
import { CHANGE_FIELDS, MERGE, type Node, rewriteChildren } from "../engine/node.ts";
import type { FieldReference } from "../engine/traits.ts";

/** Options of `struct`. */
export interface StructOptions extends Settings {
  /** Stands between the parts that are present. */
  separator?: string;
}

/** A name that a struct declares. */
export interface Field {
  name: string;
  node: Node;
  /** It may have no value, and then has no key. */
  mayBeAbsent?: boolean;
}

/** One step of a struct: a field, a nameless codec, or a nameless struct whose fields are merged in. */
export interface Part {
  name?: string;
  node: Node;
  fields: readonly Field[];
  /** Alternatives that are merged in declare a name more than once, perhaps in different orders. */
  repeatsNames?: boolean;
  /** A span names the field, so where it starts and ends must be recorded. */
  recordsPosition?: boolean;
  /** It is written as supplied, in the hope that nothing will derive it. */
  speculative?: boolean;
  /** Wraps all of it, so that something is done before its separator and its place. */
  around?(node: Node, leadingSeparator: Node | undefined): Node;
  /** Wraps the node, with its separator, so that its fields go into the struct's scope. */
  storedInScope?(node: Node, leadingSeparator: Node | undefined): Node;
}

export interface Layout {
  parts: readonly Part[];
  options: StructOptions;
  /** Its fields belong to the enclosing struct, and so to that one's scope. */
  merged?: boolean;
  /** Makes the object that parsing fills; for classes. */
  create?: () => object;
  /** In the `Env` of its parts. Without this it has none, as its parts are not padded to theirs. */
  alignment?: Node["alignment"];
  /** It is laid out in bytes even in a bit stream, as a C struct is. */
  inBytes?: boolean;
  /** Lays it out anew with one more part, where its `parts` are not just those that were declared. */
  withPart?(added: Part): Layout;
}

/** A reference as the struct that declares the name sees it. */
export interface StructReference extends FieldReference {
  /** Changes the field, which the part at index `user` refers to: into one that is derived, say. */
  apply?(parts: readonly Part[], name: string, user: number, certainty: Certainty): readonly Part[];
  /** It is applied before the others, as it changes what they find. */
  goesFirst?: boolean;
  /** Throws a `SchemaError` if the codec cannot work with these fields, one of which has the name. */
  verify?(fields: readonly Field[]): void;
  /** For codecs that are chosen later: the references that they might make. Every struct applies these. */
  guess?(parts: readonly Part[]): readonly StructReference[];
  /** It is a guess that nothing suggests, made only because anything could happen. */
  speculative?: boolean;
}

/** How sure it is that a reference will be made. */
export type Certainty = "certain" | "likely" | "speculative";

/** The layout of a node that is a struct. */
export function layoutOf(node: Node): Layout | undefined {
  return node.layout as Layout | undefined;
}

/** The key under which a part's value is given, unless it is nameless or hidden. */
export function keyOf({ name }: { name?: string }): string | undefined {
  return name?.[0] === "_" ? undefined : name;
}

/** All the names that the parts declare, in order. */
export function fieldsOf(parts: readonly Part[]): Field[] {
  const fields = new Map<string, Field>();
  let mayHaveEnded = false;
  for (const part of parts) {
    mayHaveEnded ||= part.node.earlyExit;
    for (const field of part.fields) {
      if (fields.has(field.name)) throw new SchemaError(`the field ${show(field.name)} is declared twice`);
      fields.set(field.name, mayHaveEnded ? { ...field, mayBeAbsent: true } : field);
    }
  }
  return [...fields.values()];
}

/** The names that a node merges into its struct. */
export function mergedNames(inner: Node): string[] {
  const layout = layoutOf(inner);
  if (layout) return layout.merged ? fieldsOf(layout.parts).map((field) => field.name) : [];
  const names: string[] = [];
  rewriteChildren(inner, MERGE | CHANGE_FIELDS, (child) => {
    names.push(...mergedNames(child));
    return child;
  });
  return names;
}

/** Whether the failure is a `stopIf`; if so, leaves any region that it was in. */
export function exitedEarly(s: Cursor, end: number, region: number): boolean {
  if (s.failure.code !== "stop") return false;
  s.end = end;
  s.region = region;
  return true;
}
