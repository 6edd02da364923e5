import { lineup } from "../formats/mpeg-ts/lineup.ts";
import type { Report } from "../harness/report.ts";
import { HAND, handTargets, raceLineup, timesTable } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

export async function run(): Promise<Report> {
  await warmUp();
  const results = raceLineup(lineup());
  return {
    about: "An MPEG-2 transport stream, by a schema that is not tuned. One operation is 2,000 made packets.",
    tables: [timesTable(results, "Contestant", HAND)],
    targets: handTargets(results, 3),
  };
}
