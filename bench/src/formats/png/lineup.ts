import { Png } from "../../../../examples/src/png.ts";
import type { Supply } from "../../harness/corpus.ts";
import type { Lineup } from "../../harness/two-way.ts";
import { fileLineup } from "../file-lineup.ts";
import { madeImages } from "./data.ts";
import { buildPng } from "./hand-build.ts";
import { parsePng } from "./hand-parse.ts";

export const supply: Supply = { folder: "png", extension: ".png", check: parsePng, make: madeImages };

export const lineup: (files: Uint8Array[]) => Lineup = fileLineup(Png, { parse: parsePng, build: buildPng });
