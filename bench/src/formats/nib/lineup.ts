import { NibArchive } from "../../../../examples/src/nib.ts";
import type { Supply } from "../../harness/corpus.ts";
import { batchEntry, HAND, type Lineup, OURS } from "../../harness/two-way.ts";
import { madeArchives } from "./data.ts";
import { buildNib } from "./hand-build.ts";
import { parseNib } from "./hand-parse.ts";

export const supply: Supply = { folder: "nib", extension: ".nib", check: parseNib, make: madeArchives };

/** Both must build the very files that they parsed. */
export function lineup(files: Uint8Array[]): Lineup {
  return {
    entries: [
      batchEntry(
        OURS,
        files,
        (file) => NibArchive.parse(file),
        (value) => NibArchive.build(value),
      ),
      batchEntry(HAND, files, parseNib, buildNib),
    ],
    samples: { values: [files.map((file) => parseNib(file))], encoded: [files] },
  };
}
