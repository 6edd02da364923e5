// WAV: chunks in a RIFF (little-endian), RIFX (big-endian) or RF64 (64-bit sizes) container.
// Building fills in every size and pad byte.
import {
  array,
  be,
  bytes,
  type Context,
  check,
  constant,
  le,
  nullable,
  oneOf,
  optional,
  pass,
  rebuild,
  refine,
  sized,
  spanLength,
  string,
  struct,
  switchOn,
  uint8,
  uint16,
  uint32,
  uint64,
  when,
  withDefault,
} from "@cp/binary";

const EXTENSIBLE = 0xfffe;

const Format = struct([
  {
    formatTag: uint16,
    channels: uint16,
    sampleRate: uint32,
    byteRate: uint32,
    blockAlign: uint16,
    bitsPerSample: uint16,
  },
  when(
    (ctx) => ctx.formatTag === EXTENSIBLE,
    sized(uint16, struct({ validBits: uint16, channelMask: uint32, subFormat: bytes(16) })),
    struct({ extension: optional(bytes(uint16)) }),
  ),
  // Some writers leave room for a longer form.
  { unused: withDefault(bytes(), new Uint8Array()) },
]);

/** Only building can see the whole list; when parsing, every chunk may be the last. */
const isLast = (ctx: Context): boolean => !ctx.chunks || ctx.$index === ctx.chunks.length - 1;

/** The byte after data of odd size. It is `null` where a writer left it off, which only the last chunk may. */
const Pad = rebuild(nullable(uint8), (ctx) => (ctx.pad === null && isLast(ctx) ? null : (ctx.pad ?? 0)));

const Item = struct({
  id: string(4),
  size: uint32,
  data: bytes("size"),
  pad: when((ctx) => ctx.size % 2, Pad),
});

const List = struct({ type: string(4), chunks: array(Item) });

const Chunk = Item.extend({
  data: sized("size", switchOn("id", { "fmt ": Format, LIST: List }, bytes())),
}).narrow("id");

const NO_SIZE = 0xffffffff;

/** A recorder that streams cannot go back to fill in a size. This is built only where it is supplied. */
const unknownSize = refine(uint32, (size) => size === NO_SIZE);

/** Its data goes to the end. Once another chunk follows, it is built as a `Chunk`, with its real size. */
const StreamedData = struct([
  { id: constant("data"), size: unknownSize },
  check(isLast),
  { data: bytes(), pad: pass },
]);

const Riff = struct({
  size: oneOf([unknownSize, spanLength(uint32, { over: ["_form", "chunks"] })]),
  _form: constant("WAVE"),
  chunks: array(oneOf([StreamedData, Chunk])),
});

/** RF64 puts this where a 32-bit size would be, and the real one in its first chunk. */
const seeDs64 = constant(uint32, NO_SIZE);

const Ds64 = struct({
  _id: constant("ds64"),
  size: spanLength(uint32, { over: ["riffSize", "table"] }),
  riffSize: spanLength(uint64, { over: ["_form", "chunks"] }),
  dataSize: uint64,
  sampleCount: uint64,
  table: array(struct({ id: string(4), size: uint64 }), uint32),
});

const LongData = struct({
  id: constant("data"),
  size: seeDs64,
  data: bytes("ds64.dataSize"),
  pad: when((ctx) => ctx.data.length % 2, Pad),
});

const Rf64 = struct({
  size: seeDs64,
  _form: constant("WAVE"),
  ds64: Ds64,
  chunks: array(oneOf([LongData, Chunk])),
});

/** A whole file. */
export const Wav = struct([
  { magic: string(4) },
  switchOn("magic", { RIFF: le(Riff), RIFX: be(Riff), RF64: le(Rf64) }),
]).narrow("magic");
