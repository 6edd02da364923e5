// AIS (ITU-R M.1371): ships' reports as bits, six to a character, in NMEA sentences: `!AIVDM,1,1,,A,13aD…,0*29`.
import {
  adapt,
  array,
  bitwise,
  boolean,
  constant,
  enumOf,
  int,
  type NumberCodec,
  nullable,
  type Output,
  optional,
  refine,
  scaled,
  struct,
  switchOn,
  tunnel,
  uint,
  uint8,
  withDefault,
} from "@cp/binary";
import { checksum, xor8 } from "@cp/checksum";
import * as str from "@cp/str";

/** A raw value in steps of `unit`, or `null` for the one that means "not available". */
const measure = (raw: NumberCodec, notAvailable: number, unit = 1) =>
  nullable(scaled(raw, unit), { as: constant(raw, notAvailable) });

const spare = (width: number) => withDefault(uint(width), 0);

const ALPHABET = "@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_ !\"#$%&'()*+,-./0123456789:;<=>?";

/** Six-bit characters, filled up with "@". Some senders fill with blanks, which are kept. */
const text = (length: number) =>
  adapt(array(uint(6), length), {
    decode: (codes) =>
      codes
        .map((code) => ALPHABET[code])
        .join("")
        .replace(/@+$/, ""),
    encode: (value: string) => Array.from(value.padEnd(length, "@"), (char) => ALPHABET.indexOf(char)),
  });

const DEGREE = 600_000;

const position = {
  accurate: boolean,
  longitude: measure(int(28), 181 * DEGREE, 1 / DEGREE),
  latitude: measure(int(27), 91 * DEGREE, 1 / DEGREE),
};

/** In knots and degrees. */
const motion = {
  speed: measure(uint(10), 1023, 0.1),
  ...position,
  course: measure(uint(12), 3600, 0.1),
  heading: measure(uint(9), 511),
  // 61 to 63 tell of the positioning system's state.
  second: measure(uint(6), 60),
};

const dayAndTime = {
  month: measure(uint(4), 0),
  day: measure(uint(5), 0),
  hour: measure(uint(5), 24),
  minute: measure(uint(6), 60),
};

/** In metres from the antenna. */
const dimensions = { toBow: uint(9), toStern: uint(9), toPort: uint(6), toStarboard: uint(6) };

const PositionReport = struct({
  status: uint(4),
  // 4.733 times the root of the rate in degrees a minute, to the right if positive.
  turn: measure(int(8), -128),
  ...motion,
  maneuver: uint(2),
  spare: spare(3),
  raim: boolean,
  radio: uint(19),
});

const BaseStationReport = struct({
  year: measure(uint(14), 0),
  ...dayAndTime,
  second: measure(uint(6), 60),
  ...position,
  fixType: uint(4),
  spare: spare(10),
  raim: boolean,
  radio: uint(19),
});

const Voyage = struct({
  version: uint(2),
  imo: measure(uint(30), 0),
  callSign: text(7),
  name: text(20),
  shipType: uint8,
  ...dimensions,
  fixType: uint(4),
  eta: struct(dayAndTime),
  draught: measure(uint8, 0, 0.1),
  destination: text(20),
  noTerminal: boolean,
  spare: spare(1),
});

const ClassBReport = struct({
  reserved: spare(8),
  ...motion,
  regional: spare(2),
  carrierSense: boolean,
  display: boolean,
  dsc: boolean,
  wholeBand: boolean,
  message22: boolean,
  assigned: boolean,
  raim: boolean,
  radio: uint(20),
});

const StaticData = struct([
  { part: enumOf(uint(2), { A: 0, B: 1 }) },
  switchOn("part", {
    // Many senders fill it up to the length of part B.
    A: struct({ name: text(20), spare: optional(uint8) }),
    B: struct({
      shipType: uint8,
      vendor: text(3),
      model: uint(4),
      serial: uint(20),
      callSign: text(7),
      ...dimensions,
      spare: spare(6),
    }),
  }),
]).narrow("part");

const reports = {
  1: PositionReport,
  2: PositionReport,
  3: PositionReport,
  4: BaseStationReport,
  5: Voyage,
  18: ClassBReport,
  24: StaticData,
};

const Report = struct({
  // No part of the message: the value of the bits that fill up the last character, which not every sender clears.
  fill: withDefault(uint8, 0),
  type: uint(6),
  repeat: uint(2),
  mmsi: uint(30),
  data: switchOn("type", reports),
}).narrow("type");

const armoured = {
  payload: str.text({ pattern: /[0-W`-w]{0,999}/ }),
  fillBits: refine(str.int(), (count) => count >= 0 && count < 6, "there are up to 5 fill bits"),
};
const Armoured = struct(armoured, { separator: "," });
const Sextets = bitwise(array(uint(6), "count"));
const ARMOUR = "0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVW`abcdefghijklmnopqrstuvw";

/** A message of type 1 to 5, 18 or 24, from its whole payload and the number of fill bits: `"13aD…,0"`. */
export const Message = tunnel(Armoured, bitwise(Report), {
  decode({ payload, fillBits }) {
    const sextets = Array.from(payload, (char) => ARMOUR.indexOf(char));
    const data = Sextets.build(sextets, { context: { count: sextets.length } });
    const fill = (sextets.at(-1) ?? 0) % 2 ** fillBits;
    return Uint8Array.of(fill, ...data.subarray(0, (6 * sextets.length - fillBits) >> 3));
  },
  encode([fill, ...data]) {
    const count = Math.ceil((8 * data.length) / 6);
    const fillBits = 6 * count - 8 * data.length;
    const sextets = Sextets.parse(Uint8Array.of(...data, 0), { context: { count } });
    sextets[count - 1] += fill % 2 ** fillBits;
    return { payload: sextets.map((code) => ARMOUR[code]).join(""), fillBits };
  },
});
export type Message = Output<typeof Message>;

/** One line. A long message is cut into several, which share a channel and a sequence number. */
export const Sentence = struct([
  "!",
  struct(
    {
      address: str.text({ pattern: /[A-Z]{2}VD[MO]/ }),
      parts: str.int(),
      part: str.int(),
      sequence: nullable(str.int()),
      channel: str.text(),
      ...armoured,
    },
    { separator: "," },
  ),
  "*",
  { checksum: checksum(str.int("02X", { anyCase: true }), xor8, { over: ["address", "fillBits"] }) },
  // Shore stations add their name, a time and the signal strength.
  optional(struct([",", { extra: str.text() }])),
]);
export type Sentence = Output<typeof Sentence>;

/** What one sentence, or several together, carried. */
export interface Received {
  /** Counted from 1. */
  lines: number[];
  type: number;
  /** What `Message` parses and builds. */
  armoured: string;
  /** Absent for a type that is not described here. */
  message?: Message;
}

/** The messages of a log, in the order in which they are completed, and what is wrong with each line that is in none. */
export function readLog(log: string): {
  received: Received[];
  problems: { line: number; problem: string }[];
} {
  const received: Received[] = [];
  const problems: { line: number; problem: string }[] = [];
  const report = (lines: number[], problem: string): void => {
    for (const line of lines) problems.push({ line, problem });
  };
  const unfinished = new Map<string, { lines: number[]; payload: string }>();

  function add({ address, parts, part, sequence, channel, payload, fillBits }: Sentence, line: number): void {
    const key = [address, parts, sequence, channel].join();
    let before = unfinished.get(key);
    unfinished.delete(key);
    if (before?.lines.length !== part - 1) {
      report(before?.lines ?? [], "a later part is missing");
      before = part === 1 ? { lines: [], payload: "" } : undefined;
    }
    if (!before) return void report([line], "an earlier part is missing");
    const [lines, whole] = [[...before.lines, line], before.payload + payload];
    if (part < parts) return void unfinished.set(key, { lines, payload: whole });
    const found = { lines, type: ARMOUR.indexOf(whole[0]), armoured: `${whole},${fillBits}` };
    const result = found.type in reports || !whole ? Message.safeParse(found.armoured) : undefined;
    if (result?.ok === false) report(lines, result.error.message);
    else received.push(result ? { ...found, message: result.value } : found);
  }

  for (const [index, line] of log.split(/\r\n?|\n/).entries()) {
    // This also takes off a byte-order mark.
    const content = line.trim();
    if (!content || content.startsWith("#")) continue;
    const result = Sentence.safeParse(content, { exact: true });
    if (result.ok) add(result.value, index + 1);
    else report([index + 1], result.error.message);
  }
  for (const { lines } of unfinished.values()) report(lines, "a later part is missing");
  return { received, problems: problems.sort((a, b) => a.line - b.line) };
}
