import type { BitStream } from "./bit-stream.ts";
import type { Code } from "./code.ts";
import type { CodeGenerator } from "./code-generator.ts";
import type { Cursor, Reader, Writer } from "./cursor.ts";
import type { Env } from "./env.ts";
import { combineTraits, inheritTraits, LEAF } from "./trait-rules.ts";
import type { Sizer, Traits } from "./traits.ts";

/** Rewrites that a struct makes inside its parts, and that a wrapper may let through to its children. */
export const SEPARATE = 1;
export const MERGE = 2;
export const CHANGE_FIELDS = 4;
export const NARROW = 8;
/** Only a codec whose child is read away from the cursor has this. */
export const TARGETS = 16;

interface Rewritable {
  /** The same wrapper around changed children, for the `allowedRewrites`. */
  mapChildren?(change: (child: Node) => Node): Node;
  allowedRewrites?: number;
  /** The version for a bit stream, where that is neither the node itself nor the same bytes at any bit position. */
  inBits?(stream: BitStream): Node;
  /** A version that deals with its struct's separator itself. */
  withSeparator?(separator: Node): Node;
}

/** Writes a node's work into the function of its container. Each gives the variable that holds the result. */
export interface Emitter {
  read?(g: CodeGenerator, env: Env): Code;
  write?(g: CodeGenerator, env: Env, value: Code): Code;
  /** A cheap test. Where it is false, writing the value would only be a mismatch, which a choice need not try. */
  mayAccept?(g: CodeGenerator, env: Env, value: Code): Code | true;
}

/** The inside of a codec. `read` and `write` are its meaning; `emit` only makes it faster. */
export interface Node extends Traits, Rewritable {
  read(env: Env): Reader;
  write(env: Env): Writer;
  size: Sizer;
  /** Give it as `CODEGEN && { … }`. */
  emit?: Emitter | false;
  /** Set on a length that goes by the end of the input or region, and so can only count bytes. */
  measuresRest?: boolean;
  /** Set on structs; see `layoutOf`. */
  layout?: object;
  readers?: Map<Env, Reader>;
  writers?: Map<Env, Writer>;
}

export type NodeSpec = Partial<Node> & Pick<Node, "read" | "write">;

/** The `size` of a codec whose size depends on its value. */
export function unsized(s: Cursor): unknown {
  return s.fail("size", "the size depends on the value");
}

/** The `size` of a codec that always takes `count` bytes. */
export function takes(count: number): Sizer {
  return (s) => {
    s.pos += count;
  };
}

/** It has every member, so that all nodes have one shape. */
const BLANK: Partial<Node> = /* @__PURE__ */ (() =>
  Object.fromEntries([
    ...Object.entries(LEAF),
    ..."read write emit layout readers writers mapChildren allowedRewrites withSeparator inBits rowIn"
      .split(" ")
      .map((key) => [key]),
    ["size", unsized],
  ]))();

function combined(how: "sequence" | "choice", nodes: readonly Traits[], spec?: Partial<Node>): Node {
  const self = { ...BLANK } as Node;
  combineTraits(self, how, nodes);
  return Object.assign(self, spec);
}

/** A node that is just `parts`, one after another. */
export function sequence(parts: readonly Traits[], spec: NodeSpec): Node {
  return combined("sequence", parts, spec);
}

/** A node that is one of `alternatives`. */
export function choice(alternatives: readonly Traits[], spec?: Partial<Node>): Node {
  return combined("choice", alternatives, spec);
}

/** A node that has bytes and a value of its own, after any `operands` such as a length. */
export function node(operands: readonly Traits[], spec: NodeSpec): Node {
  const self = operands.length
    ? sequence([...operands, LEAF], { anyUnit: false, alignment: LEAF.alignment, ...spec })
    : Object.assign({ ...BLANK } as Node, spec);
  return self.anyUnit ? self : countingBytes(self);
}

/** Marks a node as one that works on bytes, so that in a bit stream its size is that of its version there. */
export function countingBytes(self: Node): Node {
  const { size } = self;
  self.anyUnit = false;
  self.size = (s, ctx, env) => (env.bits ? env.bits.adapt(self).size(s, ctx, env) : size(s, ctx, env));
  return self;
}

/** A node that gives the value of `inner`. Its `parts` are all that it runs, in the order of their bytes. */
export function wrapper(inner: Node, spec: NodeSpec, parts: readonly Traits[] = [inner]): Node {
  const self = { ...BLANK } as Node;
  self.size = inner.size;
  inheritTraits(self, inner, parts);
  return Object.assign(self, spec);
}

/** A copy of a node, with changes and without its readers and writers. */
export function copyNode(original: Node, changes: Partial<Node>): Node {
  const self = { ...original };
  self.readers = self.writers = undefined;
  return Object.assign(self, changes);
}

/** The node with `change` made to its children, if it is a wrapper that lets this `rewrite` through. */
export function rewriteChildren(
  target: Node,
  rewrite: number,
  change: (child: Node) => Node,
): Node | undefined {
  return (target.allowedRewrites ?? 0) & rewrite ? target.mapChildren?.(change) : undefined;
}

/** What writes a node's work into a function of one direction, if anything does. */
export function emitterOf({ emit }: Node, building: boolean): Emitter["write"] {
  return emit ? emit[building ? "write" : "read"] : undefined;
}
