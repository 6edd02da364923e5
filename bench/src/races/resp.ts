import { lineups } from "../formats/resp/lineup.ts";
import { PEER } from "../formats/resp/peer.ts";
import type { Report, Target } from "../harness/report.ts";
import { HAND, raceLineup, timesTable, timeTarget } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

function of(frames: string, target: Target): Target {
  return { ...target, what: `${frames}, ${target.what}` };
}

export async function run(): Promise<Report> {
  await warmUp();
  const all = lineups(64 * 1024);
  const replies = raceLineup(all.replies);
  const commands = raceLineup(all.commands);
  return {
    about:
      "The RESP example. One operation is 2,000 frames, decoded from 64 KiB chunks or built one a call. " +
      "The traffic is always made, since the corpus has none. The targets are for what a client does.",
    tables: [timesTable(replies, "Replies", HAND), timesTable(commands, "Commands", HAND)],
    targets: [
      of("replies", timeTarget(replies, "parse", PEER, 1.5)),
      of("commands", timeTarget(commands, "build", HAND, 1.2)),
    ],
  };
}
