// Standard MIDI Files 1.0: a header, then tracks of timed events. Building fills in the lengths and the track count.
import {
  adapt,
  array,
  bytes,
  type Context,
  computed,
  enumOf,
  fail,
  int8,
  oneOf,
  optional,
  pass,
  peek,
  rebuild,
  refine,
  scaled,
  sized,
  string,
  struct,
  switchOn,
  tuple,
  uint,
  uint8,
  uint16,
  uint24,
  uint32,
  varint,
  when,
} from "@cp/binary";

const quantity = varint({ groups: "high-first", maxBytes: 4 });
const dataByte = uint(7);
// The standard names no encoding. Latin-1 keeps every byte.
const text = string(undefined, { encoding: "latin1" });

const META_KINDS = {
  sequenceNumber: 0x00,
  text: 0x01,
  copyright: 0x02,
  trackName: 0x03,
  instrumentName: 0x04,
  lyric: 0x05,
  marker: 0x06,
  cuePoint: 0x07,
  channelPrefix: 0x20,
  endOfTrack: 0x2f,
  tempo: 0x51,
  smpteOffset: 0x54,
  timeSignature: 0x58,
  keySignature: 0x59,
  sequencerSpecific: 0x7f,
};

const metaValues = {
  text,
  copyright: text,
  trackName: text,
  instrumentName: text,
  lyric: text,
  marker: text,
  cuePoint: text,
  channelPrefix: uint8,
  endOfTrack: pass,
  // Microseconds to a quarter note.
  tempo: uint24,
  smpteOffset: struct({ hour: uint8, minute: uint8, second: uint8, frame: uint8, hundredths: uint8 }),
  timeSignature: struct({
    numerator: uint8,
    log2Denominator: uint8,
    clocksPerClick: uint8,
    notated32nds: uint8,
  }),
  keySignature: struct({ sharps: int8, mode: enumOf(uint8, { major: 0, minor: 1 }, { open: true }) }),
};

const Meta = struct({
  kind: enumOf(uint8, META_KINDS, { open: true }),
  value: sized(quantity, switchOn("kind", metaValues, bytes())),
}).narrow("kind");

const Note = struct({ key: dataByte, velocity: dataByte });

const messages = {
  noteOff: Note,
  noteOn: Note,
  keyPressure: struct({ key: dataByte, pressure: dataByte }),
  controlChange: struct({ controller: dataByte, value: dataByte }),
  programChange: struct({ program: dataByte }),
  channelPressure: struct({ pressure: dataByte }),
  // From 0 to 16383, with 8192 at rest.
  pitchBend: adapt(tuple([dataByte, dataByte]), {
    decode: ([low, high]) => high * 128 + low,
    encode: (bend: number): [number, number] => [bend % 128, Math.floor(bend / 128)],
  }),
  systemExclusive: bytes(quantity),
  escape: bytes(quantity),
  meta: Meta,
  invalid: fail("no event of a file has this status"),
};

/** By the high nibble of a channel message's status, or the whole of any other. */
const TYPES: Record<number, keyof typeof messages> = {
  8: "noteOff",
  9: "noteOn",
  10: "keyPressure",
  11: "controlChange",
  12: "programChange",
  13: "channelPressure",
  14: "pitchBend",
  240: "systemExclusive",
  247: "escape",
  255: "meta",
};

// The standard has meta and system-exclusive events cancel it, but files rely on players that keep it.
const lastStatus = (ctx: Context): number => ctx.$previous?.runningStatus ?? 0;

const Event = struct({
  delta: quantity,
  // The status byte is left out. Building does that only where the status is in fact the running one.
  running: peek(adapt(uint8, { decode: (byte) => byte < 0x80, encode: Number })),
  status: when(
    (ctx) => ctx.running && (ctx.status ?? lastStatus(ctx)) === lastStatus(ctx),
    computed(lastStatus),
    uint8,
  ),
  runningStatus: computed((ctx): number => (ctx.status < 0xf0 ? ctx.status : lastStatus(ctx))),
  type: computed(({ status }) => TYPES[status < 0xf0 ? status >> 4 : status] ?? "invalid"),
  channel: when(
    ({ status }) => status < 0xf0,
    computed(({ status }) => status & 15),
  ),
  data: switchOn("type", messages),
}).narrow("type");

/** A chunk of an unknown type keeps its bytes. */
const Chunk = struct({
  id: string(4, { encoding: "latin1" }),
  size: uint32,
  data: sized("size", switchOn("id", { MTrk: array(Event) }, bytes())),
}).narrow("id");

const Division = oneOf([
  refine(uint16, (ticksPerQuarterNote) => ticksPerQuarterNote < 0x8000),
  struct({ framesPerSecond: refine(scaled(int8, -1), (rate) => rate > 0), ticksPerFrame: uint8 }),
]);

const Header = struct({
  format: uint16,
  trackCount: rebuild(
    uint16,
    (ctx) => ctx.chunks?.filter(({ id }: { id: string }) => id === "MTrk").length ?? 0,
  ),
  division: Division,
  // A later version of the standard may add fields.
  more: optional(refine(bytes(), ({ length }) => length > 0)),
});

/** A whole file. A delta time that was padded to more bytes than it needs is built in its shortest form. */
export const Midi = struct(["MThd", sized(uint32, Header), { chunks: array(Chunk) }]);
