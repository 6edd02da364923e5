import { strictEqual } from "node:assert";
import { Readable } from "node:stream";
import {
  array,
  bytes,
  constant,
  createDecoder,
  cString,
  decodeStream,
  line,
  struct,
  uint16,
  uint32,
} from "@cp/binary";
import { cut, join } from "../harness/bytes.ts";
import { inChild } from "../harness/child.ts";
import { drain } from "../harness/drain.ts";
import { contestant, race, type Times, time, verify } from "../harness/measure.ts";
import { Random } from "../harness/random.ts";
import { atLeast, atMost, type Report } from "../harness/report.ts";
import { OURS } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

const CHUNK = 64 * 1024;
const SYNC = Uint8Array.of(0x1a, 0xcf, 0xfc, 0x1d);
const Frame = struct([constant(SYNC), { id: uint32, payload: bytes(uint16) }]);

interface Streamed {
  peakBytes: number;
  frames: number;
  nsPerFrame: number;
}

/** Streams 1 GB. It runs in a process of its own, whose memory holds no other race's data. */
async function streamGigabyte(): Promise<Streamed> {
  const random = new Random(9);
  const perBlock = 2000;
  const block = join(
    Array.from({ length: perBlock }, (_, id) =>
      Frame.build({ id, payload: random.bytes(random.int(16, 1000)) }),
    ),
  );
  const blocks = Math.ceil(1e9 / block.length);
  let peakBytes = 0;
  function* source(): Generator<Uint8Array> {
    for (let sent = 0; sent < blocks; sent++) {
      for (const chunk of cut(block, CHUNK)) {
        peakBytes = Math.max(peakBytes, process.memoryUsage.rss());
        // A new buffer for each chunk, as a socket gives, so that holding on to chunks would show.
        yield chunk.slice();
      }
    }
  }
  let frames = 0;
  const start = performance.now();
  for await (const { id } of decodeStream(Frame, Readable.from(source())))
    strictEqual(id, frames++ % perBlock);
  strictEqual(frames, blocks * perBlock);
  return { peakBytes, frames, nsPerFrame: ((performance.now() - start) * 1e6) / frames };
}

const TOTAL = 10_000_000;

/**
 * Times one frame of about 100 kB, one of 1 MB and one of 10 MB, each fed in 256-byte chunks. The values of 10 MB
 * of them stay alive together: dropped at once, short ones would cost the allocator and the collector nothing.
 */
function longFrames<T>(
  make: (size: number) => T,
  build: (value: T) => Uint8Array,
  decode: (chunks: Uint8Array[]) => unknown[],
): Times {
  const sizes = Object.entries({ short: TOTAL / 100, long: TOTAL / 10, longest: TOTAL });
  const entries = sizes.map(([name, size]) => {
    const value = make(size);
    const chunks = cut(build(value), 256);
    verify(contestant(name, [chunks], decode), [[value]]);
    return contestant(name, [chunks], (input) => Array.from({ length: TOTAL / size }, () => decode(input)));
  });
  const times = time(entries, { warmUp: 100, turn: 20, rounds: 9 });
  return Object.fromEntries(sizes.map(([name, size]) => [name, times[name] / (TOTAL / size)]));
}

function raceLongFrames(): [string, Times][] {
  const random = new Random(10);
  const Counted = bytes(uint32);
  const Line = line();
  const Words = array(cString(), uint32);
  return Object.entries({
    "a counted blob": longFrames(
      (size) => random.bytes(size),
      (blob) => Counted.build(blob),
      (chunks) => drain(createDecoder(Counted), chunks),
    ),
    "a line": longFrames(
      (size) => "x".repeat(size),
      (text) => Line.buildBytes(text),
      (chunks) => drain(createDecoder(Line), chunks),
    ),
    "an array of strings": longFrames(
      (size) => Array.from({ length: size / 10 }, () => random.word(6, 12)),
      (words) => Words.build(words),
      (chunks) => drain(createDecoder(Words), chunks),
    ),
  });
}

function scan(input: Uint8Array): number {
  for (let at = 0, last = input.length - 4; at <= last; at++) {
    if (input[at] === 0x1a && input[at + 1] === 0xcf && input[at + 2] === 0xfc && input[at + 3] === 0x1d)
      return at;
  }
  return -1;
}

const LOOP = "hand-written loop";

function raceNoise(): Times {
  const random = new Random(11);
  const frame = { id: 1, payload: random.bytes(32) };
  const input = join([random.bytes(1 << 20), Frame.build(frame)]);
  return race(
    [
      contestant(OURS, [cut(input, CHUNK)], (chunks) =>
        drain(createDecoder(Frame, { resync: true }), chunks),
      ),
      contestant(LOOP, [input], (whole) => [Frame.parse(whole, { offset: scan(whole) })]),
    ],
    [[frame]],
  );
}

export async function probe(name: string): Promise<unknown> {
  if (name === "gigabyte") return streamGigabyte();
  await warmUp();
  return raceLongFrames();
}

export async function run(): Promise<Report> {
  const { peakBytes, frames, nsPerFrame } = (await inChild(["streams", "gigabyte"], [])) as Streamed;
  const growth = (await inChild(["streams", "long frames"], [])) as [string, Times][];
  await warmUp();
  const noise = raceNoise();
  return {
    about: "A long stream, long frames in small chunks, and random noise ahead of a four-byte constant.",
    tables: [
      [
        ["Through decodeStream", "Frames", "ns a frame", "Peak RSS, MB"],
        ["1 GB in 64 KiB chunks", frames, nsPerFrame, peakBytes / 1e6],
      ],
      [
        ["One frame in 256-byte chunks", "100 kB, ns", "1 MB, ns", "10 MB, ns"],
        ...growth.map(([name, { short, long, longest }]) => [name, short, long, longest]),
      ],
      [["Skipping 1 MiB of noise", "ns"], ...Object.entries(noise)],
    ],
    targets: [
      atMost("peak memory while streaming 1 GB", peakBytes / 1e6, 150, " MB"),
      ...growth.flatMap(([name, { short, long, longest }]) => [
        atMost(`${name}: time for 1 MB against 100 kB`, long / short, 15),
        atMost(`${name}: time for 10 MB against 1 MB`, longest / long, 15),
      ]),
      atLeast("noise: speed against a hand-written loop", noise[LOOP] / noise[OURS], 0.2),
    ],
  };
}
