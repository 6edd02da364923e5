import { visible } from "../base/show.ts";
import { emptyNode } from "../combinators/empty-node.ts";
import { codec } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";
import type { Reader } from "../engine/cursor.ts";

/**
 * Always an error, with this message.
 * @example switchOn("version", { 1: Body }, fail("only version 1 is supported"));
 */
export function fail(message: string): Codec<never, never, "text", never> {
  const run: Reader = (s) => s.fail("mismatch", visible(`${message}`));
  return codec(emptyNode([], { read: () => run, write: () => run, size: run }));
}
