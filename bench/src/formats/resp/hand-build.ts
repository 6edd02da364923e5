import { invalid } from "../hand-kit.ts";
import { textSize, Writer } from "../hand-writer.ts";
import type { Command, Reply } from "./types.ts";

const out = new Writer();

function endLine(): void {
  const at = out.take(2);
  out.bytes[at] = 0x0d;
  out.bytes[at + 1] = 0x0a;
}

function putHead(type: number, count: number): void {
  out.byte(type);
  out.digits(count, 1);
  endLine();
}

function putLine(type: number, text: string): void {
  out.byte(type);
  out.text(text, 0x0d);
  endLine();
}

function putReply(reply: Reply): void {
  switch (reply.tag) {
    case "bulk":
      putHead(0x24, reply.value.length);
      out.copy(reply.value);
      endLine();
      break;
    case "array":
      if (!Array.isArray(reply.value)) invalid("array");
      putHead(0x2a, reply.value.length);
      for (const item of reply.value) putReply(item);
      break;
    case "integer":
      putLine(0x3a, typeof reply.value === "bigint" ? reply.value.toString() : invalid("integer"));
      break;
    case "status":
      putLine(0x2b, reply.value);
      break;
    case "error":
      putLine(0x2d, reply.value);
      break;
    case "nil":
      putLine(0x24, "-1");
      break;
    case "nilArray":
      putLine(0x2a, "-1");
      break;
    default:
      invalid("tag");
  }
}

export function buildReply(reply: Reply): Uint8Array {
  out.at = 0;
  putReply(reply);
  return out.result();
}

export function buildCommand({ words }: Command): Uint8Array {
  if (!Array.isArray(words)) invalid("words");
  out.at = 0;
  putHead(0x2a, words.length);
  for (const word of words) {
    putHead(0x24, textSize(word));
    out.text(word);
    endLine();
  }
  return out.result();
}
