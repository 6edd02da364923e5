import { invalid, truncated } from "../hand-kit.ts";
import type { Capture, Ethernet, Ipv4, Packet, Tcp, Udp, VlanTag } from "./types.ts";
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

const NONE = new Uint8Array();
const HEX = Uint8Array.from("0123456789abcdef", (digit) => digit.charCodeAt(0));
const OCTETS = Array.from({ length: 256 }, (_, octet) => `${octet}`);
const DOTTED = OCTETS.map((octet) => `${octet}.`);

/** Reads the layers of packets. One that is cut short or malformed gives `undefined`, and keeps its bytes. */
class Layers {
  readonly view: DataView;
  readonly buffer: ArrayBufferLike;
  readonly base: number;

  constructor(
    readonly b: Uint8Array,
    readonly onBadChecksum?: (offset: number) => void,
  ) {
    this.buffer = b.buffer;
    this.base = b.byteOffset;
    this.view = new DataView(this.buffer, this.base, b.length);
  }

  /** The constructor is quicker than `subarray`. */
  bytes(at: number, end: number): Uint8Array {
    return at === end ? NONE : new Uint8Array(this.buffer, this.base + at, end - at);
  }

  mac(at: number): string {
    const { b } = this;
    // biome-ignore format: a table
    return String.fromCharCode(
      HEX[b[at] >> 4], HEX[b[at] & 15], 0x3a, HEX[b[at + 1] >> 4], HEX[b[at + 1] & 15], 0x3a,
      HEX[b[at + 2] >> 4], HEX[b[at + 2] & 15], 0x3a, HEX[b[at + 3] >> 4], HEX[b[at + 3] & 15], 0x3a,
      HEX[b[at + 4] >> 4], HEX[b[at + 4] & 15], 0x3a, HEX[b[at + 5] >> 4], HEX[b[at + 5] & 15],
    );
  }

  address(at: number): string {
    const { b } = this;
    return DOTTED[b[at]] + DOTTED[b[at + 1]] + DOTTED[b[at + 2]] + OCTETS[b[at + 3]];
  }

  udp(at: number, end: number): Udp | undefined {
    if (end - at < 8) return undefined;
    const { view } = this;
    const length = view.getUint16(at + 4);
    if (length < 8 || at + length > end) return undefined;
    return {
      sourcePort: view.getUint16(at),
      destinationPort: view.getUint16(at + 2),
      length,
      checksum: view.getUint16(at + 6),
      data: this.bytes(at + 8, at + length),
    };
  }

  tcp(at: number, end: number): Tcp | undefined {
    if (end - at < 20) return undefined;
    const { view } = this;
    const word = view.getUint16(at + 12);
    const headerLength = (word >> 12) * 4;
    if (headerLength < 20 || at + headerLength > end) return undefined;
    return {
      sourcePort: view.getUint16(at),
      destinationPort: view.getUint16(at + 2),
      sequence: view.getUint32(at + 4),
      acknowledgement: view.getUint32(at + 8),
      headerLength,
      flags: word & 0xfff,
      window: view.getUint16(at + 14),
      checksum: view.getUint16(at + 16),
      urgentPointer: view.getUint16(at + 18),
      options: this.bytes(at + 20, at + headerLength),
      data: this.bytes(at + headerLength, end),
    };
  }

  ipv4(at: number, limit: number): Ipv4 | undefined {
    const { b, view } = this;
    if (limit - at < 20 || b[at] >> 4 !== 4) return undefined;
    const headerLength = (b[at] & 15) * 4;
    const totalLength = view.getUint16(at + 2);
    const start = at + headerLength;
    const end = at + totalLength;
    if (headerLength < 20 || start > end || end > limit) return undefined;
    if (internetSum(b, at, start, 0) !== 0) this.onBadChecksum?.(at + 10);
    const fragment = view.getUint16(at + 6);
    const protocol = b[at + 9];
    let segment: Tcp | Udp | undefined;
    if ((fragment & 0x1fff) === 0) {
      if (protocol === TCP) segment = this.tcp(start, end);
      else if (protocol === UDP) {
        segment = this.udp(start, end);
        if (segment && segment.length !== end - start) return undefined;
      }
    }
    return {
      version: 4,
      headerLength,
      service: b[at + 1],
      totalLength,
      id: view.getUint16(at + 4),
      flags: fragment >> 13,
      fragmentOffset: fragment & 0x1fff,
      ttl: b[at + 8],
      protocol,
      checksum: view.getUint16(at + 10),
      source: this.address(at + 12),
      destination: this.address(at + 16),
      options: this.bytes(at + 20, start),
      payload: segment ?? this.bytes(start, end),
    };
  }

  ethernet(start: number, end: number): Ethernet | undefined {
    if (end - start < 14) return undefined;
    const { view } = this;
    const vlans: VlanTag[] = [];
    let at = start + 14;
    let etherType = view.getUint16(at - 2);
    for (; isVlan(etherType); at += 4) {
      if (at + 4 > end) return undefined;
      const tag = view.getUint16(at);
      vlans.push({
        type: etherType,
        priority: tag >> 13,
        dropEligible: (tag & 0x1000) !== 0,
        id: tag & 0xfff,
      });
      etherType = view.getUint16(at + 2);
    }
    const packet = etherType === IPV4 ? this.ipv4(at, end) : undefined;
    return {
      destination: this.mac(start),
      source: this.mac(start + 6),
      vlans,
      etherType,
      payload: packet ?? this.bytes(at, end),
      padding: packet ? this.bytes(at + view.getUint16(at + 2), end) : NONE,
    };
  }
}

export function parsePcap(b: Uint8Array, onBadChecksum?: (offset: number) => void): Capture {
  const size = b.length;
  if (size < 24) truncated(0);
  const layers = new Layers(b, onBadChecksum);
  const { view } = layers;
  const kind = MAGICS.indexOf(view.getUint32(0));
  if (kind < 0) invalid("magic");
  const little = kind >= 2;
  const link = view.getUint32(20, little);
  const packets: Packet[] = [];
  for (let at = 24; at < size; ) {
    const start = at + 16;
    if (start > size) truncated(at);
    const capturedLength = view.getUint32(at + 8, little);
    const end = start + capturedLength;
    if (end > size) truncated(start);
    let layer: Ethernet | Ipv4 | undefined;
    if (link === LINK_ETHERNET) layer = layers.ethernet(start, end);
    else if (link === LINK_IPV4) {
      layer = layers.ipv4(start, end);
      if (layer && layer.totalLength !== capturedLength) invalid("capturedLength");
    }
    packets.push({
      seconds: view.getUint32(at, little),
      fraction: view.getUint32(at + 4, little),
      capturedLength,
      originalLength: view.getUint32(at + 12, little),
      data: layer ?? layers.bytes(start, end),
    });
    at = end;
  }
  return {
    magic: MAGIC_NAMES[kind],
    versionMajor: view.getUint16(4, little),
    versionMinor: view.getUint16(6, little),
    timeZone: view.getInt32(8, little),
    accuracy: view.getUint32(12, little),
    snapLength: view.getUint32(16, little),
    linkType: link === LINK_ETHERNET ? "ethernet" : link === LINK_IPV4 ? "ipv4" : link,
    packets,
  };
}
