// Which children are written into a generated function, which are called, and which are not generated until needed.
import type { Writer } from "./cursor.ts";
import type { Env } from "./env.ts";
import type { Node } from "./node.ts";

/** V8 does not optimise very long functions, so beyond this weight children are called instead. */
const BUDGET = 160;
/** Weight is only an estimate. A child that turns out this long, or makes the function that long, is called too. */
const LONG_CHILD = 30_000;
const LONG_FUNCTION = 60_000;
const SHORT_CHILD = 1000;

export function isPartOfStruct({ references }: Node): boolean {
  return references.some(({ name }) => name === "$");
}

function changesNamedField({ references }: Node): boolean {
  return references.some(({ changesField, tentative }) => changesField && !tentative);
}

/** Whether a function that has this `weight` so far has room for a node. */
export function fitsAfter(weight: number, node: Node): boolean {
  const left = BUDGET - weight;
  if (node.weight <= left) return true;
  // Of a node that no function could hold, or whose field is better derived here, the outside can come in.
  const outsideOnly = node.weight > BUDGET || changesNamedField(node);
  return outsideOnly && left > -BUDGET / 2;
}

/** Whether a node whose code has this `length`, in a function of that `total`, is better called. */
export function isTooLong(node: Node, length: number, total: number): boolean {
  const most = total > LONG_FUNCTION ? SHORT_CHILD : changesNamedField(node) ? LONG_FUNCTION : LONG_CHILD;
  return length > most && !isPartOfStruct(node);
}

/** Such a node in a branch is generated once it is reached: a format with two byte orders seldom needs both. */
export function isHuge(node: Node): boolean {
  return node.weight > 4 * BUDGET && !isPartOfStruct(node);
}

export function boundLater(bind: (node: Node, env: Env) => Writer, node: Node, env: Env): Writer {
  let run: Writer | undefined;
  return (s, ctx, value) => {
    run ??= bind(node, env);
    return run(s, ctx, value);
  };
}
