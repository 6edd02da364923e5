// An image file directory (IFD), with the image data and the other directories that its entries lead to.
import {
  adapt,
  array,
  at,
  bytes,
  type Codec,
  type Context,
  computed,
  constant,
  type Deferred,
  deferred,
  lazy,
  type Output,
  padding,
  peek,
  rebuild,
  refine,
  repeat,
  type State,
  struct,
  switchOn,
  tell,
  uint16,
  uint64,
  when,
} from "@cp/binary";
import { Count, FieldType, Offset, offsetSize, pointersTo, Values } from "./field.ts";

export interface Ifd {
  /** Where it was found. */
  offset?: number;
  entries: Entry[];
}

/** One of the SubIFDs, and those that are chained to it. */
export interface SubIfd extends Ifd {
  ifds: Ifd[];
}

/** A strip, a tile or a thumbnail; `null` if a sparse image leaves it out. */
export type Block = Deferred | Uint8Array | null;

export interface Entry {
  tag: number;
  type: Output<typeof FieldType>;
  count?: number;
  /** A tag that holds offsets has what they lead to. */
  value: Output<typeof Values> | Block[] | (Ifd | SubIfd | null)[];
}

/** The tags that have a meaning for the layout. */
export const Tag = {
  StripOffsets: 273,
  StripByteCounts: 279,
  FreeOffsets: 288,
  FreeByteCounts: 289,
  TileOffsets: 324,
  TileByteCounts: 325,
  SubIFDs: 330,
  JPEGInterchangeFormat: 513,
  JPEGInterchangeFormatLength: 514,
  ExifIFD: 34665,
  GPSInfo: 34853,
  InteroperabilityIFD: 40965,
} as const;

/** One entry has the offsets of blocks, and another their lengths. */
const LENGTHS_TAG = new Map<number, number>([
  [Tag.StripOffsets, Tag.StripByteCounts],
  [Tag.FreeOffsets, Tag.FreeByteCounts],
  [Tag.TileOffsets, Tag.TileByteCounts],
  [Tag.JPEGInterchangeFormat, Tag.JPEGInterchangeFormatLength],
]);
const OFFSETS_TAG = new Map([...LENGTHS_TAG].map(([offsets, lengths]) => [lengths, offsets]));

const lengthOf = (block: Block): number => block?.length ?? 0;
const withTag =
  (tag: number | undefined) =>
  (entry: Entry): boolean =>
    entry.tag === tag;

function blockLengths(ctx: Context, { building }: State): number[] | null {
  const entry = (building ? ctx.entries : ctx._ahead).find(withTag(LENGTHS_TAG.get(ctx.tag)));
  if (!entry) return null;
  return building ? ctx.value.map(lengthOf) : entry.lengths;
}

const BlockLengths = refine(
  computed(blockLengths),
  Array.isArray,
  "no entry has the lengths of these blocks",
);

/** The value to build: lengths follow from their blocks, whatever was supplied. */
function valueToBuild(ctx: Context): Output<typeof Values> {
  const blocks = OFFSETS_TAG.has(ctx.tag) && ctx.entries.find(withTag(OFFSETS_TAG.get(ctx.tag)));
  return blocks ? blocks.value.map(lengthOf) : ctx.value;
}

function countToBuild(ctx: Context): number {
  if (typeof ctx.type === "number") return ctx.count;
  return (valueToBuild(ctx)?.length ?? 0) + (ctx.type === "ASCII" ? 1 : 0);
}

const EntryCount = switchOn("version", { 42: uint16, 43: uint64 });
const EntryHead = struct({ tag: uint16, type: FieldType, count: rebuild(Count, countToBuild) });

/** Lengths come after their offsets, so parsing looks ahead for them. */
const EntryAhead = EntryHead.extend({
  lengths: when((ctx) => OFFSETS_TAG.has(ctx.tag), Values, bytes(offsetSize)),
});

const Blocks = pointersTo(deferred("_lengths[]"));
const SubIfds = pointersTo(lazy((): Codec<SubIfd, SubIfd> => struct([Directory, Chain])));
/** These are never chained, and writers leave anything in the offset of the next. */
const PrivateIfd = pointersTo(lazy((): Codec<Ifd, Ifd> => struct([Directory, padding(offsetSize)])));

const DirectoryEntry = EntryHead.extend({
  _lengths: when((ctx) => LENGTHS_TAG.has(ctx.tag), BlockLengths),
  value: switchOn(
    "tag",
    {
      [Tag.StripOffsets]: Blocks,
      [Tag.FreeOffsets]: Blocks,
      [Tag.TileOffsets]: Blocks,
      [Tag.JPEGInterchangeFormat]: Blocks,
      [Tag.SubIFDs]: SubIfds,
      [Tag.ExifIFD]: PrivateIfd,
      [Tag.GPSInfo]: PrivateIfd,
      [Tag.InteroperabilityIFD]: PrivateIfd,
    },
    rebuild(Values, valueToBuild),
  ),
});

const Directory = struct({
  offset: peek(tell),
  _ahead: peek(array(EntryAhead, EntryCount)),
  entries: adapt(array(DirectoryEntry, EntryCount), {
    decode: (entries) => entries,
    encode: (entries: readonly Entry[]) => [...entries].sort((a, b) => a.tag - b.tag),
  }),
});

const End = constant(Offset, 0n);

/** The offset of each directory follows the one before it. As a list, a chain may be of any length. */
export const Chain = struct([
  { ifds: repeat(at(Offset, Directory, { keepPosition: true, align: 2 }), { before: End }) },
  End,
]);
