import { recordSamples } from "../formats/records/data.ts";
import { buildRecords, parseRecords } from "../formats/records/hand.ts";
import { Records } from "../formats/records/ours.ts";
import type { Records as List } from "../formats/records/types.ts";
import { inChild } from "../harness/child.ts";
import { median, verify } from "../harness/measure.ts";
import { retained } from "../harness/memory.ts";
import { atMost, figure, type Report } from "../harness/report.ts";
import { DIRECTIONS, entry, HAND, OURS } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

const SMALL = 30_000;
const ROUNDS = 9;

/**
 * Nanoseconds a call, over `calls` calls whose results all stay alive. Ten small results then cost
 * the collector what one large one does; dropped at once, they would die young and cost it nothing.
 */
function timeKept(job: () => unknown, calls: number): number {
  const start = performance.now();
  const results = Array.from({ length: calls }, job);
  return ((performance.now() - start) * 1e6) / results.length;
}

interface Row {
  name: string;
  what: string;
  unit: string;
  /** For the small input and for the large one. */
  figures: number[];
}

type Job = () => unknown;

function times(once: Job, tenfold: Job): number[] {
  const rounds = Array.from({ length: ROUNDS }, () => [timeKept(once, 10), timeKept(tenfold, 1)]);
  return [0, 1].map((size) => median(rounds.map((round) => round[size])));
}

function sizes(once: Job, tenfold: Job): number[] {
  return [retained(() => Array.from({ length: 10 }, once)) / 10, retained(tenfold)];
}

async function rowsOf(
  what: string,
  unit: string,
  measure: (once: Job, tenfold: Job) => number[],
): Promise<Row[]> {
  await warmUp();
  const small = recordSamples(SMALL);
  const { items } = small.values[0];
  const long: List = { items: Array.from({ length: SMALL * 10 }, (_, index) => items[index % SMALL]) };
  const samples = { values: [...small.values, long], encoded: [...small.encoded, buildRecords(long)] };
  const entries = [
    entry(
      OURS,
      samples,
      (bytes) => Records.parse(bytes),
      (value) => Records.build(value),
    ),
    entry(HAND, samples, parseRecords, buildRecords),
  ];
  return DIRECTIONS.flatMap((way) =>
    entries.map(({ [way]: contestant }) => {
      verify(contestant, way === "parse" ? samples.values : samples.encoded);
      const [once, tenfold] = contestant.inputs.map((input) => () => contestant.run(input));
      return { name: contestant.name, what: `${way} ${what}`, unit, figures: measure(once, tenfold) };
    }),
  );
}

/** Memory has a process of its own, so that the times come from one where nothing forces a collection. */
export function probe(): Promise<Row[]> {
  return rowsOf("memory", "bytes", sizes);
}

export async function run(): Promise<Report> {
  const memory = (await inChild(["scale", "memory"], ["--expose-gc"])) as Row[];
  const rows = [...(await rowsOf("time", "ns", times)), ...memory].map((row) => ({
    ...row,
    growth: row.figures[1] / row.figures[0],
  }));
  return {
    about: "30,000 records, then ten times as many. Memory is what the result holds after a full collection.",
    tables: [
      [
        ["Measure", "30,000", "300,000", "Growth"],
        ...rows.map((row) => [
          `${row.name}, ${row.what}, ${row.unit}`,
          ...row.figures,
          `${figure(row.growth)}×`,
        ]),
      ],
    ],
    targets: rows
      .filter(({ name }) => name === OURS)
      .map(({ what, growth }) => atMost(`${what} for ten times the input`, growth, 12)),
  };
}
