import type { Codec } from "@cp/core";
import { codec, demand, optionsOf } from "@cp/core/kit";
import type { StringOptions } from "./charset.ts";
import { endedNode } from "./ended-node.ts";

/** Options of `line`. */
export interface LineOptions extends StringOptions {
  /** Default `"\r\n"`. */
  ending?: string;
}

/**
 * Text up to a line ending, which is consumed.
 * @example line({ ending: "\n" }).parse("hi\nthere"); // "hi"
 */
export function line(options: LineOptions = {}): Codec<string, string, "binary", never> {
  const { ending = "\r\n" } = optionsOf(options, "ending encoding");
  demand(typeof ending === "string" && ending, "some text as the ending", ending);
  return codec(endedNode(ending, options));
}
