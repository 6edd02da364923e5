import { lineup } from "../formats/samples/lineup.ts";
import type { Report } from "../harness/report.ts";
import { HAND, handTargets, raceLineup, timesTable } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

export async function run(): Promise<Report> {
  await warmUp();
  const results = raceLineup(lineup(1_000_000));
  return {
    about: "A million signed samples of 12 bits in a bit stream, whose header gives their width and count.",
    tables: [timesTable(results, "Contestant", HAND)],
    targets: handTargets(results, 1.5),
  };
}
