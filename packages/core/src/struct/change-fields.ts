import { CHANGE_FIELDS, type Node, rewriteChildren } from "../engine/node.ts";
import { layoutOf, type Part } from "./layout.ts";
import { structNode } from "./struct-node.ts";

/** Rewrites the parts of the structs that `node` is, or wraps. */
function inside(node: Node, rewrite: (parts: readonly Part[]) => readonly Part[]): Node {
  const layout = layoutOf(node);
  if (layout) return structNode({ ...layout, parts: rewrite(layout.parts) });
  return rewriteChildren(node, CHANGE_FIELDS, (child) => inside(child, rewrite)) ?? node;
}

type FieldPart = Part & { name: string };

/**
 * Changes the fields of a struct, those merged into it too: all of them, or `only` one. `changeMerged` is then
 * given each part that merges some in.
 */
export function changeFields(
  parts: readonly Part[],
  change: (field: FieldPart) => Part,
  only?: string,
  changeMerged = (part: Part): Part => part,
): readonly Part[] {
  return parts.map((part) => {
    if (!part.fields.some(({ name }) => name === (only ?? name))) return part;
    if (part.name !== undefined) return change(part as FieldPart);
    return changeMerged({
      ...part,
      node: inside(part.node, (inner) => changeFields(inner, change, only, changeMerged)),
    });
  });
}

/** Changes the field at a dotted path. */
export function changeField(
  parts: readonly Part[],
  [head, ...rest]: readonly string[],
  change: (field: Part) => Part,
): readonly Part[] {
  const descend = (part: Part): Part => ({
    ...part,
    node: inside(part.node, (inner) => changeField(inner, rest, change)),
  });
  return changeFields(parts, rest.length ? descend : change, head);
}
