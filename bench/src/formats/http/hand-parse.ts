import { invalid, truncated } from "../hand-kit.ts";
import type { Body, Chunked, Field, Request, Response, Version } from "./wire.ts";
import { bodySize, CHUNKED, CLASSES, isBlank, REST, TARGET, TEXT, TOKEN } from "./wire.ts";

const CR = 0x0d;
const SPACE = 0x20;
const BLANK_LINE = Buffer.from("\r\n\r\n");
const EMPTY = new Uint8Array();
const HEX = Int8Array.from({ length: 256 }, (_, code) =>
  "0123456789abcdef".indexOf(String.fromCharCode(code).toLowerCase()),
);

class Reader {
  readonly b: Uint8Array;
  readonly node: Buffer;
  /** The start line and headers. Decoding them at once and slicing costs less than decoding each field. */
  readonly head: string;
  at = 0;

  constructor(b: Uint8Array) {
    this.b = b;
    this.node = Buffer.from(b.buffer, b.byteOffset, b.length);
    const end = this.node.indexOf(BLANK_LINE);
    if (end < 0) truncated(b.length);
    this.head = this.node.toString("latin1", 0, end);
  }

  text(start: number, end: number): string {
    if (start === end) return "";
    return end <= this.head.length ? this.head.slice(start, end) : this.node.toString("latin1", start, end);
  }

  /** Moves past the bytes of a class, and gives their start. */
  run(kind: number): number {
    const { b, at: start } = this;
    let at = start;
    while (at < b.length && CLASSES[b[at]] & kind) at++;
    this.at = at;
    return start;
  }

  expect(code: number): void {
    if (this.at >= this.b.length) truncated(this.at);
    if (this.b[this.at++] !== code) invalid("delimiter");
  }

  lineEnd(): void {
    this.expect(CR);
    this.expect(0x0a);
  }

  /** Text of a class, which may not be empty, and the byte after it. */
  word(kind: number, after: number): string {
    const start = this.run(kind);
    this.expect(after);
    return this.at - 1 > start ? this.text(start, this.at - 1) : invalid("word");
  }

  restOfLine(): string {
    const start = this.run(TEXT);
    this.lineEnd();
    return this.text(start, this.at - 2);
  }

  digit(): number {
    const digit = this.b[this.at++] - 0x30;
    return digit >= 0 && digit <= 9 ? digit : invalid("digit");
  }

  version(): Version {
    if (!this.head.startsWith("HTTP/", this.at)) invalid("version");
    this.at += 5;
    const major = this.digit();
    this.expect(0x2e);
    return { major, minor: this.digit() };
  }

  fields(): Field[] {
    const { b } = this;
    const fields: Field[] = [];
    while (b[this.at] !== CR) {
      const name = this.word(TOKEN, 0x3a);
      while (isBlank(b[this.at])) this.at++;
      const start = this.run(TEXT);
      let end = this.at;
      while (end > start && isBlank(b[end - 1])) end--;
      this.lineEnd();
      fields.push({ name, value: this.text(start, end) });
    }
    this.lineEnd();
    return fields;
  }

  bytes(size: number): Uint8Array {
    const { b, at } = this;
    if (size > b.length - at) truncated(at);
    this.at = at + size;
    return size === 0 ? EMPTY : b.subarray(at, at + size);
  }

  chunked(): Chunked {
    const { b } = this;
    const chunks: Chunked["chunks"] = [];
    for (;;) {
      const start = this.at;
      let size = 0;
      while (this.at < b.length && HEX[b[this.at]] >= 0) size = size * 16 + HEX[b[this.at++]];
      if (this.at >= b.length) truncated(start);
      if (this.at === start || (b[this.at] !== CR && b[this.at] !== 0x3b)) invalid("chunk size");
      const extension = this.restOfLine();
      if (size === 0) return { chunks, extension, trailers: this.fields() };
      chunks.push({ size, extension, data: this.bytes(size) });
      this.lineEnd();
    }
  }

  body(size: number): Body {
    return size === CHUNKED ? this.chunked() : this.bytes(size === REST ? this.b.length - this.at : size);
  }
}

export function parseRequest(b: Uint8Array): Request {
  const reader = new Reader(b);
  const method = reader.word(TOKEN, SPACE);
  const target = reader.word(TARGET, SPACE);
  const version = reader.version();
  reader.lineEnd();
  const headers = reader.fields();
  return { method, target, version, headers, body: reader.body(bodySize(headers)) };
}

export function parseResponse(b: Uint8Array): Response {
  const reader = new Reader(b);
  const version = reader.version();
  reader.expect(SPACE);
  const status = reader.digit() * 100 + reader.digit() * 10 + reader.digit();
  if (status < 100) invalid("status");
  reader.expect(SPACE);
  const reason = reader.restOfLine();
  const headers = reader.fields();
  return { version, status, reason, headers, body: reader.body(bodySize(headers, status)) };
}
