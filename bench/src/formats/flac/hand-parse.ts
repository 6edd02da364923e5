import { BitReader } from "../hand-bits.ts";
import type { Block, Flac, Frame, Partition, Residual, StreamInfo, Subframe } from "./types.ts";
import {
  BLOCK_TYPES,
  blockSizeOf,
  channelsOf,
  crc8,
  crc16,
  depthOf,
  extraBit,
  hasReservedCode,
  MAGIC,
  orderOf,
  RATE_UNITS,
  SYNC,
} from "./wire.ts";

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

function wrong(what: string, r: BitReader): never {
  throw new Error(`${what} is wrong, before byte ${r.at >>> 3}`);
}

function blockData(type: number, content: Uint8Array): Block["data"] {
  if (type === 1 || type === 5 || type > 6) return content;
  const r = new BitReader(content);
  const little = (): number => r.uint(8) + r.uint(8) * 2 ** 8 + r.uint(8) * 2 ** 16 + r.uint(8) * 2 ** 24;
  const long = (): bigint => r.view.getBigUint64(r.take(8).byteOffset - content.byteOffset);
  const text = (size: number): string => utf8.decode(r.take(size));
  let data: Block["data"];
  if (type === 0)
    data = {
      minBlockSize: r.uint(16),
      maxBlockSize: r.uint(16),
      minFrameSize: r.uint(24),
      maxFrameSize: r.uint(24),
      sampleRate: r.uint(20),
      channels: r.uint(3) + 1,
      bitsPerSample: r.uint(5) + 1,
      totalSamples: r.uint(36),
      md5: r.take(16),
    };
  else if (type === 2) data = { id: r.take(4), content: r.take(content.length - 4) };
  else if (type === 3)
    data = Array.from({ length: content.length / 18 }, () => ({
      sample: long(),
      offset: long(),
      samples: r.uint(16),
    }));
  else if (type === 4)
    data = { vendor: text(little()), fields: Array.from({ length: little() }, () => text(little())) };
  else
    data = {
      kind: r.uint(32),
      mediaType: text(r.uint(32)),
      description: text(r.uint(32)),
      width: r.uint(32),
      height: r.uint(32),
      depth: r.uint(32),
      colors: r.uint(32),
      image: r.take(r.uint(32)),
    };
  return r.at === r.end ? data : wrong("a block's length", r);
}

function residual(r: BitReader, blockSize: number, order: number): Residual {
  const [parameterBits, partitionOrder] = [r.uint(2) + 4, r.uint(4)];
  if (parameterBits > 5 || blockSize % (1 << partitionOrder)) wrong("a residual", r);
  const partitions = new Array<Partition>(1 << partitionOrder);
  for (let i = 0; i < partitions.length; i++) {
    const [parameter, count] = [r.uint(parameterBits), (blockSize >> partitionOrder) - (i ? 0 : order)];
    if (parameter === (1 << parameterBits) - 1) {
      const escapedBits = r.uint(5);
      partitions[i] = { parameter, escapedBits, residuals: r.ints(escapedBits, count) };
    } else partitions[i] = { parameter, residuals: r.rices(parameter, count) };
  }
  return { parameterBits, partitionOrder, partitions };
}

function subframe(r: BitReader, blockSize: number, depth: number): Subframe {
  const typeCode = r.uint(7);
  const [order, hasWastedBits] = [orderOf(typeCode), r.uint(1) === 1];
  const wastedBits = hasWastedBits ? r.unary() + 1 : 0;
  const sampleBits = depth - wastedBits;
  if (typeCode > 63 || order < 0 || sampleBits < 0) wrong("a subframe", r);
  let [type, data]: [string, Subframe["data"]?] = ["lpc"];
  if (typeCode === 0) [type, data] = ["constant", { value: r.int(sampleBits) }];
  else if (typeCode === 1) [type, data] = ["verbatim", { samples: r.ints(sampleBits, blockSize) }];
  else if (typeCode < 32)
    [type, data] = ["fixed", { warmUp: r.ints(sampleBits, order), residual: residual(r, blockSize, order) }];
  else {
    const [warmUp, precision, shift] = [r.ints(sampleBits, order), r.uint(4) + 1, r.int(5)];
    data = {
      warmUp,
      precision,
      shift,
      coefficients: r.ints(precision, order),
      residual: residual(r, blockSize, order),
    };
  }
  return { typeCode, type, order, hasWastedBits, wastedBits, sampleBits, data };
}

function codedNumber(r: BitReader): number {
  const first = r.uint(8);
  const ones = Math.clz32(~(first << 24));
  if (ones === 1 || ones > 7) wrong("a frame number", r);
  let value = first & (127 >> ones);
  for (let i = 1; i < ones; i++)
    value = r.uint(2) === 2 ? value * 64 + r.uint(6) : wrong("a frame number", r);
  return value;
}

function frame(r: BitReader, info: StreamInfo): Frame {
  const start = r.at >>> 3;
  if (r.uint(15) !== SYNC) wrong("a sync code", r);
  const result = {
    variableBlockSize: r.uint(1) === 1,
    blockSizeCode: r.uint(4),
    sampleRateCode: r.uint(4),
    channelCode: r.uint(4),
    bitDepthCode: r.uint(3),
  } as Frame;
  if (r.uint(1) || hasReservedCode(result)) wrong("a frame header", r);
  const { blockSizeCode, sampleRateCode } = result;
  result.number = codedNumber(r);
  if (blockSizeCode >> 1 === 3) result.uncommonBlockSize = r.uint(blockSizeCode === 6 ? 8 : 16) + 1;
  if (sampleRateCode >= 12)
    result.uncommonSampleRate = r.uint(sampleRateCode === 12 ? 8 : 16) * RATE_UNITS[sampleRateCode - 12];
  result.headerCrc = crc8(r.bytes, start, r.at >>> 3);
  if (r.uint(8) !== result.headerCrc) wrong("a header's CRC", r);
  result.blockSize = blockSizeOf(result);
  result.bitsPerSample = depthOf(result, info);
  result.subframes = [];
  for (let i = 0; i < channelsOf(result); i++)
    result.subframes.push(subframe(r, result.blockSize, result.bitsPerSample + extraBit(result, i)));
  r.at += -r.at & 7;
  result.crc = crc16(r.bytes, start, r.at >>> 3);
  return r.uint(16) === result.crc ? result : wrong("a frame's CRC", r);
}

export function parseFlac(file: Uint8Array): Flac {
  const r = new BitReader(file);
  if (r.uint(32) !== MAGIC) wrong("the signature", r);
  const { metadata, frames }: Flac = { metadata: [], frames: [] };
  for (let last = false; !last; ) {
    last = r.uint(1) === 1;
    const [type, length] = [r.uint(7), r.uint(24)];
    metadata.push({ last, type: BLOCK_TYPES[type] ?? type, length, data: blockData(type, r.take(length)) });
  }
  if (metadata[0].type !== "streamInfo") wrong("the first block", r);
  while (r.at < r.end) frames.push(frame(r, metadata[0].data as StreamInfo));
  return { metadata, frames };
}
