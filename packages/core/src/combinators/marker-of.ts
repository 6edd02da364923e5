import { isBytes } from "../base/any-realm.ts";
import { demand } from "../base/demand.ts";
import { isCodec, nodeOf } from "../engine/codec.ts";
import type { Node } from "../engine/node.ts";
import { literal } from "../struct/literal.ts";

/** The node of an option that is text, bytes, or a codec that builds with no value. */
export function markerOf(given: unknown, option: string): Node {
  if (typeof given === "string" || isBytes(given))
    return literal(typeof given === "string" ? given : new Uint8Array(given));
  demand(
    isCodec(given) && !nodeOf(given).needsValue,
    `text, bytes, or a codec that builds with no value, as ${option}`,
    given,
  );
  return nodeOf(given);
}
