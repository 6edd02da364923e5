import type { Lineup } from "../../harness/two-way.ts";
import { againstHand } from "../against-hand.ts";
import { madeStream } from "./data.ts";
import { buildStream } from "./hand-build.ts";
import { parseStream } from "./hand-parse.ts";
import { TransportStream } from "./ours.ts";

export function lineup(): Lineup {
  return againstHand([madeStream()], TransportStream, { parse: parseStream, build: buildStream });
}
