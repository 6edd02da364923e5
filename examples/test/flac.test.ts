import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { build, buildError, hex, parse, parseError } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { Flac } from "../src/flac.ts";

const subframe = (typeCode, data) => ({ typeCode, hasWastedBits: false, data });
const residual = (...partitions) => ({
  parameterBits: 4,
  partitionOrder: Math.log2(partitions.length),
  partitions,
});
const count = (first, step) => Array.from({ length: 16 }, (_, i) => first + step * i);

/** One frame of 16 samples for each kind of subframe, and the samples that it stands for. */
const kinds = [
  [subframe(0, { value: -7 }), count(-7, 0)],
  [subframe(1, { samples: count(100, -9) }), count(100, -9)],
  [
    subframe(9, {
      warmUp: [5],
      residual: residual(
        { parameter: 1, residuals: Array(7).fill(3) },
        { parameter: 15, escapedBits: 3, residuals: Array(8).fill(3) },
      ),
    }),
    count(5, 3),
  ],
  [
    subframe(33, {
      warmUp: [0, -2],
      precision: 4,
      shift: 1,
      coefficients: [4, -2],
      residual: residual({ parameter: 0, residuals: Array(14).fill(0) }),
    }),
    count(0, -2),
  ],
];
const info = {
  minBlockSize: 16,
  maxBlockSize: 16,
  minFrameSize: 0,
  maxFrameSize: 0,
  sampleRate: 8000,
  channels: 1,
  bitsPerSample: 8,
  totalSamples: 0,
  md5: new Uint8Array(16),
};
const header = {
  variableBlockSize: false,
  blockSizeCode: 6,
  sampleRateCode: 0,
  channelCode: 0,
  bitDepthCode: 0,
  uncommonBlockSize: 16,
};
const made = {
  metadata: [{ last: true, type: "streamInfo", data: info }],
  frames: kinds.map(([each], number) => ({ ...header, number, subframes: [each] })),
};

it("builds with no length or CRC, and reads that back", () => {
  expect(parse(Flac, build(Flac, made, { readBack: true }))).toMatchObject(made);
});

it("codes frame numbers as UTF-8 does, and up to 36 bits", () => {
  const withNumber = (number) => ({ ...made, frames: [{ ...made.frames[0], number }] });
  const coded = (number) => build(Flac, withNumber(number)).slice(46, -6);
  for (const number of [0, 127, 128, 0x7ff, 0x800, 0xffff, 0x10000, 0x10ffff])
    expect(coded(number)).toEqual(new TextEncoder().encode(String.fromCodePoint(number)));
  expect(coded(2 ** 36 - 1)).toEqual(hex("fe bf bf bf bf bf bf"));
  expect(buildError(Flac, withNumber(2 ** 36)).path).toEqual(["frames", 0, "number"]);
});

it("finds damage by either CRC, and a file that is cut", () => {
  const file = build(Flac, made);
  expect(parseError(Flac, file.with(46, 9))).toMatchObject({
    name: "ChecksumError",
    path: ["frames", 0, "headerCrc"],
  });
  expect(parseError(Flac, file.with(50, 9))).toMatchObject({
    name: "ChecksumError",
    path: ["frames", 0, "crc"],
  });
  expect(parseError(Flac, file.slice(0, -3))).toMatchObject({
    code: "end-of-input",
    bit: expect.any(Number),
  });
});

const installed = !spawnSync("flac", ["--version"]).error;
if (!installed) process.stderr.write('Skipping "the flac program": install flac.\n');
const skip = !installed && !process.env.CI;
const folder = mkdtempSync(join(tmpdir(), "cp-flac-"));
afterAll(() => rmSync(folder, { recursive: true }));

function run(program, file, ...args) {
  const path = join(folder, "file");
  writeFileSync(path, file);
  const { status, stdout, stderr } = spawnSync(program, [...args, path]);
  expect(status, `${stderr}`).toBe(0);
  return stdout;
}

describe.skipIf(skip)("the flac program", () => {
  it("decodes each kind of subframe to the samples that were meant", () => {
    const raw = run("flac", build(Flac, made), "-dcs", "--force-raw-format", "--endian=big", "--sign=signed");
    expect([...new Int8Array(raw)]).toEqual(kinds.flatMap(([, samples]) => samples));
  });

  it.each([
    [32, 2, 192_000, 4608],
    [24, 6, 11_025, 192],
    [8, 2, 37_000, 1000],
    [16, 8, 352_800, 17],
  ])(
    "encodes %i bits in %i channels at %i Hz as a file that is rebuilt byte for byte",
    (depth, channels, rate, blockSize) => {
      const size = depth / 8;
      const raw = Buffer.alloc(3000 * channels * size);
      // A tone with some noise, nearly alike in every channel.
      for (let i = 0; i < 3000 * channels; i++) {
        const level = 0.8 * Math.sin(Math.floor(i / channels) / 9) + 0.01 * Math.sin(i * i);
        raw.writeIntBE(Math.round(level * 2 ** (depth - 1)), i * size, size);
      }
      const format = [
        `--bps=${depth}`,
        `--channels=${channels}`,
        `--sample-rate=${rate}`,
        `--blocksize=${blockSize}`,
      ];
      const file = run(
        "flac",
        raw,
        "-cs",
        "--lax",
        "--force-raw-format",
        "--endian=big",
        "--sign=signed",
        ...format,
      );
      const flac = parse(Flac, file);
      expect(flac.metadata[0].data).toMatchObject({ bitsPerSample: depth, channels, sampleRate: rate });
      expect(flac.frames.reduce((sum, frame) => sum + frame.blockSize, 0)).toBe(3000);
      expect(Buffer.compare(build(Flac, flac), file)).toBe(0);
    },
  );
});

const STEREO = { 8: "LEFT_SIDE", 9: "RIGHT_SIDE", 10: "MID_SIDE" };

/** As `flac -a` describes it. */
function analysed({ type, order, wastedBits, data: { residual } }) {
  const escapedPartitions = residual?.partitions.filter((each) => "escapedBits" in each).length;
  return {
    type: type.toUpperCase(),
    ...(wastedBits && { wastedBits }),
    ...(residual && {
      order,
      residual: residual.parameterBits === 4 ? "RICE" : "RICE2",
      partitionOrder: residual.partitionOrder,
    }),
    ...(escapedPartitions && { escapedPartitions }),
  };
}

describeCorpus("FLAC files", "flac", ({ json, read }) => {
  it("matches every file, and rebuilds it byte for byte", () => {
    expect(Object.keys(json())).toHaveLength(8);
    for (const [name, expected] of Object.entries(json())) {
      const file = read(name);
      const flac = parse(Flac, file, { exact: true });
      const { metadata, frames } = flac;
      const { data } = metadata[0];
      expect({ ...data, md5: Buffer.from(data.md5).toString("hex") }, name).toEqual(expected.streamInfo);
      expect(metadata.map(({ type, length }) => [type.toUpperCase(), length])).toEqual(
        expected.metadata.map(({ name, length }) => [name.replace("_", ""), length]),
      );
      const start = Flac.build({ metadata, frames: [] }).length;
      expect(start).toBe(expected.frames[0].offset);
      expect(
        frames.map((frame) => ({
          bytes: Flac.build({ metadata, frames: [frame] }).length - start,
          blockSize: frame.blockSize,
          channelAssignment: STEREO[frame.channelCode] ?? "INDEPENDENT",
          subframes: frame.subframes.map(analysed),
        })),
        name,
      ).toEqual(expected.frames.map(({ offset: _, ...frame }) => frame));
      expect(Buffer.compare(build(Flac, flac), file), name).toBe(0);
    }
  }, 60_000);

  it.skipIf(skip)("builds an edited tag that the flac program accepts", () => {
    const flac = Flac.parse(read("59996.flac"));
    flac.metadata.find(({ type }) => type === "vorbisComment").data.fields.push("TITLE=Größer");
    const edited = Flac.build(flac);
    run("flac", edited, "-t", "-w");
    expect(`${run("metaflac", edited, "--no-utf8-convert", "--show-tag=TITLE")}`).toContain("TITLE=Größer");
  });
});
