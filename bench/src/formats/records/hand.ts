import { fits, grown, invalid, readText, truncated, writeText } from "../hand-kit.ts";
import type { Item, Records } from "./types.ts";

/** Eight bytes of numbers, a terminator and a length. */
const SMALLEST_ITEM = 10;

export function parseRecords(b: Uint8Array): Records {
  const size = b.length;
  if (size < 4) truncated(0);
  const count = (b[0] | (b[1] << 8) | (b[2] << 16) | (b[3] << 24)) >>> 0;
  if (count * SMALLEST_ITEM > size - 4) truncated(4);
  const items = new Array<Item>(count);
  let at = 4;
  for (let i = 0; i < count; i++) {
    let nameEnd = at + 8;
    while (nameEnd < size && b[nameEnd] !== 0) nameEnd++;
    if (nameEnd + 2 > size) truncated(at);
    const end = nameEnd + 2 + b[nameEnd + 1];
    if (end > size) truncated(at);
    const flags = b[at + 4];
    items[i] = {
      kind: b[at],
      serial: b[at + 1] | (b[at + 2] << 8) | (b[at + 3] << 16),
      flags: { urgent: flags >> 7, level: (flags >> 4) & 7, channel: flags & 15 },
      color: [b[at + 5], b[at + 6], b[at + 7]],
      name: readText(b, at + 8, nameEnd),
      label: readText(b, nameEnd + 2, end),
    };
    at = end;
  }
  return { items };
}

let scratch = new Uint8Array(4096);

export function buildRecords({ items }: Records): Uint8Array {
  if (!Array.isArray(items)) invalid("items");
  let out = scratch;
  const count = items.length;
  out[0] = count;
  out[1] = count >> 8;
  out[2] = count >> 16;
  out[3] = count >> 24;
  let at = 4;
  for (let i = 0; i < count; i++) {
    const { kind, serial, flags, color, name, label } = items[i];
    const { urgent, level, channel } = flags;
    if (!fits(kind, 0xff)) invalid("kind");
    if (!fits(serial, 0xffffff)) invalid("serial");
    if (!(fits(urgent, 1) && fits(level, 7) && fits(channel, 15))) invalid("flags");
    if (!Array.isArray(color) || color.length !== 3) invalid("color");
    const red = color[0];
    const green = color[1];
    const blue = color[2];
    if (!(fits(red, 0xff) && fits(green, 0xff) && fits(blue, 0xff))) invalid("color");
    if (typeof name !== "string") invalid("name");
    if (typeof label !== "string") invalid("label");

    const most = at + SMALLEST_ITEM + 3 * (name.length + label.length);
    if (most > out.length) out = scratch = grown(out, most);
    out[at] = kind;
    out[at + 1] = serial;
    out[at + 2] = serial >> 8;
    out[at + 3] = serial >> 16;
    out[at + 4] = (urgent << 7) | (level << 4) | channel;
    out[at + 5] = red;
    out[at + 6] = green;
    out[at + 7] = blue;
    const nameEnd = writeText(out, at + 8, name, 0);
    out[nameEnd] = 0;
    at = writeText(out, nameEnd + 2, label, -1);
    const labelSize = at - nameEnd - 2;
    if (labelSize > 0xff) invalid("label");
    out[nameEnd + 1] = labelSize;
  }
  return out.slice(0, at);
}
