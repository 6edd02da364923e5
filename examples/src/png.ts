// PNG: a signature, then chunks that each carry a length and a CRC. Building fills in both.
import { deflateSync, inflateSync } from "node:zlib";
import {
  boolean,
  bytes,
  constant,
  cString,
  enumOf,
  peek,
  repeat,
  sized,
  string,
  struct,
  switchOn,
  tunnel,
  uint8,
  uint16,
  uint32,
} from "@cp/binary";
import { checksum, crc32 } from "@cp/checksum";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);

const Header = struct({
  width: uint32,
  height: uint32,
  bitDepth: uint8,
  colorType: enumOf(uint8, { gray: 0, rgb: 2, palette: 3, grayAlpha: 4, rgba: 6 }, { open: true }),
  _compression: constant(uint8, 0),
  _filter: constant(uint8, 0),
  interlaced: boolean,
});

const Density = struct({ x: uint32, y: uint32, unit: enumOf(uint8, { none: 0, metre: 1 }) });

const Time = struct({ year: uint16, month: uint8, day: uint8, hour: uint8, minute: uint8, second: uint8 });

const Text = struct({ keyword: cString(), text: string() }, { encoding: "latin1" });

// A few bytes can inflate to gigabytes, so the size is bounded.
const inflate = (data: Uint8Array): Buffer => inflateSync(data, { maxOutputLength: 2 ** 24 });

const CompressedText = struct(
  {
    keyword: cString(),
    _method: constant(uint8, 0),
    original: peek(bytes()),
    text: tunnel(bytes(), string(), {
      decode: inflate,
      // Compressors differ in their output, so text that has not changed keeps the bytes it came in.
      encode: (text, { original }) =>
        original && inflate(original).equals(text) ? original : deflateSync(text),
    }),
  },
  { encoding: "latin1" },
);

const decoded = { IHDR: Header, pHYs: Density, tIME: Time, tEXt: Text, zTXt: CompressedText };

/** One chunk. A type that is not decoded keeps its bytes. Testing `type` tells the compiler what `data` is. */
export const Chunk = struct({
  length: uint32,
  type: string(4),
  data: sized("length", switchOn("type", decoded, bytes())),
  crc: checksum(uint32, crc32, { over: ["type", "data"] }),
}).narrow("type");

/** A whole file. */
export const Png = struct({
  _signature: constant(SIGNATURE),
  chunks: repeat(Chunk, { until: (chunk) => chunk.type === "IEND" }),
});
