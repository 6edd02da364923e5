import { lineup, supply } from "../formats/flac/lineup.ts";
import { inputsOf } from "../harness/corpus.ts";
import type { Report } from "../harness/report.ts";
import { HAND, handTargets, raceLineup, timesTable } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

export async function run(): Promise<Report> {
  await warmUp();
  const { files, source } = inputsOf(supply);
  const results = raceLineup(lineup(files));
  return {
    about: `The FLAC example, down to each residual, with both CRCs. ${source}`,
    tables: [timesTable(results, "Contestant", HAND)],
    targets: handTargets(results, 2.5),
  };
}
