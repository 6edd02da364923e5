import { Flac } from "../../../../examples/src/flac.ts";
import type { Supply } from "../../harness/corpus.ts";
import type { Lineup } from "../../harness/two-way.ts";
import { againstHand } from "../against-hand.ts";
import { madeRecordings } from "./data.ts";
import { buildFlac } from "./hand-build.ts";
import { parseFlac } from "./hand-parse.ts";

export const supply: Supply = { folder: "flac", extension: ".flac", check: parseFlac, make: madeRecordings };

export function lineup(files: Uint8Array[]): Lineup {
  return againstHand(files, Flac, { parse: parseFlac, build: buildFlac });
}
