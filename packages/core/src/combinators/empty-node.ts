import { CODEGEN } from "../base/codegen.ts";
import { SchemaError } from "../base/errors.ts";
import type { Reader } from "../engine/cursor.ts";
import { type Node, type NodeSpec, sequence, takes } from "../engine/node.ts";
import { LEAF } from "../engine/trait-rules.ts";
import type { Traits } from "../engine/traits.ts";

/** A node that takes no space and needs no value, and runs just its `operands`. */
export function emptyNode(operands: readonly Traits[], spec: NodeSpec): Node {
  const { leadingBytes, firstBytes } = LEAF;
  const traits = {
    needsValue: false,
    mayBeOmitted: true,
    fixedWidth: false,
    weight: 1,
    leadingBytes,
    firstBytes,
  };
  return sequence(operands, { ...traits, size: takes(0), ...spec });
}

/** What stands for a part that is not there. */
export const NOTHING: Node = /* @__PURE__ */ emptyNode([], {
  mayBeAbsent: true,
  mayChangeValue: true,
  read: () => () => undefined,
  write: () => () => undefined,
  emit: CODEGEN && { read: (g) => g.js`undefined`, write: (g) => g.js`undefined` },
});

/** What stands for a codec in a place where it cannot work. */
export function misplaced(problem: string): Node {
  const run: Reader = (s) => s.abort("schema", problem, s.pos, undefined, SchemaError);
  return emptyNode([], { read: () => run, write: () => run, size: run });
}
