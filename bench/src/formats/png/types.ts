export interface Header {
  width: number;
  height: number;
  bitDepth: number;
  colorType: string | number;
  interlaced: boolean;
}

export interface Density {
  x: number;
  y: number;
  unit: string;
}

export interface Time {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
}

export interface Text {
  keyword: string;
  /** The bytes that a compressed text came in. */
  original?: Uint8Array;
  text: string;
}

/** A builder works out the length and the CRC. */
export interface Chunk {
  length?: number;
  type: string;
  data: Header | Density | Time | Text | Uint8Array;
  crc?: number;
}

export interface Image {
  chunks: Chunk[];
}
