import { decodeBytes, PLAIN, sameValue } from "@cp/core/internal";
import { Cursor, FAIL, type Node, show } from "@cp/core/kit";
import type { Format } from "./format.ts";

const PREFIXES: Record<number, string> = { 2: "0b", 8: "0o", 16: "0x" };

/** A number for a message, as its field builds it. Another radix than ten gets a prefix, lest `10` be read as ten. */
export function spellAs(field: Node, { radix, width, fill }: Format, value: number | bigint): string {
  if (radix !== 10) {
    const digits = (value < 0 ? -value : value).toString(radix).padStart(fill === "0" ? width : 0, "0");
    return typeof value === "bigint" || Number.isInteger(value)
      ? (value < 0 ? "-" : "") + PREFIXES[radix] + digits
      : show(value);
  }
  const s = new Cursor("build", new Uint8Array(), 0);
  const text = field.write(PLAIN)(s, {}, value) !== FAIL && decodeBytes(s.bytes.subarray(0, s.pos), "utf-8");
  // A format that rounds would show two different numbers alike.
  const read = text && field.read(PLAIN)(new Cursor("parse", s.bytes, s.pos), {});
  return text && sameValue(read, value) ? text.trim() : show(value);
}
