import { isA, isBytes } from "../base/any-realm.ts";
import type { CodecError } from "../base/errors.ts";
import { plural, show, visible } from "../base/show.ts";
import type { TraceNode } from "./recorder.ts";

/** Whether a node's children already show all that its value holds. */
export function isGroup({ value, children }: TraceNode): boolean {
  const tag = Object.prototype.toString.call(value);
  return (
    children.length > 0 && (value === undefined || tag === "[object Object]" || tag === "[object Array]")
  );
}

function showValue(value: unknown): string {
  if (isBytes(value)) return value.length > 8 ? plural(value.length) : show(value);
  if (isA(value, Date)) return value.toJSON() ?? "Invalid Date";
  if (isA(value, Map) || isA(value, Set)) return `${value.constructor.name} ${show([...value])}`;
  if (!ArrayBuffer.isView(value) || !("length" in value)) return Object.is(value, -0) ? "-0" : show(value);
  const items = value as Int8Array;
  return `${items.constructor.name}(${items.length}) ${show([...items.subarray(0, 17)])}`;
}

/** A node's value in one short line that has no control characters. */
export function describe(node: TraceNode): string {
  const { value } = node;
  if (value === undefined) return "";
  if (!isGroup(node)) return showValue(value);
  if (Array.isArray(value)) return plural(value.length, "item");
  const kind: unknown = Object.getPrototypeOf(value)?.constructor?.name;
  return typeof kind === "string" && kind !== "Object" ? visible(kind) : "";
}

/** The lines of an error. Text errors have several, for the excerpt and its caret. */
export function describeError(error: CodecError): string[] {
  return `${error.name}: ${error.message}`.split("\n").map(visible);
}

/** Visits every node, parents first. It does not recurse, since a trace is as deep as its input says. */
export function walk(root: TraceNode, visit: (node: TraceNode) => void): void {
  const stack = [root];
  for (let node = stack.pop(); node; node = stack.pop()) {
    visit(node);
    for (let i = node.children.length - 1; i >= 0; i--) stack.push(node.children[i]);
  }
}
