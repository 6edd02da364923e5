import { CODEGEN } from "../base/codegen.ts";
import { needsScope } from "../engine/dependencies.ts";
import { type Env, withTerminator } from "../engine/env.ts";
import { countingBytes, type Node, sequence } from "../engine/node.ts";
import { withSettings } from "../engine/settings.ts";
import { EMPTY_TEXT, LEAF, leadingTextsOf } from "../engine/trait-rules.ts";
import type { RootScoping } from "../engine/traits.ts";
import { fieldsOf, type Layout } from "./layout.ts";
import { literal } from "./literal.ts";
import type { Row } from "./row.ts";
import { separate } from "./separator.ts";
import { emitHasNeededField, emitStructRead, emitStructWrite, emitValues } from "./struct-emit.ts";
import { structReader, structSize, structWriter } from "./struct-plain.ts";

/** The parts one after another, and nothing more: names, callbacks and deferred work need a scope around it. */
export interface BareStruct extends Node {
  rowIn(env: Env): Row;
}

/** What names, callbacks and deferred work need of the structs around them. */
export interface Scoping extends RootScoping {
  /** `bare`, which is the struct of `layout`, with a scope. */
  struct(layout: Layout, bare: Node): Node;
}

export function bareStruct(layout: Layout): BareStruct {
  const { options, parts, merged, alignment } = layout;
  const separator = options.separator ? literal(options.separator) : undefined;
  const nodes = parts.map(({ node, storedInScope, around }) => {
    const separated = separator ? separate(node, separator) : node;
    const stored = storedInScope?.(separated, separator) ?? separated;
    return around?.(stored, separator) ?? stored;
  });
  const inside = (env: Env): Env => withTerminator(withSettings(env, options), options.separator);
  const rowIn = (env: Env): Row => {
    const returned = env.returnWritten && self.mayChangeValue ? fieldsOf(parts) : undefined;
    return { parts, options, merged, create: layout.create, nodes, separator, returned, env: inside(env) };
  };
  const self = sequence(nodes, {
    layout,
    encoding: options.encoding as Node["encoding"],
    alignment: alignment ? (env) => alignment(withSettings(env, options)) : LEAF.alignment,
    leadingTexts: () =>
      leadingTextsOf(
        parts.map(({ node }) => node),
        EMPTY_TEXT,
      ),
    leadingBytes: (env) => nodes[0]?.leadingBytes(inside(env)),
    // No separator is due before the first part.
    firstBytes: (env) => parts[0]?.node.firstBytes(inside(env)),
    read: (env) => structReader(rowIn(env)),
    write: (env) => structWriter(rowIn(env)),
    size: (s, ctx, env) => structSize(s, ctx, rowIn(env)),
    emit: CODEGEN && {
      read: (g, env) => emitStructRead(g, rowIn(env)),
      write: (g, env, value) => emitStructWrite(g, rowIn(env), merged ? value : emitValues(g, value)),
      mayAccept: (g, env, value) => emitHasNeededField(g, rowIn(env), value),
    },
  }) as BareStruct;
  if (self.earlyExit) Object.assign(self, { min: 0, earlyExit: false, firstBytes: LEAF.firstBytes });
  // Built from no value, it gives an empty object.
  self.mayChangeValue ||= !self.needsValue;
  // A struct with a value of its own is a line of its own.
  if (merged || !self.needsValue) self.isLineEnd = nodes.find((part) => part.isLineEnd)?.isLineEnd ?? false;
  self.rowIn = rowIn;
  return self;
}

export function structNode(layout: Layout): Node {
  fieldsOf(layout.parts);
  const bare = bareStruct(layout);
  const { parts } = layout;
  bare.openEnd &&= bare.openEnd(
    parts.map(({ node }) => node),
    parts.map(({ fields }) => fields[0]?.name),
  );
  const scoping = !layout.merged && ((needsScope(bare) ?? bare.defersWork) as Scoping | undefined);
  const self = scoping ? scoping.struct(layout, bare) : bare;
  return layout.inBytes ? countingBytes(self) : self;
}
