import { describe, expect, test } from "vitest";
import { madePictures } from "../src/formats/gif/data.ts";
import { buildGif } from "../src/formats/gif/hand-build.ts";
import { parseGif } from "../src/formats/gif/hand-parse.ts";
import * as gif from "../src/formats/gif/lineup.ts";
import { Gif } from "../src/formats/gif/ours.ts";
import { buildRequest } from "../src/formats/http/hand-build.ts";
import { parseRequest, parseResponse } from "../src/formats/http/hand-parse.ts";
import * as http from "../src/formats/http/lineup.ts";
import { Request, Response } from "../src/formats/http/ours.ts";
import { madeStream } from "../src/formats/mpeg-ts/data.ts";
import { buildStream } from "../src/formats/mpeg-ts/hand-build.ts";
import { parseStream } from "../src/formats/mpeg-ts/hand-parse.ts";
import * as ts from "../src/formats/mpeg-ts/lineup.ts";
import { TransportStream } from "../src/formats/mpeg-ts/ours.ts";
import { verify } from "../src/harness/measure.ts";

const bytesOf = (text) => new Uint8Array(Buffer.from(text, "latin1"));

test.each([
  ["gif", gif.lineup],
  ["mpeg-ts", ts.lineup],
  ["http requests", () => http.lineups().requests],
  ["http responses", () => http.lineups().responses],
])("%s: both sides give the same values and bytes", (_, make) => {
  const { entries, samples } = make();
  expect(entries).toHaveLength(2);
  for (const entry of entries) verify(entry.parse, samples.values);
  for (const entry of entries) verify(entry.build, samples.encoded);
});

const outcome = (job) => {
  try {
    return job();
  } catch {
    return "refused";
  }
};

const stream = parseStream(madeStream());
const spliced = stream.find(({ adaptation }) => adaptation?.extension?.hasSplice);
const chunked = "Transfer-Encoding: chunked\r\n\r\n2;a=b\r\nhi\r\n00\r\nA:\t b c \r\n\r\n";

test.each([
  ["a picture", Gif, parseGif, madePictures()[0]],
  ["a packet", TransportStream, parseStream, buildStream([spliced])],
  ["a request", Request, parseRequest, bytesOf(`PUT /a HTTP/1.1\r\n${chunked}`)],
  ["a response", Response, parseResponse, bytesOf("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nhi")],
])("both sides make the same of %s that is damaged or cut short", (_, codec, parse, file) => {
  expect(codec.safeParse(file).ok).toBe(true);
  for (let at = 0; at < file.length; at++) {
    const changed = [0x01, 0x10, 0x80].map((mask) => file.map((byte, i) => (i === at ? byte ^ mask : byte)));
    for (const input of [file.subarray(0, at), ...changed]) {
      expect(
        outcome(() => parse(input)),
        `byte ${at}`,
      ).toEqual(outcome(() => codec.parse(input)));
    }
  }
});

describe.each([
  [
    "the schemas",
    (value) => Gif.build(value),
    (value) => TransportStream.build(value),
    (value) => Request.build(value),
  ],
  ["the hand-written builders", buildGif, buildStream, buildRequest],
])("%s refuse", (_, picture, packets, request) => {
  const icon = parseGif(madePictures()[0]);
  const get = parseRequest(bytesOf("GET / HTTP/1.1\r\n\r\n"));

  test("a table of three colours", () => {
    const screen = { ...icon.screen, colors: icon.screen.colors.slice(0, 3) };
    expect(() => picture({ ...icon, screen })).toThrow(/colorCount/);
  });

  test("a payload that does not fill its packet", () => {
    expect(() => packets([{ ...spliced, hasPayload: true, payload: new Uint8Array(1) }])).toThrow(
      /188|packet size/,
    );
  });

  test("a line end in a header, and a body that no header announces", () => {
    expect(() => request({ ...get, headers: [{ name: "A", value: "b\r\nC: d" }] })).toThrow(/text/);
    expect(() => request({ ...get, body: Uint8Array.of(1) })).toThrow(/^body/);
  });
});
