import { lineup, supply } from "../formats/png/lineup.ts";
import { inputsOf } from "../harness/corpus.ts";
import type { Report } from "../harness/report.ts";
import { HAND, raceLineup, timesTable, timeTarget } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

export async function run(): Promise<Report> {
  await warmUp();
  const { files, source } = inputsOf(supply);
  const results = raceLineup(lineup(files));
  return {
    about: `The PNG example, every CRC verified. ${source}`,
    tables: [timesTable(results, "Contestant", HAND)],
    targets: [timeTarget(results, "parse", HAND, 1.5), timeTarget(results, "build", HAND, 2)],
  };
}
