// A movie fragment, which describes the samples of the `mdat` after it.
import { array, bytes, type Context, int32, struct, switchOn, uint32, uint64, when } from "@cp/binary";
import { Box, boxes, FullBox, Time } from "./box.ts";

const flag =
  (mask: number) =>
  (ctx: Context): boolean =>
    (ctx.flags & mask) !== 0;

const TrackFragmentHeader = FullBox.extend({
  trackId: uint32,
  baseDataOffset: when(flag(0x01), uint64),
  sampleDescriptionIndex: when(flag(0x02), uint32),
  defaultSampleDuration: when(flag(0x08), uint32),
  defaultSampleSize: when(flag(0x10), uint32),
  defaultSampleFlags: when(flag(0x20), uint32),
});

const Sample = struct({
  sampleDuration: when(flag(0x100), uint32),
  sampleSize: when(flag(0x200), uint32),
  sampleFlags: when(flag(0x400), uint32),
  sampleCompositionTimeOffset: when(flag(0x800), int32),
});

const TrackRun = FullBox.extend({
  sampleCount: uint32,
  dataOffset: when(flag(0x01), int32),
  firstSampleFlags: when(flag(0x04), uint32),
  samples: when(flag(0xf00), array(Sample, "sampleCount")),
});

const DecodeTime = FullBox.extend({ baseMediaDecodeTime: Time });

const TrackFragmentBox = Box.extend({
  data: switchOn("type", { tfhd: TrackFragmentHeader, tfdt: DecodeTime, trun: TrackRun }, bytes()),
}).narrow("type");

const FragmentHeader = FullBox.extend({ sequenceNumber: uint32 });

export const FragmentBox = Box.extend({
  data: switchOn("type", { mfhd: FragmentHeader, traf: boxes(TrackFragmentBox) }, bytes()),
}).narrow("type");
