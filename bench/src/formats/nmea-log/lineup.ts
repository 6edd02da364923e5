import { Log } from "../../../../examples/src/nmea.ts";
import type { Supply } from "../../harness/corpus.ts";
import { batchEntry, type Entry, HAND, type Lineup, OURS } from "../../harness/two-way.ts";
import { madeLogs } from "./data.ts";
import { buildLog } from "./hand-build.ts";
import { parseLog } from "./hand-parse.ts";
import { gistOfPacket, gistOfSentence, PEER, peerBuildLog, peerParseLog } from "./peer.ts";

const textOf = (file: Uint8Array): string => new TextDecoder().decode(file);

/** The flat string that a file gives, rather than a rope. */
const flat = (text: string): string => Buffer.from(text).toString();

export const supply: Supply = {
  folder: "nmea",
  extension: ".log",
  check: (file) => parseLog(textOf(file)),
  make: madeLogs,
};

function ours(logs: string[]): Required<Entry> {
  return batchEntry(
    OURS,
    logs,
    (log) => Log.parse(log),
    (sentences) => Log.build(sentences),
  );
}

/** Whole logs, comments and makers' own sentences included. */
export function lineup(files: Uint8Array[]): Lineup {
  const logs = files.map(textOf);
  const values = logs.map(parseLog);
  return {
    entries: [ours(logs), batchEntry(HAND, logs, parseLog, buildLog)],
    samples: { values: [values], encoded: [values.map(buildLog)] },
  };
}

/** The logs with only the sentences of some types, and of those only the ones with a checksum. */
function only(files: Uint8Array[], types: string): string[] {
  const wanted = new RegExp(`^\\$[^P].(?:${types}),.*\\*[\\dA-Fa-f]{2}`, "gm");
  return files
    .map((file) => flat((textOf(file).match(wanted) ?? []).map((line) => `${line}\r\n`).join("")))
    .filter((log) => log !== "");
}

/**
 * The sentences that nmea-simple and the example both know: five types to parse, and two to build. They write
 * numbers to different precisions, so what they build has been through both and loses nothing more.
 */
export function peerLineup(files: Uint8Array[]): Lineup {
  const read = only(files, "GGA|RMC|GSV|GSA|VTG");
  const written = only(files, "GGA|VTG").map((log) =>
    flat(peerBuildLog(peerParseLog(buildLog(parseLog(log))))),
  );
  const gists = (logs: string[]): unknown => logs.map((log) => parseLog(log).map(gistOfSentence));
  const peer = (logs: string[]): Required<Entry> => batchEntry(PEER, logs, peerParseLog, peerBuildLog);
  return {
    entries: [
      { parse: ours(read).parse, build: ours(written).build },
      {
        parse: {
          ...peer(read).parse,
          normalize: (logs) =>
            (logs as ReturnType<typeof peerParseLog>[]).map((log) => log.map(gistOfPacket)),
          expected: [gists(read)],
        },
        build: {
          ...peer(written).build,
          normalize: (logs) => gists(logs as string[]),
          expected: [gists(written)],
        },
      },
    ],
    samples: { values: [read.map(parseLog)], encoded: [written.map((log) => buildLog(parseLog(log)))] },
  };
}
