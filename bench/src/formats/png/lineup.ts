import { Png } from "../../../../examples/src/png.ts";
import type { Supply } from "../../harness/corpus.ts";
import { batchEntry, HAND, type Lineup, OURS } from "../../harness/two-way.ts";
import { madeImages } from "./data.ts";
import { buildPng } from "./hand-build.ts";
import { parsePng } from "./hand-parse.ts";

export const supply: Supply = { folder: "png", extension: ".png", check: parsePng, make: madeImages };

/** Both must build the very files that they parsed. */
export function lineup(files: Uint8Array[]): Lineup {
  return {
    entries: [
      batchEntry(
        OURS,
        files,
        (file) => Png.parse(file),
        (value) => Png.build(value),
      ),
      batchEntry(HAND, files, parsePng, buildPng),
    ],
    samples: { values: [files.map((file) => parsePng(file))], encoded: [files] },
  };
}
