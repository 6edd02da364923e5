import { invalid, readText, truncated } from "../hand-kit.ts";
import type { Archive, ClassName, Header, NibObject, Value } from "./types.ts";
import { HEADER_SIZE, MAGIC } from "./wire.ts";

class Reader {
  readonly view: DataView;
  readonly buffer: Buffer;
  at = 0;

  constructor(readonly b: Uint8Array) {
    this.view = new DataView(b.buffer, b.byteOffset, b.length);
    this.buffer = Buffer.from(b.buffer, b.byteOffset, b.length);
  }

  /** Moves on by `size` bytes and gives their start. */
  take(size: number): number {
    const { at } = this;
    if (at + size > this.b.length) truncated(at);
    this.at = at + size;
    return at;
  }

  /** Goes to a table, and gives a list for its items if the input can hold that many. */
  table<T>(offset: number, count: number): T[] {
    if (offset + count > this.b.length) truncated(offset);
    this.at = offset;
    return new Array<T>(count);
  }

  number(): number {
    const first = this.b[this.take(1)];
    if (first >= 0x80) return first & 0x7f;
    for (let value = first, scale = 0x80; scale < 2 ** 35; scale *= 0x80) {
      const byte = this.b[this.take(1)];
      value += (byte & 0x7f) * scale;
      if (byte >= 0x80) return value;
    }
    return invalid("varint");
  }

  /** `Buffer` decodes long ASCII faster than `TextDecoder`, but would let bad UTF-8 through. */
  text(at: number, end: number): string {
    const { b } = this;
    if (end - at <= 16) return readText(b, at, end);
    let all = 0;
    for (let i = at; i < end; i++) all |= b[i];
    return all < 0x80 ? this.buffer.toString("latin1", at, end) : readText(b, at, end);
  }

  value(): Value {
    const { b, view } = this;
    const keyIndex = this.number();
    switch (b[this.take(1)]) {
      case 0:
        return { keyIndex, tag: "int8", value: view.getInt8(this.take(1)) };
      case 1:
        return { keyIndex, tag: "int16", value: view.getInt16(this.take(2), true) };
      case 2:
        return { keyIndex, tag: "int32", value: view.getInt32(this.take(4), true) };
      case 3:
        return { keyIndex, tag: "int64", value: view.getBigInt64(this.take(8), true) };
      case 4:
        return { keyIndex, tag: "true" };
      case 5:
        return { keyIndex, tag: "false" };
      case 6:
        return { keyIndex, tag: "float32", value: view.getFloat32(this.take(4), true) };
      case 7:
        return { keyIndex, tag: "float64", value: view.getFloat64(this.take(8), true) };
      case 8:
        return { keyIndex, tag: "data", value: b.subarray(this.take(this.number()), this.at) };
      case 9:
        return { keyIndex, tag: "nil" };
      case 10:
        return { keyIndex, tag: "object", value: view.getUint32(this.take(4), true) };
      default:
        return invalid("type");
    }
  }

  className(): ClassName {
    const size = this.number();
    const extras: number[] = [];
    for (let left = this.number(); left > 0; left--) extras.push(this.view.getInt32(this.take(4), true));
    const at = this.take(size);
    const last = this.at - 1;
    if (this.b.indexOf(0, at) !== last || size === 0) invalid("name");
    return { extras, name: this.text(at, last) };
  }
}

export function parseNib(b: Uint8Array): Archive {
  if (b.length < HEADER_SIZE) truncated(0);
  for (let i = 0; i < MAGIC.length; i++) if (b[i] !== MAGIC.charCodeAt(i)) invalid("magic");
  const reader = new Reader(b);
  const { view } = reader;
  const header: Header = {
    formatVersion: view.getUint32(10, true),
    coderVersion: view.getUint32(14, true),
    objectCount: view.getUint32(18, true),
    objectsOffset: view.getUint32(22, true),
    keyCount: view.getUint32(26, true),
    keysOffset: view.getUint32(30, true),
    valueCount: view.getUint32(34, true),
    valuesOffset: view.getUint32(38, true),
    classNameCount: view.getUint32(42, true),
    classNamesOffset: view.getUint32(46, true),
  };
  const objects = reader.table<NibObject>(header.objectsOffset, header.objectCount);
  for (let i = 0; i < objects.length; i++) {
    objects[i] = { classIndex: reader.number(), firstValue: reader.number(), valueCount: reader.number() };
  }
  const keys = reader.table<string>(header.keysOffset, header.keyCount);
  for (let i = 0; i < keys.length; i++) keys[i] = reader.text(reader.take(reader.number()), reader.at);
  const values = reader.table<Value>(header.valuesOffset, header.valueCount);
  for (let i = 0; i < values.length; i++) values[i] = reader.value();
  const classNames = reader.table<ClassName>(header.classNamesOffset, header.classNameCount);
  for (let i = 0; i < classNames.length; i++) classNames[i] = reader.className();
  return { header, objects, keys, values, classNames, trailer: b.subarray(reader.at) };
}
