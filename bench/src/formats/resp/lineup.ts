import { createDecoder } from "@cp/binary";
import { Command, Reply } from "../../../../examples/src/resp.ts";
import { cut } from "../../harness/bytes.ts";
import { drain } from "../../harness/drain.ts";
import { contestant } from "../../harness/measure.ts";
import { entry, HAND, type Lineup, OURS } from "../../harness/two-way.ts";
import { madeTraffic } from "./data.ts";
import { buildCommand, buildReply } from "./hand-build.ts";
import { decodeCommands, decodeReplies } from "./hand-parse.ts";
import { asPeerGives, PEER, peerDecode, withPlainErrors } from "./peer.ts";

/** The frames as a socket gives them. */
function received(frames: Uint8Array[], chunkSize: number): Buffer[] {
  return cut(Buffer.concat(frames), chunkSize).map((chunk) => Buffer.from(chunk));
}

/** Parsers get a stream in chunks, and builders make one frame a call. */
export function lineups(chunkSize: number): { replies: Lineup; commands: Lineup } {
  const { commands, replies } = madeTraffic();
  const replyFrames = replies.map(buildReply);
  const commandFrames = commands.map(buildCommand);
  const back = { values: [replies], encoded: [received(replyFrames, chunkSize)] };
  const forth = { values: [commands], encoded: [received(commandFrames, chunkSize)] };
  return {
    replies: {
      entries: [
        entry(
          OURS,
          back,
          (chunks) => drain(createDecoder(Reply), chunks),
          (all) => all.map((reply) => Reply.build(reply)),
        ),
        entry(HAND, back, decodeReplies, (all) => all.map((reply) => buildReply(reply))),
        {
          parse: {
            ...contestant(PEER, back.encoded, (chunks) => peerDecode(chunks, true), withPlainErrors),
            expected: [replies.map(asPeerGives)],
          },
        },
      ],
      samples: { values: [replies], encoded: [replyFrames] },
    },
    commands: {
      entries: [
        entry(
          OURS,
          forth,
          (chunks) => drain(createDecoder(Command), chunks),
          (all) => all.map((command) => Command.build(command)),
        ),
        entry(HAND, forth, decodeCommands, (all) => all.map((command) => buildCommand(command))),
        {
          parse: contestant(
            PEER,
            forth.encoded,
            (chunks) => peerDecode(chunks, false),
            (frames) => frames.map((words) => ({ words })),
          ),
        },
      ],
      samples: { values: [commands], encoded: [commandFrames] },
    },
  };
}
