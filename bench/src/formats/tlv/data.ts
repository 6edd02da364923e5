import { Random } from "../../harness/random.ts";
import type { Samples } from "../../harness/two-way.ts";
import { buildLog } from "./hand.ts";
import type { Draft, Log, Reading, Status, Tlv } from "./types.ts";

/** The record with the length of its value, which here is never other than ASCII. */
export function withLength({ type, value }: Draft): Tlv {
  const length =
    typeof value === "string" ? value.length : "samples" in value ? 4 + 2 * value.samples.length : 6;
  return { type, length, value };
}

/** `drafts` are what builders get: the same logs without their lengths. */
export interface LogSamples extends Samples<Log> {
  drafts: Log<Draft>[];
}

/** One log of 1,000 records, of the three types in random order. */
export function logSamples(): LogSamples {
  const random = new Random(4);
  const channels = 4;
  const makers = [
    (): Status => ({ id: random.bits(30), level: random.bits(16) }),
    (): string => random.word(4, 16),
    (): Reading => ({
      time: random.bits(30),
      samples: Array.from({ length: channels }, () => random.int(-32768, 32767)),
    }),
  ];
  const records = Array.from({ length: 1000 }, () => {
    const type = random.int(1, 3);
    return { type, value: makers[type - 1]() };
  });
  return {
    drafts: [{ channels, records }],
    values: [{ channels, records: records.map(withLength) }],
    encoded: [buildLog({ channels, records })],
  };
}
