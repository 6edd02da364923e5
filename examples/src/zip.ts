// ZIP, after PKWARE's APPNOTE: files, a directory that points to them, and an end record that points to the directory.
// Parsing reads only the last two. Building fills in offsets, counts and lengths, and makes each local header agree with
// its entry. It writes no ZIP64, so it refuses 65,536 entries or a file of 4 GiB.
// A file's `data` is as stored, perhaps compressed; whoever changes it supplies the entry's new `size` and `crc32`.
import {
  adapt,
  array,
  at,
  bytes,
  type Codec,
  type Context,
  check,
  codePage,
  computed,
  constant,
  deferred,
  flags,
  fromEnd,
  le,
  type NumberCodec,
  type Output,
  oneOf,
  optional,
  padding,
  peek,
  pool,
  rebuild,
  refine,
  repeat,
  type State,
  sized,
  spanLength,
  string,
  struct,
  tell,
  uint16,
  uint32,
  uint64,
  when,
  withDefault,
} from "@cp/binary";

const cp437 = codePage("cp437");
const Flags = flags(uint16, { encrypted: 0x1, hasDescriptor: 0x8, utf8: 0x800 });
const size64 = adapt(uint64, { decode: Number, encode: (size: number) => BigInt(size) });

/** A name or a comment. */
function text(length: string): Codec<string, string, "binary", never> {
  return when((ctx) => ctx.flags.utf8, string(length), string(length, { encoding: cp437 }));
}

const ZIP64_FIELD = 1;
const ExtraField = struct({ id: uint16, data: bytes(uint16) });
type ExtraField = Output<typeof ExtraField>;

/** Tools that align files leave a few bytes after the last field. */
const Extra = rebuild(
  sized("extraLength", repeat(ExtraField, { partial: true }), { exact: false }),
  ({ extra = [] }) => extra.filter(({ id }: ExtraField) => id !== ZIP64_FIELD),
);

// 4.3.7 to 4.3.9: a local header, the file's data, and a data descriptor.

/** A writer that streams leaves these at 0 in the header, and gives them in the descriptor. */
const unlessStreamed = (
  value: (ctx: Context) => number,
): Codec<number, number | undefined, "binary", never> =>
  rebuild(uint32, (ctx) => (ctx.flags.hasDescriptor ? 0 : value(ctx)));

/** Nothing says how wide the sizes of a descriptor are, but only one width gives those of the directory. */
const descriptor = (width: Codec<number, number, "binary">) =>
  struct([
    {
      _signature: optional(constant("PK\x07\x08"), { build: "always" }),
      crc32: rebuild(uint32, (ctx) => ctx.$parent.$parent.crc32),
      compressedSize: rebuild(width, (ctx) => ctx.data.length),
      size: rebuild(width, (ctx) => ctx.$parent.$parent.size),
    },
    check(
      (ctx) => ctx.compressedSize === ctx.data.length && ctx.size === ctx.$parent.$parent.size,
      "the data descriptor differs from the directory",
    ),
  ]);

const LocalFile = struct([
  "PK\x03\x04",
  {
    versionNeeded: withDefault(uint16, 20),
    flags: rebuild(Flags, (ctx) => ctx.$parent.flags),
    method: rebuild(uint16, (ctx) => ctx.$parent.method),
    time: rebuild(uint16, (ctx) => ctx.$parent.time),
    date: rebuild(uint16, (ctx) => ctx.$parent.date),
    crc32: unlessStreamed((ctx) => ctx.$parent.crc32),
    compressedSize: unlessStreamed((ctx) => ctx.data.length),
    size: unlessStreamed((ctx) => ctx.$parent.size),
    nameLength: uint16,
    extraLength: uint16,
    name: rebuild(text("nameLength"), (ctx) => ctx.$parent.name),
    extra: Extra,
    data: deferred("$parent.compressedSize"),
    descriptor: when(
      (ctx) => ctx.flags.hasDescriptor,
      withDefault(oneOf([descriptor(uint32), descriptor(size64)]), {}),
    ),
  },
  check(
    ({ method, flags, data, $parent }) => method !== 0 || flags.encrypted || data.length === $parent.size,
    "a file that is not compressed must have the size that its entry gives",
  ),
]);

// 4.3.12: an entry of the central directory.

const SEE_ZIP64 = 0xffffffff;
const WIDENED = ["size", "compressedSize", "offset"] as const;
const Sizes64 = le(array(size64));

/** The fields of an entry that may have their real values in its ZIP64 field, and the extra fields if any has. */
const Narrow = struct([
  padding(16),
  { compressedSize: uint32, size: uint32, nameLength: uint16, extraLength: uint16 },
  padding(10),
  {
    offset: uint32,
    extra: when(
      (ctx) => Math.max(ctx.size, ctx.compressedSize, ctx.offset) === SEE_ZIP64,
      struct([padding("nameLength"), { fields: Extra }]),
    ),
  },
]);

/** 4.5.3: the ZIP64 field has a value for each of these that is all ones, in this order. */
function widen(narrow: Output<typeof Narrow>, name: (typeof WIDENED)[number]): number {
  const field = narrow.extra?.fields.find(({ id }) => id === ZIP64_FIELD);
  const index = WIDENED.filter((each) => narrow[each] === SEE_ZIP64).indexOf(name);
  return (field && Sizes64.parse(field.data.subarray(8 * index, 8 * index + 8))[0]) ?? SEE_ZIP64;
}

/** A field that parses to its real value, which `decode` finds, and is built as it is. */
const real = (stored: Codec<number, number, "binary">, decode: (value: number, ctx: Context) => number) =>
  adapt(stored, { decode, encode: (value: number) => value });

const wide = (name: (typeof WIDENED)[number]) =>
  real(uint32, (value, ctx) => (value === SEE_ZIP64 ? widen(ctx._narrow, name) : value));

/** The offsets of an archive that was appended to a stub do not count the stub. */
const shifted = (offset: Codec<number, number, "binary">) =>
  real(offset, (value, ctx) => value + (ctx._shift ?? 0));

const Entry = struct([
  "PK\x01\x02",
  {
    _narrow: peek(Narrow),
    versionMadeBy: withDefault(uint16, 20),
    versionNeeded: withDefault(uint16, 20),
    flags: Flags,
    method: uint16,
    time: withDefault(uint16, 0),
    date: withDefault(uint16, 0x21),
    crc32: uint32,
    compressedSize: wide("compressedSize"),
    size: wide("size"),
    nameLength: uint16,
    extraLength: uint16,
    commentLength: uint16,
    disk: rebuild(uint16, () => 0),
    internalAttributes: withDefault(uint16, 0),
    externalAttributes: withDefault(uint32, 0),
    offset: shifted(wide("offset")),
    name: text("nameLength"),
    extra: Extra,
    comment: withDefault(text("commentLength"), ""),
    // The pointer is followed only by `file.get()` or `file.load()`.
    file: deferred(0, at("offset", LocalFile, { in: "files" })),
  },
  check(
    (ctx, state) => state.building || ctx.offset + ctx.compressedSize < ctx.directoryOffset,
    "this file does not lie before the directory",
  ),
]);

// 4.3.14 to 4.3.16: the records at the end.

const End64 = struct([
  { start: tell },
  "PK\x06\x06",
  {
    recordSize: size64,
    versionMadeBy: uint16,
    versionNeeded: uint16,
    disk: uint32,
    directoryDisk: uint32,
    countOnDisk: size64,
    count: size64,
    directorySize: size64,
    directoryOffset: size64,
  },
]);

const Locator = struct(["PK\x06\x07", { disk: uint32, offset: size64, disks: uint32 }]);
const [END64_SIZE, LOCATOR_SIZE] = [End64.sizeOf(), Locator.sizeOf()];

/** The locator's offset is wrong after a stub, so the usual place is tried first. */
const Zip64 = oneOf([
  at((ctx) => ctx._start - LOCATOR_SIZE - END64_SIZE, End64),
  at("_locator.offset", End64),
]);

const StoredEnd = struct([
  "PK\x05\x06",
  {
    disk: withDefault(uint16, 0),
    directoryDisk: withDefault(uint16, 0),
    countOnDisk: uint16,
    count: uint16,
    directorySize: uint32,
    directoryOffset: uint32,
  },
]);

/** The directory ends where the end records start, whatever its offset says. */
function shiftOf({ _start, _stored, _zip64 }: Context): number {
  const { directoryOffset, directorySize } = _zip64 ?? _stored;
  return Math.max((_zip64?.start ?? _start) - directorySize - directoryOffset, 0);
}

const orZip64 = (stored: NumberCodec, name: string) =>
  real(stored, (value, ctx) => ctx._zip64?.[name] ?? value);

const End = struct([
  {
    _start: tell,
    _stored: peek(StoredEnd),
    _locator: peek(optional(at((ctx) => ctx._start - LOCATOR_SIZE, Locator))),
    _zip64: peek(when("_locator", Zip64)),
    _shift: peek(computed(shiftOf)),
  },
  StoredEnd.extend({
    disk: withDefault(orZip64(uint16, "disk"), 0),
    directoryDisk: withDefault(orZip64(uint16, "directoryDisk"), 0),
    countOnDisk: rebuild(orZip64(uint16, "countOnDisk"), (ctx: Context) => ctx.entries.length),
    count: orZip64(uint16, "count"),
    directorySize: spanLength(orZip64(uint32, "directorySize"), { over: "entries" }),
    directoryOffset: shifted(orZip64(uint32, "directoryOffset")),
    comment: withDefault(string(uint16, { encoding: cp437 }), ""),
    trailing: withDefault(bytes(), new Uint8Array()),
    entries: at("directoryOffset", array(Entry, "count"), { in: "directory" }),
  }),
]);

/** Whatever comes before the first file, such as the program of a self-extracting archive. */
function stubSize({ end, stub }: Context, { building }: State): number {
  if (building) return stub?.length ?? 0;
  const { entries, directoryOffset }: Output<typeof End> = end;
  return entries.reduce((least, { offset }) => Math.min(least, offset), directoryOffset);
}

/** A whole archive. Offsets count from the start of the file, and are built so. */
export const Zip = le(
  struct({
    end: refine(
      fromEnd(End, { within: 22 + 0xffff }),
      ({ disk }) => !disk,
      "this is part of a split archive",
    ),
    stub: when(stubSize, deferred(stubSize)),
    files: pool(),
    directory: pool(),
  }),
);
