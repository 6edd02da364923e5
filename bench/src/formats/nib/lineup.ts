import { NibArchive } from "../../../../examples/src/nib.ts";
import type { Supply } from "../../harness/corpus.ts";
import type { Lineup } from "../../harness/two-way.ts";
import { againstHand } from "../against-hand.ts";
import { madeArchives } from "./data.ts";
import { buildNib } from "./hand-build.ts";
import { parseNib } from "./hand-parse.ts";

export const supply: Supply = { folder: "nib", extension: ".nib", check: parseNib, make: madeArchives };

export function lineup(files: Uint8Array[]): Lineup {
  return againstHand(files, NibArchive, { parse: parseNib, build: buildNib });
}
