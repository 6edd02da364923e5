import { failures, NO_OPTIONS, STRUCTS } from "../formats/calls.ts";
import { inChild } from "../harness/child.ts";
import { race, type Times } from "../harness/measure.ts";
import { atMost, type Report } from "../harness/report.ts";
import { warmUp } from "../warm/warm-up.ts";

type Timed = [method: string, times: Times][];

/** Each struct has a process of its own, so that its calls see one codec, as a user's do. */
export async function probe(name: string): Promise<Timed> {
  await warmUp();
  return STRUCTS[name]().map(({ method, entries, expected }) => [method, race(entries, expected)]);
}

export async function run(): Promise<Report> {
  const rows: { call: string; without: number; added: number }[] = [];
  for (const name of Object.keys(STRUCTS)) {
    for (const [method, times] of (await inChild(["calls", name], [])) as Timed) {
      const { [NO_OPTIONS]: without, ...options } = times;
      for (const [option, time] of Object.entries(options)) {
        rows.push({ call: `${name}, ${method}, ${option}`, without, added: time - without });
      }
    }
  }
  await warmUp();
  const failing = Object.entries(race(failures(), [false]));
  return {
    about:
      "What one option adds to a call on a small struct, and a failing `safeParse` whose error is not looked at.",
    tables: [
      [
        ["Call", "Without, ns", "With, ns"],
        ...rows.map(({ call, without, added }) => [call, without, without + added]),
      ],
    ],
    targets: [
      ...rows.map(({ call, added }) => atMost(`${call}: time added`, added, 30, " ns")),
      ...failing.map(([name, time]) => atMost(`failing safeParse, ${name}`, time, 1000, " ns")),
    ],
  };
}
