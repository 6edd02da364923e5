import { Random } from "../../harness/random.ts";
import type { Samples } from "../../harness/two-way.ts";
import { buildPoints } from "./hand.ts";
import type { Points } from "./types.ts";

/** One list of 1,000 points. */
export function pointSamples(): Samples<Points> {
  const random = new Random(2);
  const points = Array.from({ length: 1000 }, () => ({
    x: random.bits(16),
    y: random.bits(16),
    z: random.bits(16),
  }));
  return { values: [{ points }], encoded: [buildPoints({ points })] };
}
