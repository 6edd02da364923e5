import { Png } from "../../../../examples/src/png.ts";
import type { Supply } from "../../harness/corpus.ts";
import type { Lineup } from "../../harness/two-way.ts";
import { againstHand } from "../against-hand.ts";
import { madeImages } from "./data.ts";
import { buildPng } from "./hand-build.ts";
import { parsePng } from "./hand-parse.ts";

export const supply: Supply = { folder: "png", extension: ".png", check: parsePng, make: madeImages };

export function lineup(files: Uint8Array[]): Lineup {
  return againstHand(files, Png, { parse: parsePng, build: buildPng });
}
