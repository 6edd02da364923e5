import { invalid } from "../hand-kit.ts";
import { Writer } from "../hand-writer.ts";
import type { Body, Chunked, Field, Request, Response, Version } from "./wire.ts";
import { bodySize, CHUNKED, CLASSES, isBlank, REST, TARGET, TEXT, TOKEN } from "./wire.ts";

const SPACE = 0x20;
const out = new Writer();

/** Writes Latin-1 text whose characters are all of one class. */
function putText(text: string, kind: number): void {
  if (typeof text !== "string" || (text === "" && kind !== TEXT)) invalid("text");
  const at = out.take(text.length);
  const { bytes } = out;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0xff || (CLASSES[code] & kind) === 0) invalid("text");
    bytes[at + i] = code;
  }
}

function putPair(first: number, second: number): void {
  const at = out.take(2);
  out.bytes[at] = first;
  out.bytes[at + 1] = second;
}

function putLineEnd(): void {
  putPair(0x0d, 0x0a);
}

function putVersion({ major, minor }: Version): void {
  if (major > 9 || minor > 9) invalid("version");
  out.text("HTTP/");
  out.digits(major, 1);
  out.byte(0x2e);
  out.digits(minor, 1);
}

function putFields(fields: Field[]): void {
  if (!Array.isArray(fields)) invalid("fields");
  for (const { name, value } of fields) {
    putText(name, TOKEN);
    putPair(0x3a, SPACE);
    const start = out.at;
    putText(value, TEXT);
    if (out.at > start && (isBlank(out.bytes[start]) || isBlank(out.bytes[out.at - 1]))) invalid("value");
    putLineEnd();
  }
  putLineEnd();
}

function putChunkLine(size: number, extension: string): void {
  out.text(size.toString(16));
  if (extension !== "" && extension[0] !== ";") invalid("extension");
  putText(extension, TEXT);
  putLineEnd();
}

function putChunked({ chunks, extension, trailers }: Chunked): void {
  if (!Array.isArray(chunks)) invalid("chunks");
  for (const chunk of chunks) {
    if (chunk.data.length === 0) invalid("chunk");
    putChunkLine(chunk.data.length, chunk.extension);
    out.copy(chunk.data);
    putLineEnd();
  }
  putChunkLine(0, extension);
  putFields(trailers);
}

/** Writes all that follows the start line, and gives the message. */
function finish(headers: Field[], body: Body, status?: number): Uint8Array {
  putLineEnd();
  putFields(headers);
  const size = bodySize(headers, status);
  if (body instanceof Uint8Array) out.copy(size === REST || size === body.length ? body : invalid("body"));
  else putChunked(size === CHUNKED ? body : invalid("body"));
  return out.result();
}

export function buildRequest({ method, target, version, headers, body }: Request): Uint8Array {
  out.at = 0;
  putText(method, TOKEN);
  out.byte(SPACE);
  putText(target, TARGET);
  out.byte(SPACE);
  putVersion(version);
  return finish(headers, body);
}

export function buildResponse({ version, status, reason, headers, body }: Response): Uint8Array {
  if (status < 100 || status > 999) invalid("status");
  out.at = 0;
  putVersion(version);
  out.byte(SPACE);
  out.digits(status, 3);
  out.byte(SPACE);
  putText(reason, TEXT);
  return finish(headers, body, status);
}
