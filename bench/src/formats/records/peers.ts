import { Parser } from "binary-parser";
import * as P from "micro-packed";
import * as R from "restructure";
import * as T from "typed-binary";
import { contestant } from "../../harness/measure.ts";
import { type Entry, entry, type Samples } from "../../harness/two-way.ts";
import { truncated } from "../hand-kit.ts";
import {
  bitfield,
  buffers,
  compileProtoDef,
  container,
  LITTLE,
  type Packing,
  type ProtoDefTypes,
  restructureBits,
  TypedBits,
  typedBuild,
} from "../peer-kit.ts";
import type { Flags, Item, Records } from "./types.ts";

const flagPacking: Packing<Flags> = {
  unpack: (byte) => ({ urgent: byte >> 7, level: (byte >> 4) & 7, channel: byte & 15 }),
  pack: ({ urgent, level, channel }) => (urgent << 7) | (level << 4) | channel,
};

function binaryParser({ encoded }: Samples<Records>): Entry {
  const item = new Parser()
    .uint8("kind")
    // It has no little-endian uint24; one overlapping load is the cheapest way to read it.
    .seek(-1)
    .uint32le("serial", { formatter: (word: number) => word >>> 8 })
    .nest("flags", { type: new Parser().bit1("urgent").bit3("level").bit4("channel") })
    .array("color", { type: "uint8", length: 3 })
    .string("name", { zeroTerminated: true })
    .uint8("labelSize")
    .string("label", { length: "labelSize" });
  const parser = new Parser().uint32le("count").array("items", { type: item, length: "count" });
  return {
    parse: contestant(
      "binary-parser",
      encoded,
      (bytes): { items: (Item & { labelSize: number })[] } => parser.parse(bytes),
      ({ items }) => ({ items: items.map(({ labelSize: _, ...rest }) => rest) }),
    ),
  };
}

function readLu24(buffer: Buffer, offset: number): { value: number; size: number } {
  if (offset + 3 > buffer.length) truncated(offset);
  return { value: buffer.readUIntLE(offset, 3), size: 3 };
}

const lu24: ProtoDefTypes = {
  Read: { lu24: ["native", readLu24] },
  Write: {
    lu24: ["native", (value: number, buffer: Buffer, at: number) => buffer.writeUIntLE(value, at, 3)],
  },
  SizeOf: { lu24: ["native", 3] },
};

function protoDef({ values, encoded }: Samples<Records>): Entry {
  const item = container({
    kind: "u8",
    serial: "lu24",
    flags: bitfield({ urgent: 1, level: 3, channel: 4 }),
    color: ["array", { count: 3, type: "u8" }],
    name: "cstring",
    label: ["pstring", { countType: "u8" }],
  });
  const proto = compileProtoDef(container({ items: ["array", { countType: "lu32", type: item }] }), lu24);
  return entry(
    "ProtoDef",
    { values, encoded: buffers(encoded) },
    (buffer) => proto.read(buffer, 0, "main").value,
    (value) => proto.createPacketBuffer("main", value),
  );
}

function microPacked(samples: Samples<Records>): Entry {
  // Its own `int(3)` goes through bigint, which is slower than this.
  const uint24 = P.wrap<number>({
    size: 3,
    decodeStream: (reader) => reader.byte() | (reader.byte() << 8) | (reader.byte() << 16),
    encodeStream: (writer, value) => {
      writer.byte(value & 0xff);
      writer.byte((value >> 8) & 0xff);
      writer.byte(value >> 16);
    },
  });
  const item = P.struct({
    kind: P.U8,
    serial: uint24,
    flags: P.struct({ urgent: P.bits(1), level: P.bits(3), channel: P.bits(4) }),
    color: P.array(3, P.U8),
    name: P.cstring,
    label: P.string(P.U8),
  });
  const coder = P.struct({ items: P.array(P.U32LE, item) });
  return entry(
    "micro-packed",
    samples,
    (bytes) => coder.decode(bytes),
    (value) => coder.encode(value),
  );
}

function restructure(samples: Samples<Records>): Entry {
  const item = new R.Struct({
    kind: R.uint8,
    serial: R.uint24le,
    flags: restructureBits(R.uint8, flagPacking),
    color: new R.Array(R.uint8, 3),
    name: new R.String(null, "utf8"),
    label: new R.String(R.uint8, "utf8"),
  });
  const type = new R.Struct({ items: new R.Array(item, R.uint32le) });
  return entry(
    "restructure",
    samples,
    (bytes) => type.fromBuffer(bytes),
    (value) => type.toBuffer(value),
  );
}

class TypedUint24 extends T.Schema<number> {
  read(input: T.ISerialInput): number {
    return input.readUint16() | (input.readUint8() << 16);
  }
  write(output: T.ISerialOutput, value: number): void {
    output.writeUint16(value & 0xffff);
    output.writeUint8(value >> 16);
  }
  measure(_: unknown, measurer: T.IMeasurer = new T.Measurer()): T.IMeasurer {
    return measurer.add(3);
  }
}

/** A counted string, a byte to a character as in the library's own `chars`. */
class TypedPascalString extends T.Schema<string> {
  read(input: T.ISerialInput): string {
    let text = "";
    for (let left = input.readUint8(); left > 0; left--) text += String.fromCharCode(input.readUint8());
    return text;
  }
  write(output: T.ISerialOutput, text: string): void {
    output.writeUint8(text.length);
    for (let i = 0; i < text.length; i++) output.writeUint8(text.charCodeAt(i));
  }
  measure(text: string | T.MaxValue, measurer: T.IMeasurer = new T.Measurer()): T.IMeasurer {
    return measurer.add(1 + (text === T.MaxValue ? 0xff : text.length));
  }
}

function typedBinary(samples: Samples<Records>): Entry {
  const item = T.object({
    kind: T.u8,
    serial: new TypedUint24(),
    flags: new TypedBits(T.u8, flagPacking),
    color: T.arrayOf(T.u8, 3),
    name: T.string,
    label: new TypedPascalString(),
  });
  const schema = T.object({ items: T.dynamicArrayOf(item) });
  return entry(
    "typed-binary",
    samples,
    (bytes) => schema.read(new T.BufferReader(bytes.buffer, LITTLE)),
    (value) => typedBuild(schema, value, "little"),
  );
}

/** The peers that work where `eval` is forbidden. */
export function interpretingPeers(samples: Samples<Records>): Entry[] {
  return [microPacked(samples), restructure(samples), typedBinary(samples)];
}

/** Every peer's entry. */
export function peers(samples: Samples<Records>): Entry[] {
  return [binaryParser(samples), protoDef(samples), ...interpretingPeers(samples)];
}
