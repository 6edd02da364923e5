import { LISTS, nestedChoices } from "../formats/linear.ts";
import { inChild } from "../harness/child.ts";
import { contestant, race } from "../harness/measure.ts";
import { atMost, type Report } from "../harness/report.ts";
import { DIRECTIONS } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

const SMALL = 10_000;
const LARGE = 100_000;
const DEPTH = 20;
const NESTED = `build: oneOf nested ${DEPTH} deep`;
const PACE = { warmUp: 150, turn: 30, rounds: 11 };
const TIMEOUT = 20_000;

/**
 * Nanoseconds for the small list and for the large one. Ten small results stay alive together, to cost the collector
 * what one large one does; dropped at once, they would die young and cost it nothing.
 */
function timeList(way: string, name: string): number[] {
  const { codec, sample } = LISTS[name]();
  const entries = [SMALL, LARGE].map((count) => {
    const { value, encoded, parsed } = sample(count);
    const [job, output] =
      way === "parse" ? [() => codec.parse(encoded), parsed] : [() => codec.build(value as never), encoded];
    const length = LARGE / count;
    return {
      ...contestant(
        `${count}`,
        [length],
        () => Array.from({ length }, () => job()),
        (all) => all[length - 1],
      ),
      expected: [output],
    };
  });
  const times = race(entries, [], PACE);
  return [times[SMALL] / (LARGE / SMALL), times[LARGE]];
}

function timeNested(): number[] {
  const { codec, value, encoded } = nestedChoices(DEPTH);
  return Object.values(
    race([contestant(NESTED, [value as never], (input) => codec.build(input))], [encoded], PACE),
  );
}

export async function probe(job: string): Promise<number[]> {
  await warmUp();
  const [way, name] = job.split(": ");
  return job === NESTED ? timeNested() : timeList(way, name);
}

/** Each job has a process of its own and a time limit, so that one that takes minutes is a miss and no hang. */
function attempt(job: string): Promise<number[] | string> {
  return inChild(["linear", job], [], { timeout: TIMEOUT }).then(
    (times) => times as number[],
    (error: Error) => error.message,
  );
}

export async function run(): Promise<Report> {
  const lists: [job: string, outcome: number[] | string][] = [];
  for (const name of Object.keys(LISTS)) {
    for (const way of DIRECTIONS) lists.push([`${way}: ${name}`, await attempt(`${way}: ${name}`)]);
  }
  const nested = await attempt(NESTED);
  return {
    about:
      "Lists whose items jump, or wait for a later field of the outer struct; and choices that fail late, one inside another.",
    tables: [
      [
        ["List", "10,000 items, ns", "100,000 items, ns"],
        ...lists.map(([job, outcome]) =>
          typeof outcome === "string" ? [job, "", outcome] : [job, ...outcome],
        ),
      ],
      [
        ["Choices", "ns"],
        [NESTED, typeof nested === "string" ? nested : nested[0]],
      ],
    ],
    targets: [
      ...lists.map(([job, outcome]) =>
        atMost(
          `${job}: time for ten times the items`,
          typeof outcome === "string" ? null : outcome[1] / outcome[0],
          15,
        ),
      ),
      atMost(NESTED, typeof nested === "string" ? null : nested[0] / 1e6, 1, " ms"),
    ],
  };
}
