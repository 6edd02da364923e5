export interface StreamInfo {
  minBlockSize: number;
  maxBlockSize: number;
  minFrameSize: number;
  maxFrameSize: number;
  sampleRate: number;
  channels: number;
  bitsPerSample: number;
  totalSamples: number;
  md5: Uint8Array;
}

export interface SeekPoint {
  sample: bigint;
  offset: bigint;
  samples: number;
}

export interface Comments {
  vendor: string;
  fields: string[];
}

export interface Application {
  id: Uint8Array;
  content: Uint8Array;
}

export interface Picture {
  kind: number;
  mediaType: string;
  description: string;
  width: number;
  height: number;
  depth: number;
  colors: number;
  image: Uint8Array;
}

export interface Block {
  last: boolean;
  type: string | number;
  length?: number;
  data: StreamInfo | SeekPoint[] | Comments | Application | Picture | Uint8Array;
}

export interface Partition {
  parameter: number;
  escapedBits?: number;
  residuals: number[];
}

export interface Residual {
  parameterBits: number;
  partitionOrder: number;
  partitions: Partition[];
}

/** The fields of all four kinds of subframe. */
export interface Samples {
  value: number;
  samples: number[];
  warmUp: number[];
  precision: number;
  shift: number;
  coefficients: number[];
  residual: Residual;
}

export interface Subframe {
  typeCode: number;
  type?: string;
  order?: number;
  hasWastedBits: boolean;
  wastedBits: number;
  sampleBits?: number;
  data: Partial<Samples>;
}

export interface Frame {
  variableBlockSize: boolean;
  blockSizeCode: number;
  sampleRateCode: number;
  channelCode: number;
  bitDepthCode: number;
  number: number;
  uncommonBlockSize?: number;
  uncommonSampleRate?: number;
  headerCrc?: number;
  blockSize?: number;
  bitsPerSample?: number;
  subframes: Subframe[];
  crc?: number;
}

export interface Flac {
  metadata: Block[];
  frames: Frame[];
}
