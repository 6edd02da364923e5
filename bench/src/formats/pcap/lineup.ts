import { Pcap } from "../../../../examples/src/pcap.ts";
import type { Supply } from "../../harness/corpus.ts";
import type { Lineup } from "../../harness/two-way.ts";
import { againstHand } from "../against-hand.ts";
import { madeCaptures } from "./data.ts";
import { buildPcap } from "./hand-build.ts";
import { parsePcap } from "./hand-parse.ts";

export const supply: Supply = { folder: "pcap", extension: ".pcap", check: parsePcap, make: madeCaptures };

export function lineup(files: Uint8Array[]): Lineup {
  return againstHand(files, Pcap, { parse: parsePcap, build: buildPcap });
}
