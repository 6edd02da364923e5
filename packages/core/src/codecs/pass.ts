import { NOTHING } from "../combinators/empty-node.ts";
import { codec } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";

/**
 * Nothing.
 * @example switchOn("type", { 1: uint16 }, pass);
 */
export const pass: Codec<undefined, undefined, "text", never> = /* @__PURE__ */ codec(NOTHING);
