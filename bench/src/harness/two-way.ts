import { type Contestant, type Pace, race, type Times } from "./measure.ts";
import { atLeast, atMost, figure, type Table, type Target } from "./report.ts";

export const OURS = "@cp";
export const HAND = "hand-written";
export const DIRECTIONS = ["parse", "build"] as const;

/** Values and their encoded forms, pair by pair. */
export interface Samples<Value, Encoded = Uint8Array> {
  values: Value[];
  encoded: Encoded[];
}

/** One library's contestants for a format. Some libraries cannot build. */
export interface Entry {
  parse: Contestant;
  build?: Contestant;
}

/** Entries, and what their parsers and builders must give. */
export interface Lineup {
  entries: Entry[];
  samples: Samples<unknown, unknown>;
}

/** The times of each direction. */
export type Results = Record<(typeof DIRECTIONS)[number], Times>;

/** The entry of a library that takes and gives the samples as they are. */
export function entry<Value, Encoded>(
  name: string,
  { values, encoded }: Samples<Value, Encoded>,
  parse: (input: Encoded) => unknown,
  build: (value: Value) => unknown,
): Required<Entry> {
  return { parse: { name, inputs: encoded, run: parse }, build: { name, inputs: values, run: build } };
}

/**
 * An entry whose one operation goes through all the files, so that every contestant meets the same mix of sizes.
 * It builds the values that it has itself parsed, as an application would.
 */
export function batchEntry<Value, Encoded>(
  name: string,
  files: readonly Encoded[],
  parse: (file: Encoded) => Value,
  build: (value: Value) => unknown,
): Required<Entry> {
  return entry(
    name,
    { encoded: [files], values: [files.map((file) => parse(file))] },
    (all) => all.map((file) => parse(file)),
    (all) => all.map((value) => build(value)),
  );
}

/** Races the entries at parsing, then at building. */
export function raceBothWays(
  entries: Entry[],
  { values, encoded }: Samples<unknown, unknown>,
  pace?: Pace,
): Results {
  const parsers = entries.map(({ parse }) => parse);
  const builders = entries.flatMap(({ build }) => build ?? []);
  return { parse: race(parsers, values, pace), build: race(builders, encoded, pace) };
}

/** Races whole formats. They have much code, so V8 gets longer to optimise it. */
export function raceLineup({ entries, samples }: Lineup): Results {
  return raceBothWays(entries, samples, { warmUp: 500, turn: 20, rounds: 21 });
}

/** Every contestant's time, and how many times that of `base` it is. */
export function timesTable(results: Results, title = "Contestant", base = OURS): Table {
  const cells = (times: Times, name: string): (string | number)[] =>
    name in times ? [times[name], `${figure(times[name] / times[base])}×`] : ["", ""];
  return [
    [title, "Parse, ns", `÷ ${base}`, "Build, ns", `÷ ${base}`],
    ...Object.keys(results.parse).map((name) => [
      name,
      ...DIRECTIONS.flatMap((way) => cells(results[way], name)),
    ]),
  ];
}

/** Our lead over the fastest peer in each direction. */
export function leadTargets(results: Results, goals: { parse: number; build: number }): Target[] {
  return DIRECTIONS.map((way) => {
    const [[peer, time]] = Object.entries(results[way])
      .filter(([name]) => name !== OURS && name !== HAND)
      .sort(([, a], [, b]) => a - b);
    return atLeast(`${way}: speed against the fastest peer, ${peer}`, time / results[way][OURS], goals[way]);
  });
}

/** Our time over a rival's in one direction. */
export function timeTarget(results: Results, way: keyof Results, rival: string, limit: number): Target {
  const whom = rival === HAND ? "hand-written code" : rival;
  return atMost(`${way}: time against ${whom}`, results[way][OURS] / results[way][rival], limit);
}

/** Our time over that of the hand-written codec in each direction. */
export function handTargets(results: Results, limit: number): Target[] {
  return DIRECTIONS.map((way) => timeTarget(results, way, HAND, limit));
}
