// TrueType and OpenType fonts: a directory of tables, each with its checksum. Building lays the tables out, and fills
// in every offset, length and checksum. A table that is not described is deferred, and keeps its bytes.
import {
  adapt,
  alignTo,
  array,
  at,
  type Context,
  constant,
  deferred,
  enumOf,
  type Input,
  int16,
  int32,
  int64,
  optional,
  origin,
  padding,
  peek,
  pool,
  type State,
  scaled,
  spanLength,
  string,
  struct,
  switchOn,
  uint16,
  uint32,
  when,
} from "@cp/binary";
import { checksum } from "@cp/checksum";
import { searchHints } from "./truetype/binary-search.ts";
import { Cmap } from "./truetype/cmap.ts";
import { Name } from "./truetype/name.ts";

export { glyphOf } from "./truetype/cmap.ts";

/** The sum of 32-bit words, of which the last is filled up with zeros. */
function sum(data: Uint8Array): number {
  let total = 0;
  for (let i = 0; i < data.length; i++) total = (total + (data[i] << (24 - 8 * (i & 3)))) | 0;
  return total >>> 0;
}

/** The adjustment in `head` depends on this sum, so it is left out. */
const headSum = (head: Uint8Array): number => (sum(head) - sum(head.subarray(8, 12))) >>> 0;
const adjustment = (font: Uint8Array): number => (0xb1b0afba - sum(font)) >>> 0;

const Tag = string(4, { encoding: "latin1" });

const Head = struct({
  majorVersion: uint16,
  minorVersion: uint16,
  fontRevision: scaled(int32, 2 ** -16),
  // Like other readers, this does not insist on it: tools that change a font often leave it stale.
  checksumAdjustment: checksum(uint32, adjustment, { over: ["sfntVersion", "storage"], verify: false }),
  _magicNumber: constant(uint32, 0x5f0f3cf5),
  flags: uint16,
  unitsPerEm: uint16,
  created: int64,
  modified: int64,
  xMin: int16,
  yMin: int16,
  xMax: int16,
  yMax: int16,
  macStyle: uint16,
  lowestRecPPEM: uint16,
  fontDirectionHint: int16,
  indexToLocFormat: int16,
  glyphDataFormat: int16,
});

const Maxp = struct({ version: uint32, numGlyphs: uint16, limits: array(uint16) });

const isHead = ({ tag }: Context): boolean => tag === "head";

/** `head` says how wide the offsets of `loca` are. Either may come first, so parsing looks ahead. */
const RecordAhead = struct([
  { tag: Tag },
  padding(4),
  { table: when(isHead, at(uint32, Head), padding(4)) },
  padding(4),
]);

function locaFormat(ctx: Context, { building }: State): number | undefined {
  return (building ? ctx.tables : ctx._ahead).find(isHead)?.table.indexToLocFormat;
}

/** Where each glyph starts in `glyf`, and where the last ends. It is written as supplied. */
const Loca = switchOn(locaFormat, { 0: array(scaled(uint16, 2)), 1: array(uint32) });

const TableChecksum = switchOn(
  "tag",
  { head: checksum(uint32, headSum, { over: "table" }) },
  checksum(uint32, sum, { over: "table" }),
);

const TableRecord = struct({
  tag: Tag,
  checksum: when((ctx, state) => !state.building && ctx.skipChecksums, uint32, TableChecksum),
  offset: uint32,
  length: spanLength(uint32, { over: "table" }),
  table: at(
    "offset",
    switchOn("tag", { cmap: Cmap, head: Head, loca: Loca, maxp: Maxp, name: Name }, deferred()),
    { in: "storage", align: 4 },
  ),
}).narrow("tag");

/** Readers search it, so building sorts it by tag. */
const Directory = adapt(array(TableRecord, "numTables"), {
  decode: (tables) => tables,
  encode: (tables: readonly Input<typeof TableRecord>[]) =>
    [...tables].sort((a, b) => (a.tag < b.tag ? -1 : 1)),
});

const Font = struct([
  { sfntVersion: enumOf(Tag, { TrueType: "\0\x01\0\0", CFF: "OTTO", Apple: "true" }), numTables: uint16 },
  searchHints(16, (ctx) => ctx.tables?.length),
  { _ahead: peek(array(RecordAhead, "numTables")), tables: Directory, storage: pool() },
]);

/**
 * A whole font, whose last table may lack its padding. To verify a table is to read it, so give `parseFrom` the context
 * `{ skipChecksums: true }` to list a large one.
 */
export const TrueType = struct([origin(Font), optional(alignTo(4), { build: "always" })]);
