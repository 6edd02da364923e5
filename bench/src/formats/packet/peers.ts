import { Parser } from "binary-parser";
import * as P from "micro-packed";
import * as R from "restructure";
import * as T from "typed-binary";
import { contestant } from "../../harness/measure.ts";
import { type Entry, entry, type Samples } from "../../harness/two-way.ts";
import {
  BIG,
  bitfield,
  buffers,
  compileProtoDef,
  type Packing,
  restructureBits,
  TypedBits,
  typedBuild,
} from "../peer-kit.ts";
import type { Header } from "./types.ts";

function binaryParser({ encoded }: Samples<Header>): Entry {
  const parser = new Parser()
    .bit4("version")
    .bit4("headerLength")
    .bit6("dscp")
    .bit2("ecn")
    .uint16be("totalLength")
    .uint16be("id")
    .bit3("flags")
    .bit13("fragmentOffset")
    .uint8("ttl")
    .uint8("protocol")
    .uint16be("checksum")
    .uint32be("source")
    .uint32be("destination");
  return { parse: contestant("binary-parser", encoded, (bytes) => parser.parse(bytes)) };
}

function protoDef({ values, encoded }: Samples<Header>): Entry {
  const proto = compileProtoDef([
    "container",
    [
      { anon: true, type: bitfield({ version: 4, headerLength: 4, dscp: 6, ecn: 2 }) },
      { name: "totalLength", type: "u16" },
      { name: "id", type: "u16" },
      { anon: true, type: bitfield({ flags: 3, fragmentOffset: 13 }) },
      { name: "ttl", type: "u8" },
      { name: "protocol", type: "u8" },
      { name: "checksum", type: "u16" },
      { name: "source", type: "u32" },
      { name: "destination", type: "u32" },
    ],
  ]);
  return entry(
    "ProtoDef",
    { values, encoded: buffers(encoded) },
    (buffer) => proto.read(buffer, 0, "main").value,
    (value) => proto.createPacketBuffer("main", value),
  );
}

function microPacked(samples: Samples<Header>): Entry {
  const coder = P.struct({
    version: P.bits(4),
    headerLength: P.bits(4),
    dscp: P.bits(6),
    ecn: P.bits(2),
    totalLength: P.U16BE,
    id: P.U16BE,
    flags: P.bits(3),
    fragmentOffset: P.bits(13),
    ttl: P.U8,
    protocol: P.U8,
    checksum: P.U16BE,
    source: P.U32BE,
    destination: P.U32BE,
  });
  return entry(
    "micro-packed",
    samples,
    (bytes) => coder.decode(bytes),
    (value) => coder.encode(value),
  );
}

// restructure and typed-binary cannot merge bit fields into their parent, so they keep them in two groups.

type Lead = Pick<Header, "version" | "headerLength" | "dscp" | "ecn">;
type Fragment = Pick<Header, "flags" | "fragmentOffset">;
type Grouped = Omit<Header, keyof Lead | keyof Fragment> & { lead: Lead; fragment: Fragment };

const leadPacking: Packing<Lead> = {
  unpack: (word) => ({
    version: word >> 12,
    headerLength: (word >> 8) & 15,
    dscp: (word >> 2) & 63,
    ecn: word & 3,
  }),
  pack: ({ version, headerLength, dscp, ecn }) => (version << 12) | (headerLength << 8) | (dscp << 2) | ecn,
};
const fragmentPacking: Packing<Fragment> = {
  unpack: (word) => ({ flags: word >> 13, fragmentOffset: word & 0x1fff }),
  pack: ({ flags, fragmentOffset }) => (flags << 13) | fragmentOffset,
};

function groupedEntry(
  name: string,
  { values, encoded }: Samples<Header>,
  parse: (bytes: Uint8Array) => Grouped,
  build: (value: Grouped) => Uint8Array,
): Entry {
  return {
    parse: contestant(name, encoded, parse, ({ lead, fragment, ...rest }) => ({
      ...lead,
      ...fragment,
      ...rest,
    })),
    build: contestant(name, values.map(group), build),
  };
}

function group({ version, headerLength, dscp, ecn, flags, fragmentOffset, ...rest }: Header): Grouped {
  return { lead: { version, headerLength, dscp, ecn }, fragment: { flags, fragmentOffset }, ...rest };
}

function restructure(samples: Samples<Header>): Entry {
  const type = new R.Struct<Grouped>({
    lead: restructureBits(R.uint16be, leadPacking),
    totalLength: R.uint16be,
    id: R.uint16be,
    fragment: restructureBits(R.uint16be, fragmentPacking),
    ttl: R.uint8,
    protocol: R.uint8,
    checksum: R.uint16be,
    source: R.uint32be,
    destination: R.uint32be,
  });
  return groupedEntry(
    "restructure",
    samples,
    (bytes) => type.fromBuffer(bytes),
    (value) => type.toBuffer(value),
  );
}

function typedBinary(samples: Samples<Header>): Entry {
  const schema = T.object({
    lead: new TypedBits(T.u16, leadPacking),
    totalLength: T.u16,
    id: T.u16,
    fragment: new TypedBits(T.u16, fragmentPacking),
    ttl: T.u8,
    protocol: T.u8,
    checksum: T.u16,
    source: T.u32,
    destination: T.u32,
  });
  // Making a reader costs several times what the header does, so one reader is reused.
  const window = new Uint8Array(20);
  const reader = new T.BufferReader(window.buffer, BIG);
  return groupedEntry(
    "typed-binary",
    samples,
    (bytes) => {
      window.set(bytes);
      reader.seekTo(0);
      return schema.read(reader);
    },
    (value) => typedBuild(schema, value, "big"),
  );
}

/** Every peer's entry. */
export function peers(samples: Samples<Header>): Entry[] {
  return [binaryParser, protoDef, microPacked, restructure, typedBinary].map((peer) => peer(samples));
}
