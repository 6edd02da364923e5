// The layers of a captured packet: Ethernet with VLAN tags, IPv4, UDP, TCP and the start of a DNS message.
// Building fills in every length. Senders leave checksums to the network card, so captures are full of wrong
// ones: a checksum that is supplied is kept, and one that is left out is computed. Delete it after an edit.
import {
  type AnyCodec,
  adapt,
  array,
  at,
  bits,
  boolean,
  bytes,
  type Codec,
  type Context,
  constant,
  fail,
  ipv4,
  lazy,
  mac,
  oneOf,
  peek,
  refine,
  repeat,
  spanLength,
  string,
  struct,
  switchOn,
  tell,
  uint,
  uint8,
  uint16,
  uint32,
  when,
  withDefault,
} from "@cp/binary";
import { type Algorithm, checksum, internet } from "@cp/checksum";

const IPV4 = 0x0800;
const none = new Uint8Array();

/** A layer that is cut short or malformed, as some are in any capture, keeps its bytes. */
export const orBytes = <Layer extends AnyCodec>(layer: Layer) => oneOf([layer, bytes()]);

/** A header's length in bytes, stored as four bits of 32-bit words. */
const words = adapt(uint(4), { decode: (count) => count * 4, encode: (size: number) => size / 4 });

const PseudoHeader = struct({ source: ipv4, destination: ipv4, protocol: uint16, length: uint16 });

/** The checksum of UDP and TCP also covers some of the IPv4 header, and the length of the segment. */
function segmentChecksum(algorithm: Algorithm<number>, lengthOf: (ctx: Context) => number) {
  const prefix = (ctx: Context): Uint8Array => {
    const { source, destination, protocol } = ctx;
    return PseudoHeader.build({ source, destination, protocol, length: lengthOf(ctx) });
  };
  return oneOf([uint16, checksum(uint16, algorithm, { over: ["sourcePort", "data"], prefix })]);
}

/** To UDP, 0 means that there is no checksum. */
const neverZero = (data: Uint8Array): number => internet(data) || 0xffff;

const Udp = struct({
  sourcePort: uint16,
  destinationPort: uint16,
  length: spanLength(uint16, { over: ["sourcePort", "data"] }),
  checksum: segmentChecksum(neverZero, (ctx) => ctx.length),
  data: bytes(),
});

const Tcp = struct([
  { sourcePort: uint16, destinationPort: uint16, sequence: uint32, acknowledgement: uint32 },
  bits({ headerLength: spanLength(words, { over: ["sourcePort", "options"] }), flags: 12 }),
  {
    window: uint16,
    checksum: segmentChecksum(internet, (ctx) => ctx.headerLength + ctx.data.length),
    urgentPointer: withDefault(uint16, 0),
    options: withDefault(bytes(), none),
    data: bytes(),
  },
]);

const headerChecksum = checksum(uint16, internet, {
  over: ["version", "options"],
  onMismatch: (error, ctx) => ctx.onBadChecksum?.(error),
});

/** A packet. A wrong header checksum is passed to the global `onBadChecksum`, if there is one. */
export const Ipv4 = struct(
  [
    bits({
      version: constant(uint(4), 4),
      headerLength: spanLength(words, { over: ["version", "options"] }),
    }),
    {
      service: withDefault(uint8, 0),
      totalLength: spanLength(uint16, { over: ["version", "payload"] }),
      id: uint16,
    },
    bits({ flags: 3, fragmentOffset: 13 }),
    {
      ttl: uint8,
      protocol: uint8,
      _verified: peek(headerChecksum),
      checksum: oneOf([uint16, headerChecksum]),
      source: ipv4,
      destination: ipv4,
      options: withDefault(bytes(), none),
      // Only the first fragment has the next layer's header.
      payload: when(
        "fragmentOffset",
        bytes(),
        switchOn("protocol", { 6: orBytes(Tcp), 17: orBytes(Udp) }, bytes()),
      ),
    },
  ],
  { order: "big" },
);

const VlanTag = struct([
  { type: oneOf([constant(uint16, 0x8100), constant(uint16, 0x88a8)]) },
  bits({ priority: 3, dropEligible: boolean, id: 12 }),
]);

/** A frame, without its frame check sequence. */
export const Ethernet = struct(
  {
    destination: mac,
    source: mac,
    vlans: repeat(VlanTag),
    etherType: uint16,
    payload: switchOn("etherType", { [IPV4]: orBytes(Ipv4) }, bytes()),
    padding: withDefault(bytes(), none),
  },
  { order: "big" },
);

/** The top two bits of a label's length are zero. */
const Label = string(uint(6));

const POINTER = 0xc000;

/** The rest of a name, at an offset from the start of the message. A loop of these ends at `limits.depth`. */
const Pointer = struct({
  _word: refine(uint16, (word) => word >= POINTER, "neither a label nor a pointer"),
  rest: at(
    (ctx) => ctx._messageStart + ctx._word - POINTER,
    lazy(() => DomainName),
  ),
});

type Part = string | { rest: string };

const joined = (parts: readonly Part[]): string =>
  parts
    .map((part) => (typeof part === "string" ? part : part.rest))
    .filter(Boolean)
    .join(".");

const Parts = struct({
  parts: repeat(oneOf([Label, Pointer]), { until: (part) => part === "" || typeof part === "object" }),
}).extend([
  when(
    ({ parts }) => parts.some((part) => typeof part === "string" && part.includes(".")),
    fail("a label holds a dot"),
  ),
  // The first length and the final zero make two more.
  when(({ parts }) => string().build(joined(parts)).length + 2 > 255, fail("a name has at most 255 bytes")),
]);

/** Pointers are followed, and a name is built in full. */
const DomainName: Codec<string, string, "binary"> = adapt(Parts, {
  decode: ({ parts }) => joined(parts),
  encode(name: string) {
    const relative = name.replace(/\.$/, "");
    return { parts: relative ? [...relative.split("."), ""] : [""] };
  },
});

/**
 * The `data` of a UDP datagram on port 53. The records after the questions keep their bytes, so their pointers
 * hold only while the questions are built to the length that they had.
 */
export const Dns = struct({
  _messageStart: tell,
  id: uint16,
  flags: uint16,
  questionCount: uint16,
  answerCount: uint16,
  authorityCount: uint16,
  additionalCount: uint16,
  questions: array(struct({ name: DomainName, type: uint16, class: uint16 }), "questionCount"),
  records: bytes(),
});
