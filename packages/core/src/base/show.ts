import { isBytes } from "./any-realm.ts";
import type { Path } from "./errors.ts";

const SHORT_ESCAPES: Record<string, string> = { "\r": "\\r", "\n": "\\n", "\t": "\\t" };

/** Spells out control, format and lone surrogate characters, so that text cannot drive a terminal. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu, (char) => {
    const hex = (char.codePointAt(0) as number).toString(16);
    return SHORT_ESCAPES[char] ?? (hex.length < 3 ? `\\x${hex.padStart(2, "0")}` : `\\u{${hex}}`);
  });
}

export function hexPairs(bytes: Uint8Array): string[] {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0"));
}

/** How many items of a list a message shows. */
export const MOST_SHOWN = 16;

/** The first `items` of a list that has `total`. */
export function showList(items: readonly string[], total: number): string {
  return items.join(", ") + (total > items.length ? ", …" : "");
}

/** A short, safe rendering of any value for a message. */
export function show(value: unknown, depth = 0): string {
  if (typeof value === "string") {
    return `"${visible(value.slice(0, 60).replace(/["\\]/g, "\\$&"))}${value.length > 60 ? "…" : ""}"`;
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || !value) return visible(String(value));
  if (isBytes(value)) return `<${hexPairs(value.subarray(0, 16)).join(" ")}${value.length > 16 ? " …" : ""}>`;
  if (depth > 1) return "…";
  if (Array.isArray(value)) {
    const items = value.slice(0, MOST_SHOWN).map((item) => show(item, depth + 1));
    return `[${showList(items, value.length)}]`;
  }
  if (ArrayBuffer.isView(value)) return value.constructor.name;
  // Descriptors, because a getter could throw or have effects.
  const fields = Object.entries(Object.getOwnPropertyDescriptors(value));
  const shown = fields
    .slice(0, MOST_SHOWN)
    .map(([key, field]) => `${visible(key)}: ${show(field.value, depth + 1)}`);
  return `{ ${showList(shown, fields.length)} }`;
}

/** `chunks[2].crc` */
export function showPath(path: Path): string {
  const steps = path.map((key, index) =>
    typeof key === "string" && /^[\p{L}_][\p{L}\d_]*$/u.test(key)
      ? (index ? "." : "") + key
      : `[${show(key)}]`,
  );
  if (steps.length > 24) steps.splice(12, steps.length - 24, "…");
  return steps.join("");
}

/** `1 byte`, `2 bytes` */
export function plural(count: number, unit = "byte"): string {
  return `${count} ${unit}${count === 1 ? "" : "s"}`;
}
