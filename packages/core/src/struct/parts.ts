// Once the objects of one literal have lasted, as those of most schemas do, V8 puts all its later ones into the old
// generation, and a struct that is made for one call costs twice as much. It does not track copies or rest arrays.

import { isPlainObject } from "../base/any-realm.ts";
import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import { SchemaError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import { show } from "../base/show.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { isCodec, nodeOf } from "../engine/codec.ts";
import type { Reader, Writer } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { copyNode, MERGE, type Node, rewriteChildren, wrapper } from "../engine/node.ts";
import { type Field, fieldsOf, type Layout, layoutOf, type Part } from "./layout.ts";
import { literal } from "./literal.ts";
import { structNode } from "./struct-node.ts";

const BLANK = { name: "", node: undefined, mayBeAbsent: undefined, fields: undefined };
const arrayOf = <T>(...items: T[]): T[] => items;

export function fieldPart(name: string, node: Node): Part {
  demand(
    !/^(__proto__$|\$|(0|[1-9]\d*)$)/.test(name),
    'a name other than "__proto__", "$…" or an integer',
    name,
  );
  return { ...BLANK, name, node, fields: arrayOf({ ...BLANK, name, node, mayBeAbsent: node.mayBeAbsent }) };
}

/** Beside a merged struct, as one case of a switch, a codec must neither take nor give fields. */
function fieldless(inner: Node): Node {
  const mute =
    (run: Writer): Reader =>
    (s, ctx) =>
      run(s, ctx, undefined) === FAIL ? FAIL : undefined;
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env): Code => {
      g.child(inner, env, g.building ? g.js`undefined` : undefined);
      return g.js`undefined`;
    });
  return wrapper(inner, {
    mayBeAbsent: true,
    read: (env) => mute(readerOf(inner, env)),
    write: (env) => mute(writerOf(inner, env)),
    emit: emit && { read: emit, write: emit },
  });
}

export function namelessPart(whole: Node): Part {
  const found = new Map<string, Field>();
  let repeatsNames = false;
  const merge = (child: Node, maybe?: boolean): Node => {
    const layout = layoutOf(child);
    if (layout && !layout.create) {
      repeatsNames ||= layout.parts.some((part) => part.repeatsNames);
      for (const { name, node, mayBeAbsent } of fieldsOf(layout.parts)) {
        repeatsNames ||= found.has(name);
        const any = found.has(name) ? copyNode(node, { canGive: undefined }) : node;
        found.set(name, { name, node: any, mayBeAbsent: mayBeAbsent || maybe });
      }
      return structNode({ ...layout, merged: true });
    }
    const passed = rewriteChildren(child, MERGE, (inner) => merge(inner, maybe || child.branches));
    if (passed) return passed;
    if (child.needsValue) throw new SchemaError("a nameless part must build without a value; give it a name");
    return fieldless(child);
  };
  const merged = merge(whole);
  return { node: found.size ? merged : whole, fields: [...found.values()], repeatsNames };
}

/** The parts that a user's object or array stands for. */
export function partsOf(fields: unknown): Part[] {
  const listed = Array.isArray(fields);
  const parts: Part[] = [];
  for (const item of listed ? fields : [fields]) {
    if (listed && typeof item === "string") parts.push({ node: literal(item), fields: [] });
    else if (listed && isCodec(item)) parts.push(namelessPart(nodeOf(item)));
    else {
      // In a literal, `__proto__: codec` sets the prototype.
      demand(isPlainObject(item), 'an object of codecs (none named "__proto__"), or an array of parts', item);
      for (const name of Object.keys(item)) {
        if (!isCodec(item[name])) demand(false, `a codec for the field ${show(name)}`, item[name]);
        parts.push(fieldPart(name, nodeOf(item[name])));
      }
    }
  }
  return parts;
}

/** The parts with one more; a field of the same name is replaced where it stands. */
export function withPart(parts: readonly Part[], added: Part): Part[] {
  const holds = (part: Part): boolean => part.fields.some((field) => field.name === added.name);
  const inside = (node: Node): Node => {
    const layout = layoutOf(node);
    return layout?.parts.some(holds)
      ? structNode(extended(layout, added))
      : (rewriteChildren(node, MERGE, inside) ?? node);
  };
  if (!parts.some(holds)) return [...parts, added];
  return parts.map((part) =>
    !holds(part) ? part : part.name === undefined ? namelessPart(inside(part.node)) : added,
  );
}

/** `withPart` for a whole struct. */
export function extended(layout: Layout, added: Part): Layout {
  return layout.withPart?.(added) ?? { ...layout, parts: withPart(layout.parts, added) };
}
