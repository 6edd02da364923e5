import { extname } from "node:path";
import { lines } from "@cp/str";
import { Bmp } from "../bmp.ts";
import { Caf } from "../caf.ts";
import { Flac } from "../flac.ts";
import { Midi } from "../midi.ts";
import { Mp4 } from "../mp4.ts";
import { NibArchive } from "../nib.ts";
import { Log, readLog, Sentence } from "../nmea.ts";
import { Pcap } from "../pcap.ts";
import { Png } from "../png.ts";
import { filesOf, Tar } from "../tar.ts";
import { Tiff } from "../tiff.ts";
import { TrueType } from "../truetype.ts";
import { Wav } from "../wav.ts";
import { Zip } from "../zip.ts";
import { container, count, type Format, type Reading, reader } from "./format.ts";

const BIT_FIELDS = 2 ** 20;
const MANY_FIELDS = 8 * 2 ** 20;
const FEW_FIELDS = 128 * 2 ** 20;

function readSentences(bytes: Uint8Array): Reading {
  const { sentences, errors } = readLog(bytes);
  const tally = new Map<string, number>();
  for (const { tag } of sentences) tally.set(tag, (tally.get(tag) ?? 0) + 1);
  const kinds = [...tally].map(([tag, size]) => `${size} ${tag}`).join(", ");
  const summary = count(sentences.length, "sound sentence") + (kinds && ` (${kinds})`);
  return { summary, errors, rebuild: () => Log.buildBytes(sentences) };
}

const TIFF_OR_JPEG = {
  traceable: MANY_FIELDS,
  normalizes: "Each directory is followed by its values and its image data.",
  ...container(Tiff, (file) =>
    file.format === "jpeg" ? count(file.segments.length, "segment") : count(file.ifds.length, "IFD"),
  ),
};

const FORMATS: Format[] = [
  {
    name: "TAR",
    // It starts with a name, which may look like any signature. The oldest form has none of its own, only octal fields.
    start: /^[^\0].{99}([ 0-7]{6}[ 0-7\0]{2}.{40}[ 0-7]{6}[ 0-7\0][ \0]|.{157}ustar[ \0])/s,
    extensions: [".tar"],
    traceable: MANY_FIELDS,
    normalizes: "Numbers are written as zero-padded octal where they fit, and filler as zeros.",
    ...container(Tar, (tar) => count(filesOf(tar).length, "file")),
  },
  {
    name: "PNG",
    // A transfer in text mode damages the signature, and may move the first chunk.
    start: /^(.PNG|.{10,15}IHDR)/s,
    extensions: [".png"],
    traceable: FEW_FIELDS,
    ...reader(Png, ({ chunks }) => count(chunks.length, "chunk")),
  },
  {
    name: "NIB",
    start: /^NIBArchive/,
    extensions: [".nib"],
    traceable: MANY_FIELDS,
    ...reader(
      NibArchive,
      ({ objects, values }) => `${count(objects.length, "object")}, ${count(values.length, "value")}`,
    ),
  },
  {
    name: "WAV",
    start: /^(RIFF|RIFX|RF64).{4}WAVE/s,
    extensions: [".wav"],
    traceable: FEW_FIELDS,
    ...reader(Wav, ({ magic, chunks }) => `${magic}, ${count(chunks.length, "chunk")}`),
  },
  {
    name: "BMP",
    // The size of the header tells it from text that starts with these letters.
    start: /^BM.{13}\0{3}/s,
    extensions: [".bmp"],
    traceable: FEW_FIELDS,
    ...reader(
      Bmp,
      ({ header: h }) => `${h.width} × ${Math.abs(h.height)} pixels of ${count(h.bitCount, "bit")}`,
    ),
  },
  {
    name: "CAF",
    start: /^caff\0/,
    extensions: [".caf"],
    traceable: FEW_FIELDS,
    ...reader(Caf, ({ chunks }) => count(chunks.length, "chunk")),
  },
  {
    name: "FLAC",
    start: /^fLaC[\0\x80]/,
    extensions: [".flac"],
    traceable: BIT_FIELDS,
    ...reader(
      Flac,
      ({ metadata, frames }) =>
        `${count(metadata.length, "metadata block")}, ${count(frames.length, "frame")}`,
    ),
  },
  {
    name: "MIDI",
    start: /^MThd\0/,
    extensions: [".mid", ".midi"],
    traceable: BIT_FIELDS,
    normalizes: "A delta time or length is written in its shortest form.",
    ...reader(Midi, ({ format, trackCount }) => `format ${format}, ${count(trackCount, "track")}`),
  },
  {
    name: "MP4",
    // QuickTime files may have no `ftyp`. The first box is small, unless it is the media.
    start: /^(\0.{3}(ftyp|styp|moov|moof|free|skip|wide)|.{4}mdat)/s,
    extensions: [".mp4", ".m4a", ".m4s", ".m4v", ".mov"],
    traceable: MANY_FIELDS,
    normalizes: "Reserved fields are written as zeros.",
    ...container(Mp4, ({ boxes }) => {
      const tracks = boxes
        .flatMap((box) => (box.type === "moov" ? box.data : []))
        .filter(({ type }) => type === "trak");
      return count(tracks.length, "track");
    }),
  },
  {
    name: "TIFF",
    start: /^(II[*+]\0|MM\0[*+])/,
    extensions: [".tif", ".tiff"],
    ...TIFF_OR_JPEG,
  },
  { name: "JPEG", start: /^\xff\xd8\xff.{3}/s, extensions: [".jpg", ".jpeg"], ...TIFF_OR_JPEG },
  {
    name: "TrueType",
    // There are fewer than 256 tables, and the first tag is text.
    start: /^(\0[^\0]\0\0|OTTO|true)\0[^\0].{6}[ -~]{4}/s,
    extensions: [".ttf", ".otf"],
    traceable: MANY_FIELDS,
    normalizes: "Tables are written in the order of the directory, and equal strings and subtables once.",
    ...container(TrueType, ({ tables }) => count(tables.length, "table"), {
      context: { skipChecksums: true },
    }),
  },
  {
    name: "pcap",
    start: /^(\xa1\xb2(\xc3\xd4|<M)|(\xd4\xc3|M<)\xb2\xa1)/,
    extensions: [".pcap"],
    traceable: MANY_FIELDS,
    ...reader(Pcap, ({ packets }) => count(packets.length, "packet")),
  },
  {
    name: "ZIP",
    // A program may come before the first file.
    // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the signatures
    start: /PK\x03\x04|^PK\x05\x06/,
    extensions: [".zip", ".jar"],
    traceable: MANY_FIELDS,
    normalizes: "Local headers follow the directory, offsets count any stub, and ZIP64 records are left out.",
    ...container(Zip, ({ end }) => count(end.entries.length, "file")),
  },
  {
    name: "NMEA log",
    // A sentence at the start of any line, after any byte-order mark. UTF-16 has a zero beside each character.
    start: /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\0?\$\0?(P\0?|[A-Z]\0?[A-Z\d]\0?)([A-Z\d]\0?){3,6},/m,
    extensions: [".nmea"],
    traceable: MANY_FIELDS,
    normalizes:
      "A log is written in ASCII with CRLF, with every checksum, no comments and one form of each number.",
    // Bad lines stay in the picture, marked; `read` reports them.
    codec: lines(Sentence, { ignore: /^#/, onError() {} }),
    read: readSentences,
  },
];

export const KNOWN: string = FORMATS.map(({ name }) => name).join(", ");

/** How much of a file `recognize` looks at. */
export const HEAD: number = 2 ** 16;

/** The format of a file by its first bytes, or else by its name, so that a damaged start gets a precise error. */
export function recognize(bytes: Buffer, path: string): Format | undefined {
  const head = bytes.toString("latin1", 0, HEAD);
  const extension = extname(path).toLowerCase();
  return (
    FORMATS.find(({ start }) => start.test(head)) ??
    FORMATS.find(({ extensions }) => extensions.includes(extension))
  );
}
