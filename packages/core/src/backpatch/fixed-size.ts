import { FAIL } from "../base/failure.ts";
import type { Env } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { SizeCursor } from "../engine/size-cursor.ts";
import { sizeScope } from "../struct/size-scope.ts";

/** The size of a node, if it is the same for every value. */
export function fixedSize(node: Node, env: Env): number | undefined {
  if (!env.bits && (node.sharedBytes || node.fixedWidth)) return node.sharedBytes || node.min;
  if (node.defersWork || node.references.some(({ resolve }) => resolve)) return undefined;
  const s = new SizeCursor();
  s.bits = env.bits;
  return node.size(s, sizeScope(s), env) === FAIL ? undefined : s.pos;
}
