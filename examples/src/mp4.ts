// MP4, MOV, M4A and their relatives (ISO/IEC 14496-12): a tree of boxes, whose sizes and counts building fills in.
// A box that is not described keeps its bytes. At the top level those are deferred, as the media is, so `parseFrom`
// lists a file of any size.
import {
  array,
  bytes,
  deferred,
  int16,
  int32,
  int64,
  oneOf,
  padding,
  peek,
  refine,
  scaled,
  struct,
  switchOn,
  tell,
  uint16,
  uint32,
} from "@cp/binary";
import { Box, boxes, FourCC, FullBox, RawBox, Time } from "./mp4/box.ts";
import { FragmentBox } from "./mp4/fragment.ts";
import { SampleTableBox } from "./mp4/sample-table.ts";

const Fixed16 = scaled(int16, 2 ** -8);
const Fixed32 = scaled(int32, 2 ** -16);
const Dated = FullBox.extend({ creationTime: Time, modificationTime: Time });

const DataInformationBox = Box.extend({
  data: switchOn("type", { dref: FullBox.extend({ entries: array(RawBox, uint32) }) }, bytes()),
}).narrow("type");

const MediaInformationBox = Box.extend({
  data: switchOn("type", { dinf: boxes(DataInformationBox), stbl: boxes(SampleTableBox) }, bytes()),
}).narrow("type");

const MediaHeader = Dated.extend({ timescale: uint32, duration: Time, language: uint16, quality: uint16 });

// The name is a C string in MP4, and a Pascal string in QuickTime.
const Handler = FullBox.extend({
  componentType: FourCC,
  handlerType: FourCC,
  reserved: bytes(12),
  name: bytes(),
});

const MediaBox = Box.extend({
  data: switchOn("type", { mdhd: MediaHeader, hdlr: Handler, minf: boxes(MediaInformationBox) }, bytes()),
}).narrow("type");

/** Cameras and QuickTime also put things here that are not boxes. */
const UserData = oneOf([boxes(RawBox), bytes()]);

const Edit = struct({
  segmentDuration: Time,
  mediaTime: switchOn("version", { 0: int32, 1: int64 }),
  mediaRate: Fixed32,
});

const EditBox = Box.extend({
  data: switchOn("type", { elst: FullBox.extend({ entries: array(Edit, uint32) }) }, bytes()),
}).narrow("type");

const TrackHeader = struct([
  Dated,
  { trackId: uint32 },
  padding(4),
  { duration: Time },
  padding(8),
  { layer: int16, alternateGroup: int16, volume: Fixed16 },
  padding(2),
  { matrix: array(int32, 9), width: Fixed32, height: Fixed32 },
]);

const TrackBox = Box.extend({
  data: switchOn(
    "type",
    { tkhd: TrackHeader, edts: boxes(EditBox), mdia: boxes(MediaBox), udta: UserData },
    bytes(),
  ),
}).narrow("type");

const MovieHeader = struct([
  Dated,
  { timescale: uint32, duration: Time, rate: Fixed32, volume: Fixed16 },
  padding(10),
  { matrix: array(int32, 9), preDefined: array(uint32, 6), nextTrackId: uint32 },
]);

const TrackExtends = FullBox.extend({
  trackId: uint32,
  defaultSampleDescriptionIndex: uint32,
  defaultSampleDuration: uint32,
  defaultSampleSize: uint32,
  defaultSampleFlags: uint32,
});

const MovieExtendsBox = Box.extend({ data: switchOn("type", { trex: TrackExtends }, bytes()) }).narrow(
  "type",
);

const MovieBox = Box.extend({
  data: switchOn(
    "type",
    { mvhd: MovieHeader, trak: boxes(TrackBox), mvex: boxes(MovieExtendsBox), udta: UserData },
    bytes(),
  ),
}).narrow("type");

const FileType = struct({ majorBrand: FourCC, minorVersion: uint32, compatibleBrands: array(FourCC) });

/**
 * Other boxes hold offsets into this one, and are written as supplied. So what was read at an `offset` is built only
 * there. Take the room for an edit from a `free` box, or put `moov` last; or correct the offsets, and leave this out.
 */
const Pinned = struct({
  offset: refine(
    peek(tell),
    (offset, _, state) => offset === state.tell(),
    "this box would move from its offset, which other boxes rely on",
  ),
});

const FileBox = Box.extend({
  data: switchOn(
    "type",
    {
      ftyp: FileType,
      styp: FileType,
      moov: boxes(MovieBox),
      moof: Pinned.extend({ boxes: boxes(FragmentBox) }),
      mdat: Pinned.extend({ media: deferred() }),
      mfra: boxes(RawBox),
    },
    deferred(),
  ),
}).narrow("type");

/** A whole file. */
export const Mp4 = struct({ boxes: refine(boxes(FileBox), (list) => list.length > 0, "a file needs a box") });
