import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Pcap } from "../../examples/src/pcap.ts";
import { buildFlac } from "../src/formats/flac/hand-build.ts";
import { parseFlac } from "../src/formats/flac/hand-parse.ts";
import * as flac from "../src/formats/flac/lineup.ts";
import { buildNib } from "../src/formats/nib/hand-build.ts";
import { parseNib } from "../src/formats/nib/hand-parse.ts";
import * as nib from "../src/formats/nib/lineup.ts";
import { buildLog } from "../src/formats/nmea-log/hand-build.ts";
import { parseLog } from "../src/formats/nmea-log/hand-parse.ts";
import * as nmea from "../src/formats/nmea-log/lineup.ts";
import { buildPcap } from "../src/formats/pcap/hand-build.ts";
import { parsePcap } from "../src/formats/pcap/hand-parse.ts";
import * as pcap from "../src/formats/pcap/lineup.ts";
import { buildPng } from "../src/formats/png/hand-build.ts";
import { parsePng } from "../src/formats/png/hand-parse.ts";
import * as png from "../src/formats/png/lineup.ts";
import { buildCommand, buildReply } from "../src/formats/resp/hand-build.ts";
import { decodeReplies } from "../src/formats/resp/hand-parse.ts";
import { lineups } from "../src/formats/resp/lineup.ts";
import * as recording from "../src/formats/samples/lineup.ts";
import { inputsOf } from "../src/harness/corpus.ts";
import { verify } from "../src/harness/measure.ts";

const captures = pcap.supply.make();
const images = png.supply.make();
const archives = nib.supply.make();
const sounds = flac.supply.make();
const logs = nmea.supply.make();

test.each([
  ["pcap", () => pcap.lineup(captures)],
  ["png", () => png.lineup(images)],
  ["nib", () => nib.lineup(archives)],
  ["flac", () => flac.lineup(sounds)],
  ["samples", () => recording.lineup(1001)],
  ["nmea-log", () => nmea.lineup(logs)],
  ["nmea-log with its peer", () => nmea.peerLineup(logs)],
  ["resp replies", () => lineups(1000).replies],
  ["resp commands", () => lineups(1000).commands],
])("%s: the contestants agree", (_, make) => {
  const { entries, samples } = make();
  expect(entries.length).toBeGreaterThan(1);
  for (const { parse, build } of entries) {
    verify(parse, samples.values);
    if (build) verify(build, samples.encoded);
  }
});

const flipped = (bytes, at) => bytes.map((byte, index) => (index === at ? byte ^ 1 : byte));

describe("the hand-written pcap codec", () => {
  const raw = captures[2];

  test("computes the checksums that the example does", () => {
    const capture = parsePcap(raw);
    for (const { data } of capture.packets) {
      delete data.checksum;
      delete data.payload.checksum;
    }
    expect(buildPcap(capture)).toEqual(raw);
    expect(Pcap.build(capture)).toEqual(raw);
  });

  test("reports a wrong header checksum", () => {
    const offsets = [];
    parsePcap(flipped(raw, 50), (offset) => offsets.push(offset));
    expect(offsets).toEqual([50]);
  });

  test("keeps the bytes of a layer that is cut short, as the example does", () => {
    const capture = parsePcap(captures[0]);
    const frame = captures[0].subarray(40, 40 + capture.packets[0].capturedLength);
    const packets = Array.from({ length: 70 }, (_, size) => ({
      seconds: 0,
      fraction: 0,
      data: frame.subarray(0, size),
    }));
    const file = buildPcap({ ...capture, packets });
    expect(parsePcap(file)).toEqual(Pcap.parse(file));
  });
});

test.each([
  ["a capture cut short", () => parsePcap(captures[0].subarray(0, -1)), /input ends/],
  ["an image cut short", () => parsePng(images[0].subarray(0, -1)), /input ends/],
  ["a wrong CRC", () => parsePng(flipped(images[0], 17)), /^crc/],
  ["a recording cut short", () => parseFlac(sounds[0].subarray(0, -9)), /input ends/],
  ["a wrong frame CRC", () => parseFlac(flipped(sounds[0], sounds[0].length - 1)), /CRC/],
  [
    "a frame with no subframes",
    () =>
      buildFlac({ ...parseFlac(sounds[0]), frames: [{ blockSizeCode: 1, channelCode: 0, subframes: [] }] }),
    /^frame/,
  ],
  ["an archive cut short", () => parseNib(archives[0].subarray(0, -5)), /input ends/],
  ["a wrong NMEA checksum", () => parseLog("$GPVTG,0.0,T,,M,,N,12.5,K,A*16"), /^checksum/],
  ["60 minutes of latitude", () => parseLog("$GPGGA,,4860.0,N,,,,,,,,,,,"), /^coordinate/],
  ["a reply cut short", () => decodeReplies([Buffer.from("$3\r\nab")]), /input ends/],
  ["a reply longer than its count", () => decodeReplies([Buffer.from("$1\r\nab\r\n")]), /^line end/],
  ["a negative snap length", () => buildPcap({ ...parsePcap(captures[2]), snapLength: -1 }), /^header/],
  ["an image with no end", () => buildPng({ chunks: parsePng(images[0]).chunks.slice(0, -1) }), /^chunks/],
  [
    "an int8 of 128",
    () => buildNib({ ...parseNib(archives[0]), values: [{ keyIndex: 0, tag: "int8", value: 128 }] }),
    /^value/,
  ],
  [
    "a comma in a field",
    () => buildLog([{ talker: "P", tag: "other", value: { name: "X", fields: [","] } }]),
    /^field/,
  ],
  ["a line end in a status", () => buildReply({ tag: "status", value: "a\r\nb" }), /^text/],
  ["a number for a word", () => buildCommand({ words: [1] }), /^text/],
])("the hand-written codecs refuse %s", (_, job, message) => {
  expect(job).toThrow(message);
});

test("inputs are the corpus's sound files, or made ones where there is no corpus", () => {
  const root = mkdtempSync(join(tmpdir(), "cp-bench-"));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(root, { recursive: true });
  });
  mkdirSync(join(root, "png"));
  writeFileSync(join(root, "png/sound.png"), images[1]);
  writeFileSync(join(root, "png/broken.png"), flipped(images[1], 17));
  writeFileSync(join(root, "png/expected.json"), "{}");
  vi.stubEnv("CP_CORPUS", root);
  expect(inputsOf(png.supply)).toEqual({
    files: [images[1]],
    source: expect.stringMatching(/real files.* 1 broken/),
  });
  vi.stubEnv("CP_CORPUS", "");
  const { files, source } = inputsOf(png.supply);
  expect([files.length, source]).toEqual([images.length, expect.stringMatching(/made files/)]);
});
