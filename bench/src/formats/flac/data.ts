import { Random } from "../../harness/random.ts";
import { buildFlac } from "./hand-build.ts";
import type { Frame, Partition, Subframe } from "./types.ts";

const BLOCK_SIZE = 4096;

function noise(random: Random, count: number, most: number): number[] {
  return Array.from({ length: count }, () => (random.int(0, most) - random.int(0, most)) | 0);
}

/** Mostly linear prediction, as an encoder chooses for music. */
function subframe(random: Random): Subframe {
  const typeCode = random.pick([0, 1, 10, 12, 35, 37, 39, 39, 39, 39, 39, 43]);
  const [order, partitionOrder] = [
    typeCode < 32 ? Math.max(typeCode - 8, 0) : typeCode - 31,
    random.int(0, 5),
  ];
  const partitions = Array.from({ length: 1 << partitionOrder }, (_, i): Partition => {
    const parameter = random.int(2, 9);
    const residuals = noise(random, (BLOCK_SIZE >> partitionOrder) - (i ? 0 : order), 2 << parameter);
    return random.int(0, 50) ? { parameter, residuals } : { parameter: 15, escapedBits: 12, residuals };
  });
  const data = {
    value: 0,
    samples: noise(random, typeCode === 1 ? BLOCK_SIZE : 0, 30000),
    warmUp: noise(random, order, 30000),
    precision: 12,
    shift: 10,
    coefficients: noise(random, order, 2000),
    residual: { parameterBits: 4, partitionOrder, partitions },
  };
  return { typeCode, hasWastedBits: false, wastedBits: 0, data };
}

/** One file of four seconds, in 16-bit stereo. */
export function madeRecordings(): Uint8Array[] {
  const random = new Random(22);
  const codes = { variableBlockSize: false, blockSizeCode: 12, sampleRateCode: 9, bitDepthCode: 4 };
  const frames = Array.from(
    { length: 43 },
    (_, number): Frame => ({
      ...codes,
      channelCode: random.pick([1, 8, 9, 10]),
      number,
      subframes: [subframe(random), subframe(random)],
    }),
  );
  const sizes = { minBlockSize: BLOCK_SIZE, maxBlockSize: BLOCK_SIZE, minFrameSize: 0, maxFrameSize: 0 };
  const info = {
    ...sizes,
    sampleRate: 44100,
    channels: 2,
    bitsPerSample: 16,
    totalSamples: 0,
    md5: new Uint8Array(16),
  };
  const metadata = [
    { last: false, type: "streamInfo", data: info },
    { last: false, type: "vorbisComment", data: { vendor: "made", fields: ["TITLE=Noise"] } },
    { last: true, type: "padding", data: new Uint8Array(8192) },
  ];
  return [buildFlac({ metadata, frames })];
}
