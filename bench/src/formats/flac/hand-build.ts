import { BitWriter } from "../hand-bits.ts";
import { invalid } from "../hand-kit.ts";
import type {
  Application,
  Block,
  Comments,
  Flac,
  Frame,
  Picture,
  Residual,
  Samples,
  SeekPoint,
  StreamInfo,
  Subframe,
} from "./types.ts";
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

const w = new BitWriter();

function little(value: number): void {
  for (let shift = 0; shift < 32; shift += 8) w.uint(8, (value >>> shift) & 255);
}

function counted(data: Uint8Array, writeSize = (size: number): void => w.uint(32, size)): void {
  writeSize(data.length);
  w.copy(data);
}

function long(value: bigint): void {
  w.uint(32, Number(value >> 32n));
  w.uint(32, Number(value & 0xffffffffn));
}

function blockData({ type, data }: Block): void {
  if (type === "streamInfo") {
    const info = data as StreamInfo;
    w.uint(16, info.minBlockSize);
    w.uint(16, info.maxBlockSize);
    w.uint(24, info.minFrameSize);
    w.uint(24, info.maxFrameSize);
    w.uint(20, info.sampleRate);
    w.uint(3, info.channels - 1);
    w.uint(5, info.bitsPerSample - 1);
    w.uint(36, info.totalSamples);
    w.copy(info.md5.length === 16 ? info.md5 : invalid("md5"));
  } else if (type === "application") {
    const { id, content } = data as Application;
    w.copy(id.length === 4 ? id : invalid("id"));
    w.copy(content);
  } else if (type === "seekTable") {
    for (const { sample, offset, samples } of data as SeekPoint[]) {
      long(sample);
      long(offset);
      w.uint(16, samples);
    }
  } else if (type === "vorbisComment") {
    const { vendor, fields } = data as Comments;
    counted(Buffer.from(vendor), little);
    little(fields.length);
    for (const field of fields) counted(Buffer.from(field), little);
  } else if (type === "picture") {
    const { kind, mediaType, description, width, height, depth, colors, image } = data as Picture;
    w.uint(32, kind);
    counted(Buffer.from(mediaType));
    counted(Buffer.from(description));
    for (const value of [width, height, depth, colors]) w.uint(32, value);
    counted(image);
  } else w.copy(data as Uint8Array);
}

function block(each: Block, last: boolean): void {
  if (each.last !== last) invalid("last");
  w.uint(1, +last);
  w.uint(7, typeof each.type === "number" ? each.type : BLOCK_TYPES.indexOf(each.type));
  w.uint(24, 0);
  const start = w.size;
  blockData(each);
  const end = w.size;
  w.size = start - 3;
  w.uint(24, end - start);
  w.size = end;
}

function residual(
  { parameterBits, partitionOrder, partitions }: Residual,
  blockSize: number,
  order: number,
): void {
  w.uint(1, 0);
  w.uint(1, parameterBits - 4);
  w.uint(4, partitionOrder);
  if (partitions.length !== 1 << partitionOrder || blockSize % partitions.length) invalid("partitions");
  for (let i = 0; i < partitions.length; i++) {
    const { parameter, escapedBits, residuals } = partitions[i];
    const count = (blockSize >> partitionOrder) - (i ? 0 : order);
    w.uint(parameterBits, parameter);
    if (parameter === (1 << parameterBits) - 1) {
      w.uint(5, escapedBits as number);
      w.ints(escapedBits as number, count, residuals);
    } else w.rices(parameter, count, residuals);
  }
}

function subframe(
  { typeCode, hasWastedBits, wastedBits, data: given }: Subframe,
  blockSize: number,
  depth: number,
): void {
  const [order, data] = [orderOf(typeCode), given as Samples];
  const width = hasWastedBits ? depth - wastedBits : depth;
  if (typeCode > 63 || order < 0 || !(width >= 0)) invalid("subframe");
  w.uint(7, typeCode);
  w.uint(1, +hasWastedBits);
  if (hasWastedBits) w.unary(wastedBits - 1);
  if (typeCode === 0) w.int(width, data.value);
  else if (typeCode === 1) w.ints(width, blockSize, data.samples);
  else {
    w.ints(width, order, data.warmUp);
    if (typeCode >= 32) {
      w.uint(4, data.precision - 1);
      w.int(5, data.shift);
      w.ints(data.precision, order, data.coefficients);
    }
    residual(data.residual, blockSize, order);
  }
}

function codedNumber(value: number): void {
  let more = value < 128 ? 0 : 1;
  while (more && more < 6 && value >= 2 ** (5 * more + 6)) more++;
  if (more) w.uint(more + 2, (4 << more) - 2);
  else w.uint(1, 0);
  w.uint(more ? 6 - more : 7, Math.floor(value / 64 ** more));
  while (more--) w.uint(8, 128 + (Math.floor(value / 64 ** more) % 64));
}

function frame(each: Frame, info: StreamInfo): void {
  const { blockSizeCode, sampleRateCode, subframes } = each;
  if (hasReservedCode(each) || subframes.length !== channelsOf(each)) invalid("frame");
  const start = w.size;
  w.uint(15, SYNC);
  w.uint(1, +each.variableBlockSize);
  w.uint(4, blockSizeCode);
  w.uint(4, sampleRateCode);
  w.uint(4, each.channelCode);
  w.uint(3, each.bitDepthCode);
  w.uint(1, 0);
  codedNumber(each.number);
  const [blockSize, depth] = [blockSizeOf(each), depthOf(each, info)];
  if (blockSizeCode >> 1 === 3) w.uint(blockSizeCode === 6 ? 8 : 16, blockSize - 1);
  if (sampleRateCode >= 12)
    w.uint(
      sampleRateCode === 12 ? 8 : 16,
      (each.uncommonSampleRate as number) / RATE_UNITS[sampleRateCode - 12],
    );
  w.uint(8, crc8(w.bytes, start, w.size));
  for (let i = 0; i < subframes.length; i++) subframe(subframes[i], blockSize, depth + extraBit(each, i));
  w.align();
  w.uint(16, crc16(w.bytes, start, w.size));
}

export function buildFlac({ metadata, frames }: Flac): Uint8Array {
  if (metadata[0]?.type !== "streamInfo") invalid("metadata");
  w.reset();
  w.uint(32, MAGIC);
  for (const [i, each] of metadata.entries()) block(each, i === metadata.length - 1);
  for (const each of frames) frame(each, metadata[0].data as StreamInfo);
  return w.result();
}
