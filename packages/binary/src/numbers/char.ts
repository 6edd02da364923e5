import type { Codec } from "@cp/core";
import { byteCodec } from "./byte-codec.ts";

/**
 * One byte as a character from U+0000 to U+00FF.
 * @example char.build("A"); // 41
 */
export const char: Codec<string, string, "binary", never> = /* @__PURE__ */ byteCodec(
  "one character up to U+00FF",
  (byte) => String.fromCharCode(byte),
  (value) =>
    typeof value === "string" && value.length === 1 && value < "\u0100" ? value.charCodeAt(0) : undefined,
);
