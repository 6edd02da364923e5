import { Random } from "../../harness/random.ts";
import type { Samples } from "../../harness/two-way.ts";
import { buildRecords } from "./hand.ts";
import type { Records } from "./types.ts";

/** One list of `count` records. */
export function recordSamples(count = 1000): Samples<Records> {
  const random = new Random(1);
  const items = Array.from({ length: count }, () => ({
    kind: random.bits(8),
    serial: random.bits(24),
    flags: { urgent: random.bits(1), level: random.bits(3), channel: random.bits(4) },
    color: [random.bits(8), random.bits(8), random.bits(8)],
    name: random.word(3, 10),
    label: random.word(4, 16),
  }));
  return { values: [{ items }], encoded: [buildRecords({ items })] };
}
