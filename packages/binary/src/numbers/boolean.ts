import type { Codec } from "@cp/core";
import { byteCodec } from "./byte-codec.ts";

/**
 * One byte, true unless it is zero; in `bits`, one bit.
 * @example boolean.build(true); // 01
 */
export const boolean: Codec<boolean, boolean, "binary", never> = /* @__PURE__ */ byteCodec(
  "true or false",
  (byte) => byte !== 0,
  (value) => (typeof value === "boolean" ? (value ? 1 : 0) : undefined),
  { kind: "boolean", bits: 1 },
);
