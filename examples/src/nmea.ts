// NMEA 0183, as GPS receivers speak it: `$GPVTG,0.0,T,,M,,N,12.5,K,A*15`.
import { checksum, xor8 } from "@cp/checksum";
import {
  type CodecError,
  computed,
  enumOf,
  int,
  lines,
  newline,
  type Output,
  oneOf,
  optional,
  peek,
  repeat,
  spaces,
  struct,
  tagged,
  text,
} from "@cp/str";
import { GGA, GSA, GSV, RMC, VTG } from "./nmea-sentences.ts";

// A "$" starts the next sentence, even where this one was cut short.
const field = text({ until: ["*", "$"] });

const known = enumOf(text({ width: 4 }), { GGA: "GGA,", RMC: "RMC,", GSV: "GSV,", GSA: "GSA,", VTG: "VTG," });
const other = struct(
  { name: text({ pattern: /[A-Z\d]+/ }), fields: repeat(field, { separator: "," }) },
  { separator: "," },
);

const digits = int("02X", { anyCase: true, lenient: true });
const sum = checksum(digits, xor8, { over: ["talker", "value"] });

/** One sentence with its line end. A checksum is verified if it is there, and always written. */
export const Sentence = struct([
  "$",
  // "P" marks a maker's own sentence: PGRMC is Garmin's, and no RMC.
  { talker: text({ pattern: /P|[A-Z][A-Z\d]/ }) },
  tagged(oneOf([known, computed("other")]), { GGA, RMC, GSV, GSA, VTG, other }),
  optional(struct(["*", { checksum: sum }]), { build: "always" }),
  spaces({ write: "" }),
  newline(),
]);
export type Sentence = Output<typeof Sentence>;

const ignore = /^#/;

/** A whole file. Parsing stops at the first bad line; `readLog` goes on. */
export const Log = lines(Sentence, { ignore });

// Noise spoils the fields and the checksum alike. Looking at the checksum first reports the cause.
const Envelope = struct(["$", { all: text({ until: "*" }) }, "*", checksum(digits, xor8, { over: "all" })]);
const Checked = struct([peek(optional(Envelope)), Sentence]);

/**
 * The sound sentences of a log, and an error with its `line` for each of the others: a `ChecksumError`, or
 * another kind where the line is malformed. A sentence that came with no checksum has no `checksum` key.
 */
export function readLog(input: string | Uint8Array): { sentences: Sentence[]; errors: CodecError[] } {
  const errors: CodecError[] = [];
  const sentences = lines(Checked, { ignore, onError: (error) => errors.push(error) }).parse(input);
  return { sentences, errors };
}
