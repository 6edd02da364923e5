import { fits, fitsUint32, grown, invalid, readText, truncated, writeText } from "../hand-kit.ts";
import type { Draft, Log, Reading, Status, Tlv } from "./types.ts";

export function parseLog(b: Uint8Array): Log {
  const size = b.length;
  if (size < 5) truncated(0);
  const view = new DataView(b.buffer, b.byteOffset, size);
  const channels = b[0];
  const count = view.getUint32(1);
  if (count * 3 > size - 5) truncated(5);
  const records = new Array<Tlv>(count);
  let at = 5;
  for (let i = 0; i < count; i++) {
    if (at + 3 > size) truncated(at);
    const type = b[at];
    const length = view.getUint16(at + 1);
    at += 3;
    if (at + length > size) truncated(at);
    let value: Tlv["value"];
    if (type === 1) {
      if (length !== 6) invalid("length");
      value = { id: view.getUint32(at), level: view.getUint16(at + 4) };
    } else if (type === 2) {
      value = readText(b, at, at + length);
    } else if (type === 3) {
      if (length !== 4 + 2 * channels) invalid("length");
      const samples = new Array<number>(channels);
      for (let k = 0; k < channels; k++) samples[k] = view.getInt16(at + 4 + 2 * k);
      value = { time: view.getUint32(at), samples };
    } else {
      invalid("type");
    }
    records[i] = { type, length, value };
    at += length;
  }
  return { channels, records };
}

let scratch = new DataView(new ArrayBuffer(4096));

export function buildLog({ channels, records }: Log<Draft>): Uint8Array {
  if (!fits(channels, 0xff)) invalid("channels");
  if (!Array.isArray(records)) invalid("records");
  let view = scratch;
  let out = new Uint8Array(view.buffer);
  out[0] = channels;
  view.setUint32(1, records.length);
  let at = 5;
  for (let i = 0; i < records.length; i++) {
    const { type, value } = records[i];
    const start = at + 3;
    const most = start + (typeof value === "string" ? 3 * value.length : 6 + 2 * channels);
    if (most > out.length) {
      out = grown(out, most);
      view = scratch = new DataView(out.buffer);
    }
    let end: number;
    if (type === 1) {
      const { id, level } = value as Status;
      if (!(fitsUint32(id) && fits(level, 0xffff))) invalid("status");
      view.setUint32(start, id);
      view.setUint16(start + 4, level);
      end = start + 6;
    } else if (type === 2) {
      if (typeof value !== "string") invalid("text");
      end = writeText(out, start, value, -1);
      if (end - start > 0xffff) invalid("text");
    } else if (type === 3) {
      const { time, samples } = value as Reading;
      if (!(fitsUint32(time) && Array.isArray(samples) && samples.length === channels)) invalid("reading");
      view.setUint32(start, time);
      end = start + 4;
      for (let k = 0; k < channels; k++, end += 2) {
        const sample = samples[k];
        if (typeof sample !== "number" || (sample << 16) >> 16 !== sample) invalid("sample");
        view.setInt16(end, sample);
      }
    } else {
      invalid("type");
    }
    out[at] = type;
    view.setUint16(at + 1, end - start);
    at = end;
  }
  return out.slice(0, at);
}
