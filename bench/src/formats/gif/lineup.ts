import type { Lineup } from "../../harness/two-way.ts";
import { againstHand } from "../against-hand.ts";
import { madePictures } from "./data.ts";
import { buildGif } from "./hand-build.ts";
import { parseGif } from "./hand-parse.ts";
import { Gif } from "./ours.ts";

export function lineup(): Lineup {
  return againstHand(madePictures(), Gif, { parse: parseGif, build: buildGif });
}
