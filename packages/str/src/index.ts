export * from "@cp/core";
export { hex } from "./hex.ts";
export { type LinesOptions, lines } from "./lines.ts";
export { newline } from "./newline.ts";
export { type FloatOptions, float } from "./numbers/float.ts";
export { bigInt, type IntOptions, int } from "./numbers/int.ts";
export { type QuotedOptions, quoted } from "./quoted.ts";
export { spaces } from "./spaces.ts";
export { type TextOptions, text } from "./text.ts";
