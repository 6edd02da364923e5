// TAR: members of a 512-byte header and content, in the forms of v7, POSIX (ustar and pax) and GNU.
// Contents are skipped until they are asked for. Building fills in sizes, checksums and padding.
import {
  adapt,
  aligned,
  allBut,
  array,
  boolean,
  type Codec,
  char,
  check,
  constant,
  type Deferred,
  deferred,
  type Length,
  nullable,
  type Output,
  oneOf,
  padded,
  paddedString,
  padding,
  pass,
  rebuild,
  refine,
  repeat,
  sized,
  spanLength,
  string,
  struct,
  switchOn,
  when,
  withDefault,
} from "@cp/binary";
import { checksum } from "@cp/checksum";
import * as str from "@cp/str";

const BLOCK = 512;
const latin1 = { encoding: "latin1" } as const;

/** An archive does not say how its text is encoded. What is not UTF-8 is kept apart, to be built as the same bytes. */
export type Text = string | { latin1: string };

function text(length: Length, field: typeof paddedString = paddedString): Codec<Text, Text, "binary"> {
  return oneOf([field(length), struct({ latin1: field(length, latin1) })]);
}

const BLANK = 0x20;

/**
 * Octal, which writers pad with zeros or blanks, end with NUL, a blank or both, and may leave empty. Or GNU's base 256,
 * for what octal cannot hold: the top bit, then two's complement. Anything else stays text.
 */
function toNumber(field: string): number | string {
  const { length } = field;
  const first = field.charCodeAt(0);
  let i = 0;
  let value = 0;
  if (first >= 0x80) {
    value = (first & 0x3f) - (first & 0x40);
    while (++i < length) value = 256 * value + field.charCodeAt(i);
    return value;
  }
  while (i < length && field.charCodeAt(i) === BLANK) i++;
  while (i < length && (field.charCodeAt(i) & ~7) === 0x30) value = 8 * value + (field.charCodeAt(i++) & 7);
  while (i < length && field.charCodeAt(i) === BLANK) i++;
  return i === length || field.charCodeAt(i) === 0 ? value : field;
}

function toField(value: number, width: number, end: string): string {
  const octal = value.toString(8) + end;
  if (value >= 0 && octal.length <= width) return octal.padStart(width, "0");
  const [first, ...rest] = Array.from(
    { length: width },
    (_, i) => Math.floor(value / 256 ** (width - 1 - i)) & 0xff,
  );
  return String.fromCharCode(first | 0x80, ...rest);
}

const isInteger = (value: number | string): value is number => Number.isSafeInteger(value);

function numeric(width: number, end = "\0"): Codec<number, number, "binary"> {
  const field = adapt(string(width, latin1), {
    decode: toNumber,
    encode: (value: number) => toField(value, width, end),
  });
  return refine(field, isInteger, "expected an octal or base-256 integer of at most 53 bits");
}

const blankOrNumeric = (width: number): Codec<number | null, number | null | undefined, "binary"> =>
  withDefault(nullable(numeric(width), { as: new Uint8Array(width) }), null);

function sum(header: Uint8Array): number {
  let total = 0;
  for (let i = 0; i < BLOCK; i += 4) total += header[i] + header[i + 1] + header[i + 2] + header[i + 3];
  return total;
}

/** "30 mtime=1350244992.023960108\n": the length counts its own digits. */
const PaxRecord = struct([
  { length: spanLength(str.int(), { over: ["length", "_end"] }) },
  " ",
  { key: str.text({ until: "=" }) },
  "=",
  { value: text(allBut(1), string), _end: constant("\n") },
]);
type PaxRecord = Output<typeof PaxRecord>;

/** A size is built in the header, where any fits, so that no record can contradict it. */
const PaxRecords = sized(
  "size",
  rebuild(array(PaxRecord), (ctx) => ctx.records.filter(({ key }: PaxRecord) => key !== "size")),
);

/** The header's own size gives way to that of a pax header before it. */
const Size = adapt(numeric(12), {
  decode(size, ctx, state) {
    const records: PaxRecord[] | undefined =
      !state.building && ctx.$previous?.type === "x" ? ctx.$previous.records : undefined;
    return Number(records?.find(({ key }) => key === "size")?.value || size);
  },
  encode: (size: number) => size,
});

const Region = struct({ offset: blankOrNumeric(12), size: blankOrNumeric(12) });
const SparseMap = struct({ regions: array(Region, 4), isExtended: boolean, realSize: numeric(12) });
const SparseBlock = padded(BLOCK, struct({ regions: array(Region, 21), isExtended: boolean }));

const Ustar = struct({ prefix: withDefault(text(155), "") });

const Gnu = struct([
  { atime: blankOrNumeric(12), ctime: blankOrNumeric(12), volumeOffset: blankOrNumeric(12) },
  padding(5),
  { sparse: when((ctx) => ctx.type === "S", SparseMap) },
]);

const LongName = struct({ longName: sized("size", str.terminated(text(allBut(0)), "\0")) });
const Pax = struct({ records: PaxRecords });
/** Links, devices, folders and pipes have no content, whatever their size says. */
const Empty = struct({ content: withDefault(deferred(0), new Uint8Array()) });

/** A file, or what describes the next one: its long name (L), its link's (K), or pax records (x; g for all that follow). */
export const Member = struct([
  {
    name: text(100),
    mode: withDefault(numeric(8), 0o644),
    uid: withDefault(numeric(8), 0),
    gid: withDefault(numeric(8), 0),
    size: withDefault(Size, 0),
    mtime: withDefault(numeric(12), 0),
    checksum: checksum(numeric(8, "\0 "), sum, { over: ["name", "_end"], fill: BLANK }),
    type: withDefault(char, "0"),
    linkName: withDefault(text(100), ""),
    magic: withDefault(string(6, latin1), "ustar\0"),
    version: withDefault(string(2, latin1), "00"),
    userName: withDefault(text(32), ""),
    groupName: withDefault(text(32), ""),
    deviceMajor: blankOrNumeric(8),
    deviceMinor: blankOrNumeric(8),
  },
  padded(167, switchOn("magic", { "ustar\0": Ustar, "ustar ": Gnu }, pass)),
  {
    _end: pass,
    sparseBlocks: when(
      (ctx) => ctx.sparse?.isExtended,
      repeat(SparseBlock, { until: (block) => !block.isExtended }),
    ),
  },
  aligned(
    BLOCK,
    switchOn(
      "type",
      {
        L: LongName,
        K: LongName,
        x: Pax,
        g: Pax,
        1: Empty,
        2: Empty,
        3: Empty,
        4: Empty,
        5: Empty,
        6: Empty,
      },
      struct({ content: deferred("size") }),
    ),
  ),
]).narrow("type");

/** A whole archive. Its trailer should be two or more blocks of zeros, but some writers leave it off. */
export const Tar = struct([
  { members: repeat(Member, { before: new Uint8Array(BLOCK) }) },
  check(
    (ctx) => !/[LKx]/.test(ctx.members.at(-1)?.type ?? ""),
    "the last header describes a file that is missing",
  ),
  { trailer: withDefault(deferred(), new Uint8Array(2 * BLOCK)) },
]);

/** A member, with what the members before it say of it. */
export interface TarFile {
  path: string;
  linkPath: string;
  type: string;
  mode: number;
  uid: number;
  gid: number;
  mtime: number;
  pax: Readonly<Record<string, string>>;
  content: Deferred;
}

const plain = (value: Text): string => (typeof value === "string" ? value : value.latin1);

/** The files of an archive, as `tar -t` lists them. */
export function filesOf({ members }: Output<typeof Tar>): TarFile[] {
  const files: TarFile[] = [];
  let global: TarFile["pax"] = {};
  let pax = global;
  let longName = "";
  let longLink = "";
  for (const member of members) {
    if ("records" in member) {
      const records = Object.fromEntries(member.records.map(({ key, value }) => [key, plain(value)]));
      if (member.type === "g") global = { ...global, ...records };
      pax = { ...pax, ...records };
    } else if ("longName" in member) {
      if (member.type === "L") longName = plain(member.longName);
      else longLink = plain(member.longName);
    } else {
      const { type, mode, content } = member;
      const prefix = "prefix" in member && member.prefix ? `${plain(member.prefix)}/` : "";
      files.push({
        path: pax.path || longName || prefix + plain(member.name),
        linkPath: pax.linkpath || longLink || plain(member.linkName),
        type,
        mode,
        uid: Number(pax.uid || member.uid),
        gid: Number(pax.gid || member.gid),
        mtime: Number(pax.mtime || member.mtime),
        pax,
        content,
      });
      pax = global;
      longName = longLink = "";
    }
  }
  return files;
}
