import { fits, fitsUint32, invalid, truncated } from "../hand-kit.ts";
import type { Header } from "./types.ts";

export function parseHeader(b: Uint8Array): Header {
  if (b.length < 20) truncated(0);
  return {
    version: b[0] >> 4,
    headerLength: b[0] & 15,
    dscp: b[1] >> 2,
    ecn: b[1] & 3,
    totalLength: (b[2] << 8) | b[3],
    id: (b[4] << 8) | b[5],
    flags: b[6] >> 5,
    fragmentOffset: ((b[6] & 31) << 8) | b[7],
    ttl: b[8],
    protocol: b[9],
    checksum: (b[10] << 8) | b[11],
    source: ((b[12] << 24) | (b[13] << 16) | (b[14] << 8) | b[15]) >>> 0,
    destination: ((b[16] << 24) | (b[17] << 16) | (b[18] << 8) | b[19]) >>> 0,
  };
}

export function buildHeader(header: Header): Uint8Array {
  const { version, headerLength, dscp, ecn, totalLength, id, flags, fragmentOffset } = header;
  const { ttl, protocol, checksum, source, destination } = header;
  if (!(fits(version, 15) && fits(headerLength, 15) && fits(dscp, 63) && fits(ecn, 3))) invalid("header");
  if (!(fits(totalLength, 0xffff) && fits(id, 0xffff))) invalid("header");
  if (!(fits(flags, 7) && fits(fragmentOffset, 0x1fff))) invalid("header");
  if (!(fits(ttl, 0xff) && fits(protocol, 0xff) && fits(checksum, 0xffff))) invalid("header");
  if (!(fitsUint32(source) && fitsUint32(destination))) invalid("address");
  const out = new Uint8Array(20);
  out[0] = (version << 4) | headerLength;
  out[1] = (dscp << 2) | ecn;
  out[2] = totalLength >> 8;
  out[3] = totalLength;
  out[4] = id >> 8;
  out[5] = id;
  out[6] = (flags << 5) | (fragmentOffset >> 8);
  out[7] = fragmentOffset;
  out[8] = ttl;
  out[9] = protocol;
  out[10] = checksum >> 8;
  out[11] = checksum;
  out[12] = source >> 24;
  out[13] = source >> 16;
  out[14] = source >> 8;
  out[15] = source;
  out[16] = destination >> 24;
  out[17] = destination >> 16;
  out[18] = destination >> 8;
  out[19] = destination;
  return out;
}
