import { invalid, readText, truncated } from "../hand-kit.ts";
import type { Chunk, Image } from "./types.ts";
import { COLOR_TYPES, crcOf, inflate, SIGNATURE_HIGH, SIGNATURE_LOW, UNITS } from "./wire.ts";

function readKeyed(b: Uint8Array, at: number, end: number, compressed: boolean): Chunk["data"] {
  const zero = b.indexOf(0, at);
  if (zero < 0 || zero >= end) truncated(at);
  const buffer = Buffer.from(b.buffer, b.byteOffset, b.length);
  const keyword = buffer.toString("latin1", at, zero);
  if (!compressed) return { keyword, text: buffer.toString("latin1", zero + 1, end) };
  if (zero + 2 > end || b[zero + 1] !== 0) invalid("method");
  const original = b.subarray(zero + 2, end);
  return { keyword, original, text: inflate(original).toString("latin1") };
}

function readData(type: string, b: Uint8Array, view: DataView, at: number, end: number): Chunk["data"] {
  switch (type) {
    case "IHDR":
      if (end - at !== 13 || b[at + 10] !== 0 || b[at + 11] !== 0 || b[at + 12] > 1) invalid("IHDR");
      return {
        width: view.getUint32(at),
        height: view.getUint32(at + 4),
        bitDepth: b[at + 8],
        colorType: COLOR_TYPES[b[at + 9]] ?? b[at + 9],
        interlaced: b[at + 12] === 1,
      };
    case "pHYs":
      if (end - at !== 9) invalid("pHYs");
      return { x: view.getUint32(at), y: view.getUint32(at + 4), unit: UNITS[b[at + 8]] ?? invalid("unit") };
    case "tIME":
      if (end - at !== 7) invalid("tIME");
      return {
        year: view.getUint16(at),
        month: b[at + 2],
        day: b[at + 3],
        hour: b[at + 4],
        minute: b[at + 5],
        second: b[at + 6],
      };
    case "tEXt":
      return readKeyed(b, at, end, false);
    case "zTXt":
      return readKeyed(b, at, end, true);
    default:
      return b.subarray(at, end);
  }
}

/** The types that nearly every chunk has need no new string, and then compare by identity. */
function readType(b: Uint8Array, view: DataView, at: number): string {
  switch (view.getUint32(at)) {
    case 0x49484452:
      return "IHDR";
    case 0x49444154:
      return "IDAT";
    case 0x49454e44:
      return "IEND";
    default:
      return readText(b, at, at + 4);
  }
}

export function parsePng(b: Uint8Array): Image {
  const size = b.length;
  if (size < 8) truncated(0);
  const view = new DataView(b.buffer, b.byteOffset, size);
  if (view.getUint32(0) !== SIGNATURE_HIGH || view.getUint32(4) !== SIGNATURE_LOW) invalid("signature");
  const chunks: Chunk[] = [];
  for (let at = 8; ; ) {
    if (at + 12 > size) truncated(at);
    const length = view.getUint32(at);
    const end = at + 8 + length;
    if (end + 4 > size) truncated(at + 8);
    const crc = view.getUint32(end);
    if (crc !== crcOf(b, at + 4, end)) invalid("crc");
    const type = readType(b, view, at + 4);
    chunks.push({ length, type, data: readData(type, b, view, at + 8, end), crc });
    if (type === "IEND") return { chunks };
    at = end + 4;
  }
}
