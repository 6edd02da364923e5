import { Pcap } from "../../../../examples/src/pcap.ts";
import type { Supply } from "../../harness/corpus.ts";
import { batchEntry, HAND, type Lineup, OURS } from "../../harness/two-way.ts";
import { madeCaptures } from "./data.ts";
import { buildPcap } from "./hand-build.ts";
import { parsePcap } from "./hand-parse.ts";

export const supply: Supply = { folder: "pcap", extension: ".pcap", check: parsePcap, make: madeCaptures };

/** Both must build the very files that they parsed. */
export function lineup(files: Uint8Array[]): Lineup {
  return {
    entries: [
      batchEntry(
        OURS,
        files,
        (file) => Pcap.parse(file),
        (value) => Pcap.build(value),
      ),
      batchEntry(HAND, files, parsePcap, buildPcap),
    ],
    samples: { values: [files.map((file) => parsePcap(file))], encoded: [files] },
  };
}
