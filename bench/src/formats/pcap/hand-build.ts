import { fits, fitsUint32, invalid } from "../hand-kit.ts";
import { Writer } from "../hand-writer.ts";
import type { Capture, Ethernet, Ipv4, Tcp, Udp } from "./types.ts";
import {
  IPV4,
  internetSum,
  isVlan,
  LINK_ETHERNET,
  LINK_IPV4,
  MAGIC_NAMES,
  MAGICS,
  TCP,
  UDP,
} from "./wire.ts";

const out = new Writer();

function nibble(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const lower = code | 0x20;
  return lower >= 0x61 && lower <= 0x66 ? lower - 0x57 : invalid("mac");
}

function putMac(b: Uint8Array, at: number, text: string): void {
  if (typeof text !== "string" || text.length !== 17) invalid("mac");
  for (let i = 0; i < 6; i++) {
    if (i > 0 && text.charCodeAt(i * 3 - 1) !== 0x3a) invalid("mac");
    b[at + i] = (nibble(text.charCodeAt(i * 3)) << 4) | nibble(text.charCodeAt(i * 3 + 1));
  }
}

function putAddress(b: Uint8Array, at: number, text: string): void {
  if (typeof text !== "string") invalid("address");
  let dots = 0;
  let octet = -1;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === 0x2e && octet >= 0 && dots < 3) {
      b[at + dots++] = octet;
      octet = -1;
    } else {
      octet = Math.max(octet, 0) * 10 + code - 0x30;
      if (code < 0x30 || code > 0x39 || octet > 255) invalid("address");
    }
  }
  if (dots !== 3 || octet < 0) invalid("address");
  b[at + 3] = octet;
}

/** Writes the options of a header whose fixed part is 20 bytes, and gives its length in words. */
function putOptions(options: Uint8Array): number {
  out.copy(options);
  if (options.length > 40 || options.length % 4 !== 0) invalid("options");
  return 5 + options.length / 4;
}

/** The checksum of the segment that was just written, in the IPv4 packet at `packet`. */
function segmentSum(packet: number, start: number, protocol: number): number {
  const addresses = internetSum(out.bytes, packet + 12, packet + 20, 0) ^ 0xffff;
  const sum = internetSum(out.bytes, start, out.at, addresses + protocol + out.at - start);
  return sum === 0 && protocol === UDP ? 0xffff : sum;
}

function putUdp({ sourcePort, destinationPort, checksum, data }: Udp, packet: number): void {
  if (!(fits(sourcePort, 0xffff) && fits(destinationPort, 0xffff) && fits(checksum ?? 0, 0xffff)))
    invalid("udp");
  const at = out.take(8);
  out.copy(data);
  const { view } = out;
  view.setUint16(at, sourcePort);
  view.setUint16(at + 2, destinationPort);
  view.setUint16(at + 4, out.at - at);
  view.setUint16(at + 6, checksum ?? 0);
  if (checksum === undefined) view.setUint16(at + 6, segmentSum(packet, at, UDP));
}

function putTcp(segment: Tcp, packet: number): void {
  const { sourcePort, destinationPort, sequence, acknowledgement, flags, window, checksum, urgentPointer } =
    segment;
  if (
    !(
      fits(sourcePort, 0xffff) &&
      fits(destinationPort, 0xffff) &&
      fitsUint32(sequence) &&
      fitsUint32(acknowledgement) &&
      fits(flags, 0xfff) &&
      fits(window, 0xffff) &&
      fits(checksum ?? 0, 0xffff) &&
      fits(urgentPointer, 0xffff)
    )
  )
    invalid("tcp");
  const at = out.take(20);
  const words = putOptions(segment.options);
  out.copy(segment.data);
  const { view } = out;
  view.setUint16(at, sourcePort);
  view.setUint16(at + 2, destinationPort);
  view.setUint32(at + 4, sequence);
  view.setUint32(at + 8, acknowledgement);
  view.setUint16(at + 12, (words << 12) | flags);
  view.setUint16(at + 14, window);
  view.setUint16(at + 16, checksum ?? 0);
  view.setUint16(at + 18, urgentPointer);
  if (checksum === undefined) view.setUint16(at + 16, segmentSum(packet, at, TCP));
}

function putIpv4(packet: Ipv4): void {
  const { version, service, id, flags, fragmentOffset, ttl, protocol, checksum, payload } = packet;
  if (
    !(
      version === 4 &&
      fits(service, 0xff) &&
      fits(id, 0xffff) &&
      fits(flags, 7) &&
      fits(fragmentOffset, 0x1fff) &&
      fits(ttl, 0xff) &&
      fits(protocol, 0xff) &&
      fits(checksum ?? 0, 0xffff)
    )
  )
    invalid("ipv4");
  const at = out.take(20);
  putAddress(out.bytes, at + 12, packet.source);
  putAddress(out.bytes, at + 16, packet.destination);
  const words = putOptions(packet.options);
  if (payload instanceof Uint8Array) out.copy(payload);
  else if (fragmentOffset === 0 && protocol === TCP) putTcp(payload as Tcp, at);
  else if (fragmentOffset === 0 && protocol === UDP) putUdp(payload, at);
  else invalid("payload");
  if (out.at - at > 0xffff) invalid("totalLength");
  const { bytes, view } = out;
  bytes[at] = 0x40 | words;
  bytes[at + 1] = service;
  view.setUint16(at + 2, out.at - at);
  view.setUint16(at + 4, id);
  view.setUint16(at + 6, (flags << 13) | fragmentOffset);
  bytes[at + 8] = ttl;
  bytes[at + 9] = protocol;
  view.setUint16(at + 10, checksum ?? 0);
  if (checksum === undefined) view.setUint16(at + 10, internetSum(bytes, at, at + words * 4, 0));
}

function putEthernet({ destination, source, vlans, etherType, payload, padding }: Ethernet): void {
  if (!(Array.isArray(vlans) && fits(etherType, 0xffff))) invalid("ethernet");
  let at = out.take(14 + 4 * vlans.length);
  const { bytes, view } = out;
  putMac(bytes, at, destination);
  putMac(bytes, at + 6, source);
  at += 12;
  for (const { type, priority, dropEligible, id } of vlans) {
    if (!(isVlan(type) && fits(priority, 7) && typeof dropEligible === "boolean" && fits(id, 0xfff)))
      invalid("vlan");
    view.setUint16(at, type);
    view.setUint16(at + 2, (priority << 13) | (dropEligible ? 0x1000 : 0) | id);
    at += 4;
  }
  view.setUint16(at, etherType);
  if (payload instanceof Uint8Array) out.copy(payload);
  else if (etherType === IPV4) putIpv4(payload);
  else invalid("payload");
  out.copy(padding);
}

export function buildPcap(capture: Capture): Uint8Array {
  const { versionMajor, versionMinor, timeZone, accuracy, snapLength, linkType, packets } = capture;
  const kind = MAGIC_NAMES.indexOf(capture.magic);
  const link = linkType === "ethernet" ? LINK_ETHERNET : linkType === "ipv4" ? LINK_IPV4 : linkType;
  if (
    !(
      kind >= 0 &&
      fits(versionMajor, 0xffff) &&
      fits(versionMinor, 0xffff) &&
      (timeZone | 0) === timeZone &&
      fitsUint32(accuracy) &&
      fitsUint32(snapLength) &&
      fitsUint32(link) &&
      Array.isArray(packets)
    )
  )
    invalid("header");
  const little = kind >= 2;
  out.at = 24;
  out.view.setUint32(0, MAGICS[kind]);
  out.view.setUint16(4, versionMajor, little);
  out.view.setUint16(6, versionMinor, little);
  out.view.setInt32(8, timeZone, little);
  out.view.setUint32(12, accuracy, little);
  out.view.setUint32(16, snapLength, little);
  out.view.setUint32(20, link, little);
  for (const { seconds, fraction, originalLength, data } of packets) {
    if (!(fitsUint32(seconds) && fitsUint32(fraction) && fitsUint32(originalLength ?? 0))) invalid("packet");
    const at = out.take(16);
    if (data instanceof Uint8Array) out.copy(data);
    else if (link === LINK_ETHERNET) putEthernet(data as Ethernet);
    else if (link === LINK_IPV4) putIpv4(data as Ipv4);
    else invalid("data");
    const { view } = out;
    const capturedLength = out.at - at - 16;
    view.setUint32(at, seconds, little);
    view.setUint32(at + 4, fraction, little);
    view.setUint32(at + 8, capturedLength, little);
    view.setUint32(at + 12, originalLength ?? capturedLength, little);
  }
  return out.result();
}
