import { demand } from "../base/demand.ts";
import { SchemaError } from "../base/errors.ts";
import type { Node } from "./node.ts";
import { Runner } from "./runner.ts";

/** Gives a node to users. This is where types are erased: the caller's signature says what the codec is. */
export function codec<X>(inner: Node): X {
  return new Runner(inner) as X;
}

export const FOREIGN_CODEC =
  "this codec comes from a second copy of @cp/core; install just one (npm ls @cp/core shows them)";

/** Whether a value is a codec. One from a second copy of this package is a `SchemaError`, as nothing can run it. */
export function isCodec(value: unknown): boolean {
  if (value instanceof Runner) return true;
  if (!isForeignCodec(value)) return false;
  throw new SchemaError(FOREIGN_CODEC);
}

/** By its shape, which also tells those of earlier releases. */
export function isForeignCodec(value: unknown): boolean {
  const { node, parsePrefix } = (value ?? {}) as Partial<Runner>;
  return typeof parsePrefix === "function" && typeof node?.read === "function" && !(value instanceof Runner);
}

export function runnerOf(value: unknown): Runner {
  demand(isCodec(value), typeof value === "function" ? "a codec (is a call missing?)" : "a codec", value);
  return value as Runner;
}

/** The node of a user's codec, or a `SchemaError`. */
export function nodeOf(value: unknown): Node {
  return runnerOf(value).node;
}
