// Each peer verifies the length when it parses and derives it when it builds.
// typed-binary is absent: its schemas cannot see a parent's field.

import { Parser } from "binary-parser";
import * as P from "micro-packed";
import * as R from "restructure";
import { contestant } from "../../harness/measure.ts";
import type { Entry } from "../../harness/two-way.ts";
import { buffers, compileProtoDef, container, type ProtoDefTypes } from "../peer-kit.ts";
import { type LogSamples, withLength } from "./data.ts";
import type { Draft, Log, Reading } from "./types.ts";

function mapRecords<From, To>({ channels, records }: Log<From>, map: (record: From) => To): Log<To> {
  return { channels, records: records.map(map) };
}

function binaryParser({ encoded }: LogSamples): Entry {
  const status = new Parser().uint32be("id").uint16be("level");
  // Its callbacks get the root object, which is much cheaper than `useContextVars`.
  const reading = new Parser()
    .uint32be("time")
    .array("samples", { type: "int16be", length: (log: Log) => log.channels });
  function fitsReading(this: Log, length: number | string): boolean {
    return length === 4 + 2 * this.channels;
  }
  const record = new Parser().uint8("type").choice({
    tag: "type",
    choices: {
      1: new Parser().uint16be("length", { assert: 6 }).nest("value", { type: status }),
      2: new Parser().uint16be("length").string("value", { length: "length" }),
      3: new Parser().uint16be("length", { assert: fitsReading }).nest("value", { type: reading }),
    },
  });
  const parser = new Parser()
    .uint8("channels")
    .uint32be("count")
    .array("records", { type: record, length: "count" });
  return {
    parse: contestant(
      "binary-parser",
      encoded,
      (bytes): Log => parser.parse(bytes),
      ({ channels, records }) => ({ channels, records }),
    ),
  };
}

interface CodeWriter {
  wrapCode(code: string): string;
  callType(...args: unknown[]): string;
}

function generated(body: (compiler: CodeWriter, inner: unknown) => string): [string, unknown] {
  return [
    "parametrizable",
    (compiler: CodeWriter, inner: unknown) => compiler.wrapCode(body(compiler, inner)),
  ];
}

/** A value behind its 16-bit length, compiled in line like ProtoDef's own types. */
const protoDefSized: ProtoDefTypes = {
  Read: {
    sized: generated(
      (compiler, inner) => `
        const byteLength = ${compiler.callType("u16")}.value
        const inner = ${compiler.callType(inner, "offset + 2")}
        if (inner.size !== byteLength) throw new Error("wrong length")
        return { value: inner.value, size: byteLength + 2 }`,
    ),
  },
  Write: {
    sized: generated(
      (compiler, inner) => `
        const end = ${compiler.callType("value", inner, "offset + 2")}
        buffer.writeUInt16BE(end - offset - 2, offset)
        return end`,
    ),
  },
  SizeOf: { sized: generated((compiler, inner) => `return 2 + ${compiler.callType("value", inner)}`) },
};

function protoDef({ drafts, encoded }: LogSamples): Entry {
  const fields = {
    1: ["sized", container({ id: "u32", level: "u16" })],
    2: ["pstring", { countType: "u16" }],
    3: ["sized", container({ time: "u32", samples: ["array", { count: "channels", type: "i16" }] })],
  };
  const record = container({ type: "u8", value: ["switch", { compareTo: "type", fields }] });
  const proto = compileProtoDef<Log<Draft>>(
    container({ channels: "u8", records: ["array", { countType: "u32", type: record }] }),
    protoDefSized,
  );
  return {
    parse: contestant(
      "ProtoDef",
      buffers(encoded),
      (buffer) => proto.read(buffer, 0, "main").value,
      (log) => mapRecords(log, withLength),
    ),
    build: contestant("ProtoDef", drafts, (log) => proto.createPacketBuffer("main", log)),
  };
}

/** Its own `prefix` starts a new reader, which is slower and hides the parent's fields. */
function packedSized<T>(inner: P.CoderType<T>, sizeOf: (value: T) => number): P.CoderType<T> {
  return P.wrap({
    decodeStream: (reader) => {
      const end = P.U16BE.decodeStream(reader) + reader.pos;
      const value = inner.decodeStream(reader);
      if (reader.pos !== end) throw reader.err("wrong length");
      return value;
    },
    encodeStream: (writer, value) => {
      P.U16BE.encodeStream(writer, sizeOf(value));
      inner.encodeStream(writer, value);
    },
  });
}

function microPacked({ drafts, encoded }: LogSamples): Entry {
  const reading: P.CoderType<Reading> = P.struct({
    time: P.U32BE,
    samples: P.array("../../channels", P.I16BE),
  });
  const record = P.tag(P.U8, {
    1: packedSized(P.struct({ id: P.U32BE, level: P.U16BE }), () => 6),
    2: P.string(P.U16BE),
    3: packedSized(reading, ({ samples }) => 4 + 2 * samples.length),
  }) as P.CoderType<{ TAG: number; data: Draft["value"] }>;
  const coder = P.struct({ channels: P.U8, records: P.array(P.U32BE, record) });
  return {
    parse: contestant(
      "micro-packed",
      encoded,
      (bytes) => coder.decode(bytes),
      (log) => mapRecords(log, ({ TAG, data }) => withLength({ type: TAG, value: data })),
    ),
    build: contestant(
      "micro-packed",
      drafts.map((log) => mapRecords(log, ({ type, value }) => ({ TAG: type, data: value }))),
      (log) => coder.encode(log),
    ),
  };
}

function restructureSized(inner: R.Type): R.Type {
  return {
    decode: (stream, parent) => {
      const end = R.uint16be.decode(stream) + stream.pos;
      const value = inner.decode(stream, parent);
      if (stream.pos !== end) throw new Error("wrong length");
      return value;
    },
    encode: (stream, value, parent) => {
      R.uint16be.encode(stream, inner.size(value, parent));
      inner.encode(stream, value, parent);
    },
    size: (value, parent) => 2 + inner.size(value, parent),
  };
}

function restructure({ drafts, encoded }: LogSamples): Entry {
  const channels = (reading: { parent: { parent: { parent: Log } } }): number =>
    reading.parent.parent.parent.channels;
  const record = new R.VersionedStruct(R.uint8, {
    1: { value: restructureSized(new R.Struct({ id: R.uint32be, level: R.uint16be })) },
    2: { value: new R.String(R.uint16be, "utf8") },
    3: {
      value: restructureSized(new R.Struct({ time: R.uint32be, samples: new R.Array(R.int16be, channels) })),
    },
  });
  const log = new R.Struct<Log<{ version: number; value: Draft["value"] }>>({
    channels: R.uint8,
    records: new R.Array(record, R.uint32be),
  });
  return {
    parse: contestant(
      "restructure",
      encoded,
      (bytes) => log.fromBuffer(bytes),
      (parsed) => mapRecords(parsed, ({ version, value }) => withLength({ type: version, value })),
    ),
    build: contestant(
      "restructure",
      drafts.map((draft) => mapRecords(draft, ({ type, value }) => ({ version: type, value }))),
      (value) => log.toBuffer(value),
    ),
  };
}

/** Every peer's entry. */
export function peers(samples: LogSamples): Entry[] {
  return [binaryParser, protoDef, microPacked, restructure].map((peer) => peer(samples));
}
