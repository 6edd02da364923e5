import { Random } from "../../harness/random.ts";
import { buildPcap } from "./hand-build.ts";
import type { Capture, Ethernet, Ipv4, Tcp, Udp } from "./types.ts";
import { IPV4, TCP, UDP } from "./wire.ts";

const NONE = new Uint8Array();
const ARP = 0x0806;
const ICMP = 1;

function tcp(random: Random): Tcp {
  return {
    sourcePort: random.int(32768, 60999),
    destinationPort: random.pick([22, 80, 443]),
    sequence: random.bits(32),
    acknowledgement: random.bits(32),
    flags: random.pick([0x10, 0x10, 0x18, 0x02]),
    window: random.bits(16),
    urgentPointer: 0,
    options: random.bytes(random.pick([0, 12, 12, 20])),
    data: random.bytes(random.pick([0, 0, random.int(1, 300), random.int(1, 300), 1440])),
  };
}

function udp(random: Random): Udp {
  return {
    sourcePort: random.int(32768, 60999),
    destinationPort: 53,
    data: random.bytes(random.int(30, 200)),
  };
}

function ipv4(random: Random): Ipv4 {
  const protocol = random.pick([TCP, TCP, TCP, TCP, TCP, UDP, UDP, ICMP]);
  const fragmentOffset = random.int(1, 50) === 1 ? 185 : 0;
  const opaque = fragmentOffset > 0 || protocol === ICMP;
  return {
    version: 4,
    service: 0,
    id: random.bits(16),
    flags: fragmentOffset > 0 ? 0 : 2,
    fragmentOffset,
    ttl: random.pick([52, 64, 128]),
    protocol,
    source: `192.168.1.${random.int(2, 40)}`,
    destination: random.bytes(4).join("."),
    options: random.int(1, 50) === 1 ? random.bytes(4) : NONE,
    payload: opaque ? random.bytes(64) : protocol === TCP ? tcp(random) : udp(random),
  };
}

function ethernet(random: Random): Ethernet {
  const mac = (): string =>
    Array.from(random.bytes(6), (byte) => byte.toString(16).padStart(2, "0")).join(":");
  const arp = random.int(1, 20) === 1;
  return {
    destination: mac(),
    source: mac(),
    vlans:
      random.int(1, 10) === 1
        ? [{ type: 0x8100, priority: random.bits(3), dropEligible: false, id: random.bits(12) }]
        : [],
    etherType: arp ? ARP : IPV4,
    payload: arp ? random.bytes(46) : ipv4(random),
    padding: !arp && random.int(1, 10) === 1 ? new Uint8Array(6) : NONE,
  };
}

/** Three captures of office traffic, in both byte orders and with both link types. */
export function madeCaptures(): Uint8Array[] {
  const random = new Random(12);
  const capture = (magic: string, linkType: Capture["linkType"], count: number): Uint8Array =>
    buildPcap({
      magic,
      versionMajor: 2,
      versionMinor: 4,
      timeZone: 0,
      accuracy: 0,
      snapLength: 262_144,
      linkType,
      packets: Array.from({ length: count }, (_, index) => ({
        seconds: 1_700_000_000 + (index >> 4),
        fraction: random.int(0, 999_999),
        data: linkType === "ethernet" ? ethernet(random) : ipv4(random),
      })),
    });
  return [
    capture("little, microseconds", "ethernet", 200),
    capture("big, nanoseconds", "ethernet", 50),
    capture("little, microseconds", "ipv4", 20),
  ];
}
