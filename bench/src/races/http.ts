import { lineups } from "../formats/http/lineup.ts";
import type { Report } from "../harness/report.ts";
import { HAND, handTargets, raceLineup, timesTable } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

export async function run(): Promise<Report> {
  await warmUp();
  const kinds = Object.entries(lineups()).map(([kind, lineup]) => ({ kind, results: raceLineup(lineup) }));
  return {
    about: "HTTP/1.1, by a schema that is not tuned. One operation is 200 made messages, one a call.",
    tables: kinds.map(({ kind, results }) => timesTable(results, `Contestant, ${kind}`, HAND)),
    targets: kinds.flatMap(({ kind, results }) =>
      handTargets(results, 3).map((target) => ({ ...target, what: `${kind}, ${target.what}` })),
    ),
  };
}
