import { Random } from "../../harness/random.ts";
import type { Samples } from "../../harness/two-way.ts";
import { buildHeader } from "./hand.ts";
import type { Header } from "./types.ts";

/** 64 different IPv4 headers, so that no call repeats the one before it. */
export function headerSamples(): Samples<Header> {
  const random = new Random(3);
  const values = Array.from({ length: 64 }, () => ({
    version: 4,
    headerLength: 5,
    dscp: random.bits(6),
    ecn: random.bits(2),
    totalLength: random.int(20, 1500),
    id: random.bits(16),
    flags: random.bits(2),
    fragmentOffset: random.bits(13),
    ttl: random.bits(8),
    protocol: random.bits(8),
    checksum: random.bits(16),
    source: random.bits(32),
    destination: random.bits(32),
  }));
  const encoded = values.map(buildHeader);
  // V8 keeps a small array's bytes on its heap until `buffer` is first read. Received packets are not there.
  return { values, encoded: encoded.map((bytes) => new Uint8Array(bytes.buffer)) };
}
