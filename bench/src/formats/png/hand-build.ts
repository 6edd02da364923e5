import { deflateSync } from "node:zlib";
import { fits, fitsUint32, invalid } from "../hand-kit.ts";
import { Writer } from "../hand-writer.ts";
import type { Chunk, Density, Header, Image, Text, Time } from "./types.ts";
import { COLOR_TYPES, crcOf, inflate, SIGNATURE_HIGH, SIGNATURE_LOW, UNITS } from "./wire.ts";

const out = new Writer();

function putLatin1(text: string, lowest: number): void {
  if (typeof text !== "string") invalid("text");
  const at = out.take(text.length);
  const { bytes } = out;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < lowest || code > 0xff) invalid("text");
    bytes[at + i] = code;
  }
}

function putHeader({ width, height, bitDepth, colorType, interlaced }: Header): void {
  const color = typeof colorType === "string" ? COLOR_TYPES.indexOf(colorType) : colorType;
  if (
    !(
      fitsUint32(width) &&
      fitsUint32(height) &&
      fits(bitDepth, 0xff) &&
      fits(color, 0xff) &&
      typeof interlaced === "boolean"
    )
  )
    invalid("IHDR");
  const at = out.take(13);
  const { bytes, view } = out;
  view.setUint32(at, width);
  view.setUint32(at + 4, height);
  bytes[at + 8] = bitDepth;
  bytes[at + 9] = color;
  view.setUint16(at + 10, 0);
  bytes[at + 12] = interlaced ? 1 : 0;
}

function putDensity({ x, y, unit }: Density): void {
  const code = UNITS.indexOf(unit);
  if (!(fitsUint32(x) && fitsUint32(y) && code >= 0)) invalid("pHYs");
  const at = out.take(9);
  out.view.setUint32(at, x);
  out.view.setUint32(at + 4, y);
  out.bytes[at + 8] = code;
}

function putTime({ year, month, day, hour, minute, second }: Time): void {
  if (!fits(year, 0xffff)) invalid("tIME");
  const at = out.take(2);
  out.view.setUint16(at, year);
  for (const part of [month, day, hour, minute, second]) out.byte(fits(part, 0xff) ? part : invalid("tIME"));
}

function putText({ keyword, original, text }: Text, compressed: boolean): void {
  putLatin1(keyword, 1);
  out.byte(0);
  if (compressed) out.byte(0);
  const start = out.at;
  putLatin1(text, 0);
  if (!compressed) return;
  const plain = out.bytes.subarray(start, out.at);
  const packed = original && inflate(original).equals(plain) ? original : deflateSync(plain);
  out.at = start;
  out.copy(packed);
}

function putData({ type, data }: Chunk): void {
  if (type === "IHDR") putHeader(data as Header);
  else if (type === "pHYs") putDensity(data as Density);
  else if (type === "tIME") putTime(data as Time);
  else if (type === "tEXt" || type === "zTXt") putText(data as Text, type === "zTXt");
  else out.copy(data as Uint8Array);
}

export function buildPng({ chunks }: Image): Uint8Array {
  if (!Array.isArray(chunks) || chunks.length === 0) invalid("chunks");
  out.view.setUint32(0, SIGNATURE_HIGH);
  out.view.setUint32(4, SIGNATURE_LOW);
  out.at = 8;
  for (let i = 0; i < chunks.length; i++) {
    const chunk = chunks[i];
    if ((chunk.type === "IEND") !== (i === chunks.length - 1)) invalid("chunks");
    const at = out.take(4);
    out.text(chunk.type);
    if (out.at !== at + 8) invalid("type");
    putData(chunk);
    const end = out.take(4);
    out.view.setUint32(at, end - at - 8);
    out.view.setUint32(end, crcOf(out.bytes, at + 4, end));
  }
  return out.result();
}
