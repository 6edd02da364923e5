import { fitsUint32, invalid } from "../hand-kit.ts";
import { textSize, Writer } from "../hand-writer.ts";
import type { Archive, ClassName, Value, Versions } from "./types.ts";
import { HEADER_SIZE, MAGIC } from "./wire.ts";

const out = new Writer();

function putNumber(value: number): void {
  if (!fitsUint32(value)) invalid("varint");
  out.room(5);
  const { bytes } = out;
  let rest = value;
  for (; rest > 0x7f; rest >>>= 7) bytes[out.at++] = rest & 0x7f;
  bytes[out.at++] = rest | 0x80;
}

/** `value`, if it is a signed integer of 32 bits less `spare`. */
function signed(value: unknown, spare: number): number {
  return typeof value === "number" && (value << spare) >> spare === value ? value : invalid("value");
}

function float(value: unknown): number {
  return typeof value === "number" ? value : invalid("value");
}

/** Writes a value's type, and moves past the `size` bytes that follow it. */
function close(at: number, type: number, size: number): void {
  out.bytes[at - 1] = type;
  out.at = at + size;
}

function putValue({ keyIndex, tag, value }: Value): void {
  putNumber(keyIndex);
  out.room(9);
  const { view } = out;
  const at = out.at + 1;
  switch (tag) {
    case "object":
      view.setUint32(at, fitsUint32(value) ? (value as number) : invalid("value"), true);
      close(at, 10, 4);
      break;
    case "data":
      if (!(value instanceof Uint8Array)) invalid("value");
      close(at, 8, 0);
      putNumber(value.length);
      out.copy(value);
      break;
    case "int8":
      view.setInt8(at, signed(value, 24));
      close(at, 0, 1);
      break;
    case "int16":
      view.setInt16(at, signed(value, 16), true);
      close(at, 1, 2);
      break;
    case "int32":
      view.setInt32(at, signed(value, 0), true);
      close(at, 2, 4);
      break;
    case "int64":
      if (typeof value !== "bigint" || BigInt.asIntN(64, value) !== value) invalid("value");
      view.setBigInt64(at, value, true);
      close(at, 3, 8);
      break;
    case "true":
      close(at, 4, 0);
      break;
    case "false":
      close(at, 5, 0);
      break;
    case "float32":
      view.setFloat32(at, float(value), true);
      close(at, 6, 4);
      break;
    case "float64":
      view.setFloat64(at, float(value), true);
      close(at, 7, 8);
      break;
    case "nil":
      close(at, 9, 0);
      break;
    default:
      invalid("tag");
  }
}

function putClassName({ extras, name }: ClassName): void {
  if (!Array.isArray(extras)) invalid("extras");
  putNumber(textSize(name) + 1);
  putNumber(extras.length);
  for (const extra of extras) {
    const at = out.take(4);
    out.view.setInt32(at, signed(extra, 0), true);
  }
  out.text(name, 0);
  out.byte(0);
}

/** Enters a table that starts here into the header, at `slot`. */
function startTable(slot: number, items: readonly unknown[]): void {
  if (!Array.isArray(items)) invalid("table");
  out.view.setUint32(slot, items.length, true);
  out.view.setUint32(slot + 4, out.at, true);
}

export function buildNib({
  header,
  objects,
  keys,
  values,
  classNames,
  trailer,
}: Archive<Versions>): Uint8Array {
  if (!(fitsUint32(header.formatVersion) && fitsUint32(header.coderVersion))) invalid("header");
  out.at = 0;
  out.text(MAGIC);
  out.view.setUint32(10, header.formatVersion, true);
  out.view.setUint32(14, header.coderVersion, true);
  out.at = HEADER_SIZE;
  startTable(18, objects);
  for (const { classIndex, firstValue, valueCount } of objects) {
    putNumber(classIndex);
    putNumber(firstValue);
    putNumber(valueCount);
  }
  startTable(26, keys);
  for (const key of keys) {
    putNumber(textSize(key));
    out.text(key);
  }
  startTable(34, values);
  for (const value of values) putValue(value);
  startTable(42, classNames);
  for (const name of classNames) putClassName(name);
  out.copy(trailer);
  return out.result();
}
