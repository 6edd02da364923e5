import { lineup, peerLineup, supply } from "../formats/nmea-log/lineup.ts";
import { PEER } from "../formats/nmea-log/peer.ts";
import { inputsOf } from "../harness/corpus.ts";
import type { Report } from "../harness/report.ts";
import { HAND, raceLineup, timesTable, timeTarget } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

export async function run(): Promise<Report> {
  await warmUp();
  const { files, source } = inputsOf(supply);
  const whole = raceLineup(lineup(files));
  const shared = raceLineup(peerLineup(files));
  return {
    about:
      `The NMEA example's \`Log\`, as strings, every checksum verified. ${source} ` +
      `Against ${PEER} they hold only what both know: GGA, RMC, GSV, GSA and VTG to parse, GGA and VTG to build.`,
    tables: [timesTable(whole, "Whole logs", HAND), timesTable(shared, "Shared sentences", PEER)],
    targets: [timeTarget(shared, "parse", PEER, 0.6), timeTarget(shared, "build", PEER, 0.8)],
  };
}
