import { array, bitwise, int, struct, uint } from "@cp/binary";
import { Random } from "../../harness/random.ts";
import { entry, HAND, type Lineup, OURS } from "../../harness/two-way.ts";
import { BitReader, BitWriter } from "../hand-bits.ts";

interface Recording {
  width: number;
  count: number;
  values: number[];
}

const Recording = bitwise(struct({ width: uint(5), count: uint(23), values: array(int("width"), "count") }));

function parseSamples(bytes: Uint8Array): Recording {
  const reader = new BitReader(bytes);
  const [width, count] = [reader.uint(5), reader.uint(23)];
  return { width, count, values: reader.ints(width, count) };
}

const writer = new BitWriter();

function buildSamples({ width, values }: Omit<Recording, "count">): Uint8Array {
  writer.reset();
  writer.uint(5, width);
  writer.uint(23, values.length);
  writer.ints(width, values.length, values);
  return writer.result();
}

/** One recording of `count` samples of 12 bits. */
export function lineup(count: number): Lineup {
  const random = new Random(21);
  const recording = {
    width: 12,
    count,
    values: Array.from({ length: count }, () => random.int(-2048, 2047) | 0),
  };
  const samples = { values: [recording], encoded: [buildSamples(recording)] };
  return {
    entries: [
      entry(
        OURS,
        samples,
        (bytes) => Recording.parse(bytes),
        (value) => Recording.build(value),
      ),
      entry(HAND, samples, parseSamples, buildSamples),
    ],
    samples,
  };
}
