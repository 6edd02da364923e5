// The character map: a subtable for each encoding, which equal ones share.
import {
  array,
  at,
  bytes,
  int16,
  type Output,
  origin,
  padding,
  scaled,
  spanLength,
  struct,
  switchOn,
  uint8,
  uint16,
  uint32,
  withDefault,
} from "@cp/binary";
import { searchHints } from "./binary-search.ts";

const WHOLE = { over: ["format", "data"] } as const;
const ShortHeader = struct({ length: spanLength(uint16, WHOLE), language: uint16 });
const LongHeader = struct([padding(2), { length: spanLength(uint32, WHOLE), language: uint32 }]);

const ByteEncoding = struct({ glyphIdArray: array(uint8, 256) });

const SegmentMapping = struct([
  { segCount: scaled(uint16, 1 / 2) },
  searchHints(2, (ctx) => ctx.endCode?.length),
  { endCode: array(uint16, "segCount") },
  padding(2),
  {
    startCode: array(uint16, "segCount"),
    idDelta: array(int16, "segCount"),
    idRangeOffset: array(uint16, "segCount"),
    glyphIdArray: array(uint16),
  },
]);

const TrimmedTable = struct({ firstCode: uint16, glyphIdArray: array(uint16, uint16) });

const Group = struct({ startCharCode: uint32, endCharCode: uint32, startGlyphID: uint32 });
const SegmentedCoverage = struct({ groups: array(Group, uint32) });

const Subtable = struct([
  { format: uint16 },
  switchOn(
    "format",
    {
      8: LongHeader,
      10: LongHeader,
      12: LongHeader,
      13: LongHeader,
      14: struct({ length: spanLength(uint32, WHOLE) }),
    },
    ShortHeader,
  ),
  {
    data: switchOn(
      "format",
      { 0: ByteEncoding, 4: SegmentMapping, 6: TrimmedTable, 12: SegmentedCoverage },
      bytes(),
    ),
  },
]).narrow("format");

const EncodingRecord = struct({
  platformID: uint16,
  encodingID: uint16,
  subtable: at(uint32, Subtable, { share: true }),
});

export const Cmap = origin(
  struct({ version: withDefault(uint16, 0), encodingRecords: array(EncodingRecord, uint16) }),
);

function inSegments(segments: Output<typeof SegmentMapping>, code: number): number {
  const { segCount, endCode, startCode, idDelta, idRangeOffset, glyphIdArray } = segments;
  const i = endCode.findIndex((end) => code <= end);
  if (i < 0 || code < startCode[i]) return 0;
  if (!idRangeOffset[i]) return (code + idDelta[i]) & 0xffff;
  // The offset counts bytes from its own place, in the list that comes just before the glyphs.
  const glyph = glyphIdArray[idRangeOffset[i] / 2 - (segCount - i) + (code - startCode[i])];
  return glyph ? (glyph + idDelta[i]) & 0xffff : 0;
}

/** The glyph of a character, which is 0 if it has none; `undefined` in a format that is not described. */
export function glyphOf({ format, data }: Output<typeof Subtable>, code: number): number | undefined {
  if (format === 0) return data.glyphIdArray[code] ?? 0;
  if (format === 4) return inSegments(data, code);
  if (format === 6) return data.glyphIdArray[code - data.firstCode] ?? 0;
  if (format !== 12) return undefined;
  const group = data.groups.find(({ endCharCode }) => code <= endCharCode);
  return group && code >= group.startCharCode ? group.startGlyphID + code - group.startCharCode : 0;
}
