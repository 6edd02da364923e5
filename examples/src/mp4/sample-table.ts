// The tables that say when each sample of a track is played, and where it is. The long ones are typed arrays.
import {
  array,
  bitwise,
  bytes,
  int32,
  padding,
  struct,
  switchOn,
  typedArray,
  uint,
  uint8,
  uint16,
  uint32,
  uint64,
  when,
} from "@cp/binary";
import { Box, FullBox, RawBox } from "./box.ts";

/** The type of an entry names the codec, such as `avc1`. */
const SampleDescription = FullBox.extend({ entries: array(RawBox, uint32) });

const TimeToSample = FullBox.extend({
  entries: array(struct({ sampleCount: uint32, sampleDelta: uint32 }), uint32),
});

// Version 0 calls the offset unsigned, but writers put negative ones in both.
const CompositionOffset = FullBox.extend({
  entries: array(struct({ sampleCount: uint32, sampleOffset: int32 }), uint32),
});

const SyncSample = FullBox.extend({ sampleNumbers: typedArray(uint32, uint32) });

const SampleToChunk = FullBox.extend({
  entries: array(
    struct({ firstChunk: uint32, samplesPerChunk: uint32, sampleDescriptionIndex: uint32 }),
    uint32,
  ),
});

const SampleSize = FullBox.extend({ sampleSize: uint32, sampleCount: uint32 }).extend({
  entrySizes: when((ctx) => ctx.sampleSize === 0, typedArray(uint32, "sampleCount")),
});

const CompactSampleSize = struct([
  FullBox,
  padding(3),
  {
    fieldSize: uint8,
    entrySizes: switchOn("fieldSize", {
      4: bitwise(array(uint(4), uint32)),
      8: array(uint8, uint32),
      16: array(uint16, uint32),
    }),
  },
]);

const ChunkOffset = FullBox.extend({ chunkOffsets: typedArray(uint32, uint32) });
const ChunkLargeOffset = FullBox.extend({ chunkOffsets: typedArray(uint64, uint32) });

export const SampleTableBox = Box.extend({
  data: switchOn(
    "type",
    {
      stsd: SampleDescription,
      stts: TimeToSample,
      ctts: CompositionOffset,
      stss: SyncSample,
      stsc: SampleToChunk,
      stsz: SampleSize,
      stz2: CompactSampleSize,
      stco: ChunkOffset,
      co64: ChunkLargeOffset,
    },
    bytes(),
  ),
}).narrow("type");
