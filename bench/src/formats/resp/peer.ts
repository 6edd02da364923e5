import RedisParser from "redis-parser";
import type { Reply } from "./types.ts";

export const PEER = "redis-parser";

/** With `returnBuffers` counted data stays bytes, as in a `Reply`; without, it is text, as in a `Command`. */
export function peerDecode(chunks: readonly Buffer[], returnBuffers: boolean): unknown[] {
  const frames: unknown[] = [];
  const keep = (frame: unknown): void => {
    frames.push(frame);
  };
  const parser = new RedisParser({ returnBuffers, returnReply: keep, returnError: keep });
  for (const chunk of chunks) parser.execute(chunk);
  return frames;
}

/** A reply as redis-parser gives it, which tells neither a status from counted data nor one nil from the other. */
export function asPeerGives(reply: Reply): unknown {
  switch (reply.tag) {
    case "status":
    case "bulk":
      return Buffer.from(reply.value);
    case "error":
      return { error: reply.value };
    case "integer":
      return Number(reply.value);
    case "array":
      return reply.value.map(asPeerGives);
    default:
      return null;
  }
}

/** Errors are compared by their messages. */
export function withPlainErrors(frames: unknown[]): unknown[] {
  return frames.map((frame) => (frame instanceof Error ? { error: frame.message } : frame));
}
