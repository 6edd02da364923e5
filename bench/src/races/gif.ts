import { lineup } from "../formats/gif/lineup.ts";
import type { Report } from "../harness/report.ts";
import { HAND, handTargets, raceLineup, timesTable } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

export async function run(): Promise<Report> {
  await warmUp();
  const results = raceLineup(lineup());
  return {
    about: "GIF89a, by a schema that is not tuned. One operation is 5 made files with 154 frames in all.",
    tables: [timesTable(results, "Contestant", HAND)],
    targets: handTargets(results, 3),
  };
}
