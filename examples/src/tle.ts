// Two-line element sets, which give the orbits of satellites: fixed columns, from the days of punched cards.
import { type ChecksumError, checksum } from "@cp/checksum";
import {
  adapt,
  type Codec,
  float,
  type Input,
  int,
  lines,
  nullable,
  type Output,
  oneOf,
  ParseError,
  refine,
  scaled,
  spaces,
  struct,
  text,
  withDefault,
} from "@cp/str";

type Column = Codec<number, number, "text", never>;

/** Each digit counts as its value and a minus as 1, modulo 10. */
export function lineSum(line: Uint8Array): number {
  return (
    line.reduce((sum, byte) => sum + (byte === 45 ? 1 : byte >= 48 && byte <= 57 ? byte - 48 : 0), 0) % 10
  );
}

// Past 99,999 a letter stands for the first two digits, as in A0123. I and O are left out.
const LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ";
const catalogNumber: Column = adapt(text({ width: 5, align: "right", pattern: /[A-HJ-NP-Z]\d{4}|\d+/ }), {
  decode: (spelt) => Number(spelt.replace(/[A-Z]/, (letter) => `${10 + LETTERS.indexOf(letter)}`)),
  encode: (number: number) =>
    `${number}`.padStart(5, "0").replace(/^\d\d(?=\d{4}$)/, (two) => LETTERS[+two - 10] ?? two),
});

// Two digits, and nothing was in orbit before 1957.
const year: Column = refine(
  adapt(int("02d"), {
    decode: (two) => two + (two < 57 ? 2000 : 1900),
    encode: (four: number) => four % 100,
  }),
  (four) => four >= 1957 && four <= 2056,
  "a year from 1957 to 2056",
);

// The point and the letter are implied: "-13525-3" is -0.13525e-3.
const exponential: Column = adapt(struct({ digits: int(" 06d"), power: int("+2d") }), {
  decode: ({ digits, power }) => Number(`${digits}e${power - 5}`),
  encode(value: number) {
    const power = value === 0 ? 0 : Math.max(Number(value.toExponential(4).split("e")[1]) + 1, -9);
    return { digits: Math.round(value * 10 ** (5 - power)), power };
  },
});

const blank = (width: number): { as: string } => ({ as: " ".repeat(width) });
const degrees = float("8.4f");

const Orbit = struct([
  "2 ",
  { satnum: catalogNumber },
  " ",
  { inclination: degrees },
  " ",
  { raan: degrees },
  " ",
  { eccentricity: scaled(int("07d"), 1e-7) },
  " ",
  { argPerigee: degrees },
  " ",
  { meanAnomaly: degrees },
  " ",
  { meanMotion: float("11.8f"), revNumber: nullable(int("5d"), blank(5)) },
]);

const Epoch = struct([
  "1 ",
  { satnum: catalogNumber, classification: text({ width: 1 }) },
  " ",
  { intlDesignator: text({ width: 8 }) },
  " ",
  { epochYear: year, epochDay: float("012.8f") },
  " ",
  { ndot: float("10.8f", { leadingZero: false }) },
  " ",
  { nddot: nullable(exponential, blank(8)) },
  " ",
  { bstar: nullable(exponential, blank(8)) },
  " ",
  { ephemerisType: nullable(int("1d"), blank(1)) },
  " ",
  { elementNumber: nullable(int("4d"), blank(4)) },
]);

/**
 * One orbit. Angles are in degrees, and `meanMotion` in revolutions a day; `ndot` is half of its first derivative and
 * `nddot` a sixth of its second. A blank number is `null`.
 */
export type ElementSet = { name?: string } & Output<typeof Epoch> & Output<typeof Orbit>;

// Some sources number this line too, with a 0.
const name = adapt(text({ pattern: /(?!\s*[12]\s)[\P{Cc}\t]+/u }), {
  decode: (line) => line.replace(/\s/g, " ").replace(/^ *0 /, "").trim(),
  encode: (given: string) => (/^([012] |#)/.test(given) ? `0 ${given}` : given).padEnd(24),
});

const indent = spaces({ write: "" });

// Some programs keep numbers of their own past column 69.
const remark = withDefault(text({ pattern: /(\s.*)?/ }), "");

/** A line has one of these. */
interface Line {
  name?: string;
  epoch?: Output<typeof Epoch>;
  orbit?: Output<typeof Orbit>;
}

function mayFollow(previous: Line | undefined, line: Line): boolean {
  return previous?.name === undefined
    ? previous?.epoch?.satnum === line.orbit?.satnum
    : line.epoch !== undefined;
}

function setsOf(all: readonly Line[]): ElementSet[] {
  if (all.length && !all.at(-1)?.orbit) throw new ParseError("the last set has no line 2");
  return all.flatMap(({ epoch }, i) => {
    const [name, orbit] = [all[i - 1]?.name, all[i + 1]?.orbit];
    return epoch && orbit ? [{ ...(name && { name }), ...epoch, ...orbit }] : [];
  });
}

type SuppliedLine = { name: string } | { epoch: Input<typeof Epoch> } | { orbit: Input<typeof Orbit> };

function linesOf(set: ElementSet): SuppliedLine[] {
  const { name, inclination, raan, eccentricity, argPerigee, meanAnomaly, meanMotion, revNumber, ...epoch } =
    set;
  const orbit = {
    satnum: set.satnum,
    inclination,
    raan,
    eccentricity,
    argPerigee,
    meanAnomaly,
    meanMotion,
    revNumber,
  };
  return [...(name ? [{ name }] : []), { epoch }, { orbit }];
}

/** A file of sets, with or without names. A bad checksum is an error, unless `onMismatch` is there to be told. */
export function tleFile(
  onMismatch?: (error: ChecksumError) => void,
): Codec<ElementSet[], readonly ElementSet[], "text", never> {
  const sum = checksum(int("1d"), lineSum, { onMismatch });
  const line = refine(
    oneOf([
      struct([indent, { epoch: Epoch, sum, remark }]),
      struct([indent, { orbit: Orbit, sum, remark }]),
      struct({ name }),
    ]),
    (found, ctx) => mayFollow(ctx.$previous, found),
    "a set is a name if it has one, line 1, and line 2 of the same satellite",
  );
  return adapt(lines(line, { ignore: /^#/ }), {
    decode: setsOf,
    encode: (sets: readonly ElementSet[]) => sets.flatMap(linesOf),
  });
}

export const TleFile = tleFile();
