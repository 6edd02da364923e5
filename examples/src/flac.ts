// FLAC (RFC 9639): metadata blocks, then frames of predicted audio. Building fills in the lengths and both CRCs.
import {
  adapt,
  array,
  between,
  bits,
  bitwise,
  boolean,
  bytes,
  type Context,
  check,
  computed,
  constant,
  enumOf,
  fail,
  int,
  le,
  pass,
  repeat,
  rice,
  scaled,
  sized,
  string,
  struct,
  switchOn,
  uint,
  uint8,
  uint16,
  uint24,
  uint32,
  uint64,
  unary,
  when,
} from "@cp/binary";
import { checksum, crc, crc8 } from "@cp/checksum";

/** A number that is stored less one. */
const fromOne = (width: number) => scaled(uint(width), 1, { offset: 1 });

const StreamInfo = bitwise(
  struct({
    minBlockSize: uint16,
    maxBlockSize: uint16,
    minFrameSize: uint24,
    maxFrameSize: uint24,
    sampleRate: uint(20),
    channels: fromOne(3),
    bitsPerSample: fromOne(5),
    totalSamples: uint(36),
    md5: bytes(16),
  }),
);

const Picture = struct({
  kind: uint32,
  mediaType: string(uint32),
  description: string(uint32),
  width: uint32,
  height: uint32,
  depth: uint32,
  colors: uint32,
  image: bytes(uint32),
});

const blocks = {
  streamInfo: StreamInfo,
  application: struct({ id: bytes(4), content: bytes() }),
  seekTable: array(struct({ sample: uint64, offset: uint64, samples: uint16 })),
  vorbisComment: le(struct({ vendor: string(uint32), fields: array(string(uint32), uint32) })),
  picture: Picture,
};

const BLOCK_TYPES = {
  streamInfo: 0,
  padding: 1,
  application: 2,
  seekTable: 3,
  vorbisComment: 4,
  cueSheet: 5,
  picture: 6,
};

/** Padding, a cue sheet and a block of an unknown type keep their bytes. */
const MetadataBlock = struct([
  bits({ last: boolean, type: enumOf(uint(7), BLOCK_TYPES, { open: true }) }),
  { length: uint24, data: sized("length", switchOn("type", blocks, bytes())) },
]).narrow("type");

/** Up to 36 bits, spread over bytes as UTF-8 spreads a character. */
const codedNumber = adapt(
  bitwise(
    struct([
      { ones: unary({ stopBit: 0 }) },
      check(({ ones }) => ones !== 1 && ones < 8, "not the start of a coded number"),
      {
        head: uint(({ ones }) => 7 - ones),
        tail: array(between(constant(uint(2), 0b10), uint(6)), ({ ones }) => ones && ones - 1),
      },
    ]),
  ),
  {
    decode: ({ head, tail }) => tail.reduce((sum, digit) => sum * 64 + digit, head),
    encode(value: number) {
      const tail: number[] = [];
      let head = value;
      for (; head >= (tail.length ? 64 >> tail.length : 128); head = Math.floor(head / 64))
        tail.unshift(head % 64);
      return { ones: tail.length && tail.length + 1, head, tail };
    },
  },
);

// Each partition has an equal share of the block, and the first leaves out the warm-up samples.
const partitionSize = (ctx: Context): number =>
  ctx.blockSize / 2 ** ctx.partitionOrder - (ctx.$index ? 0 : ctx.order);

const Partition = struct({
  parameter: uint("parameterBits"),
  // A parameter of all ones is an escape to residuals of a fixed width.
  escapedBits: when((ctx) => ctx.parameter === 2 ** ctx.parameterBits - 1, uint(5)),
  residuals: when(
    (ctx) => ctx.escapedBits === undefined,
    array(rice("parameter", { signed: "zigzag" }), partitionSize),
    array(int("escapedBits"), partitionSize),
  ),
});

const Residual = struct([
  constant(uint(1), 0),
  {
    parameterBits: scaled(uint(1), 1, { offset: 4 }),
    partitionOrder: uint(4),
    partitions: array(Partition, (ctx) => 2 ** ctx.partitionOrder),
  },
]);

const sample = int("sampleBits");

const subframes = {
  constant: struct({ value: sample }),
  verbatim: struct({ samples: array(sample, (ctx) => ctx.blockSize) }),
  fixed: struct({ warmUp: array(sample, "order"), residual: Residual }),
  lpc: struct({
    warmUp: array(sample, "order"),
    precision: fromOne(4),
    shift: int(5),
    coefficients: array(int("precision"), "order"),
    residual: Residual,
  }),
  reserved: fail("this subframe type is reserved"),
};

function subframeType(code: number): keyof typeof subframes {
  if (code < 2) return code ? "verbatim" : "constant";
  return code >= 32 ? "lpc" : code >= 8 && code <= 12 ? "fixed" : "reserved";
}

/** For the channel codes of left-side, side-right and mid-side stereo: the difference channel, which has one more bit. */
const SIDE_CHANNEL: Record<number, number> = { 8: 1, 9: 0, 10: 1 };

const Subframe = struct([
  constant(uint(1), 0),
  {
    typeCode: uint(6),
    type: computed((ctx) => subframeType(ctx.typeCode)),
    order: computed(({ typeCode }): number => (typeCode >= 32 ? typeCode - 31 : Math.max(typeCode - 8, 0))),
    hasWastedBits: boolean,
    wastedBits: when("hasWastedBits", scaled(unary(), 1, { offset: 1 }), computed(0)),
    sampleBits: computed(
      (ctx) => ctx.bitsPerSample + Number(SIDE_CHANNEL[ctx.channelCode] === ctx.$index) - ctx.wastedBits,
    ),
    data: switchOn("type", subframes),
  },
]).narrow("type");

function blockSizeOf({ blockSizeCode: code, uncommonBlockSize }: Context): number {
  return uncommonBlockSize ?? (code === 1 ? 192 : code < 6 ? 144 << code : 1 << code);
}

/** By the bit depth code. Code 0 refers to the stream info, and 3 is reserved. */
const BIT_DEPTHS = [undefined, 8, 12, undefined, 16, 20, 24, 32];

const crc16 = crc({ width: 16, poly: 0x8005, init: 0, refin: false, refout: false, xorout: 0 });

const Frame = struct([
  bits({
    _sync: constant(uint(15), 0b111_1111_1111_1100),
    variableBlockSize: boolean,
    blockSizeCode: 4,
    sampleRateCode: 4,
    channelCode: 4,
    bitDepthCode: 3,
    _reserved: constant(uint(1), 0),
  }),
  check(
    (ctx) =>
      ctx.blockSizeCode > 0 && ctx.sampleRateCode < 15 && ctx.channelCode < 11 && ctx.bitDepthCode !== 3,
    "the frame header has a reserved code",
  ),
  {
    // That of the frame, or with a variable block size, that of its first sample.
    number: codedNumber,
    uncommonBlockSize: switchOn("blockSizeCode", { 6: fromOne(8), 7: fromOne(16) }, pass),
    uncommonSampleRate: switchOn(
      "sampleRateCode",
      { 12: scaled(uint8, 1000), 13: uint16, 14: scaled(uint16, 10) },
      pass,
    ),
    headerCrc: checksum(uint8, crc8),
    blockSize: computed(blockSizeOf),
    bitsPerSample: computed(
      (ctx): number => BIT_DEPTHS[ctx.bitDepthCode] ?? ctx.metadata[0].data.bitsPerSample,
    ),
    subframes: bitwise(array(Subframe, ({ channelCode }) => (channelCode < 8 ? channelCode + 1 : 2))),
    crc: checksum(uint16, crc16),
  },
]);

/** A whole file. Subframes hold what is stored, which is the residual of a prediction: they are not decoded to sound. */
export const Flac = struct([
  "fLaC",
  { metadata: repeat(MetadataBlock, { until: (block) => block.last }) },
  check((ctx) => ctx.metadata[0].type === "streamInfo", "the first block must be the stream info"),
  { frames: array(Frame) },
]);
