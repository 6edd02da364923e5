// Lengths and checksums are optional because a builder works them out. A parser gives them all.

export interface Udp {
  sourcePort: number;
  destinationPort: number;
  length?: number;
  checksum?: number;
  data: Uint8Array;
}

export interface Tcp {
  sourcePort: number;
  destinationPort: number;
  sequence: number;
  acknowledgement: number;
  headerLength?: number;
  flags: number;
  window: number;
  checksum?: number;
  urgentPointer: number;
  options: Uint8Array;
  data: Uint8Array;
}

export interface Ipv4 {
  version: number;
  headerLength?: number;
  service: number;
  totalLength?: number;
  id: number;
  flags: number;
  fragmentOffset: number;
  ttl: number;
  protocol: number;
  checksum?: number;
  source: string;
  destination: string;
  options: Uint8Array;
  payload: Tcp | Udp | Uint8Array;
}

export interface VlanTag {
  type: number;
  priority: number;
  dropEligible: boolean;
  id: number;
}

export interface Ethernet {
  destination: string;
  source: string;
  vlans: VlanTag[];
  etherType: number;
  payload: Ipv4 | Uint8Array;
  padding: Uint8Array;
}

export interface Packet {
  seconds: number;
  fraction: number;
  capturedLength?: number;
  originalLength?: number;
  data: Ethernet | Ipv4 | Uint8Array;
}

export interface Capture {
  magic: string;
  versionMajor: number;
  versionMinor: number;
  timeZone: number;
  accuracy: number;
  snapLength: number;
  linkType: "ethernet" | "ipv4" | number;
  packets: Packet[];
}
