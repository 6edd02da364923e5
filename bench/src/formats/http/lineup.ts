import type { Lineup } from "../../harness/two-way.ts";
import { againstHand } from "../against-hand.ts";
import { madeMessages } from "./data.ts";
import { buildRequest, buildResponse } from "./hand-build.ts";
import { parseRequest, parseResponse } from "./hand-parse.ts";
import { Request, Response } from "./ours.ts";

export function lineups(): Record<"requests" | "responses", Lineup> {
  const { requests, responses } = madeMessages();
  return {
    requests: againstHand(requests, Request, { parse: parseRequest, build: buildRequest }),
    responses: againstHand(responses, Response, { parse: parseResponse, build: buildResponse }),
  };
}
