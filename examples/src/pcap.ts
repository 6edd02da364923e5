// A pcap capture, as tcpdump writes it. The first four bytes give the byte order of the file's own fields;
// the packets inside are in network order either way.
import {
  array,
  bytes,
  enumOf,
  int32,
  oneOf,
  sized,
  spanLength,
  struct,
  switchOn,
  uint16,
  uint32,
  withDefault,
  withOrder,
} from "@cp/binary";
import { Ethernet, Ipv4, orBytes } from "./network.ts";

const Magic = enumOf(uint32, {
  "big, microseconds": 0xa1b2c3d4,
  "big, nanoseconds": 0xa1b23c4d,
  "little, microseconds": 0xd4c3b2a1,
  "little, nanoseconds": 0x4d3cb2a1,
});

const Packet = struct({
  seconds: uint32,
  fraction: uint32,
  capturedLength: uint32,
  originalLength: oneOf([uint32, spanLength(uint32, { over: "data" })]),
  data: sized(
    "capturedLength",
    switchOn("linkType", { ethernet: orBytes(Ethernet), ipv4: orBytes(Ipv4) }, bytes()),
  ),
});

const Capture = struct({
  versionMajor: withDefault(uint16, 2),
  versionMinor: withDefault(uint16, 4),
  timeZone: withDefault(int32, 0),
  accuracy: withDefault(uint32, 0),
  snapLength: uint32,
  linkType: enumOf(uint32, { ethernet: 1, ipv4: 228 }, { open: true }),
  packets: array(Packet),
});

/** A whole file. */
export const Pcap = struct([
  { magic: Magic },
  withOrder((ctx) => (ctx.magic.startsWith("big") ? "big" : "little"), Capture),
]);
