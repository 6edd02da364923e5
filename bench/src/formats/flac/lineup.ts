import { Flac } from "../../../../examples/src/flac.ts";
import type { Supply } from "../../harness/corpus.ts";
import { batchEntry, HAND, type Lineup, OURS } from "../../harness/two-way.ts";
import { madeRecordings } from "./data.ts";
import { buildFlac } from "./hand-build.ts";
import { parseFlac } from "./hand-parse.ts";

export const supply: Supply = { folder: "flac", extension: ".flac", check: parseFlac, make: madeRecordings };

export function lineup(files: Uint8Array[]): Lineup {
  const ours = batchEntry(
    OURS,
    files,
    (file) => Flac.parse(file),
    (value) => Flac.build(value),
  );
  const samples = { values: [files.map((file) => parseFlac(file))], encoded: [files] };
  return { entries: [ours, batchEntry(HAND, files, parseFlac, buildFlac)], samples };
}
