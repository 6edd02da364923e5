import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as b from "@cp/binary";
import { decodeFile } from "@cp/binary/node";
import { checksum, crc32 } from "@cp/checksum";
import * as str from "@cp/str";
import { afterAll, expect, it } from "vitest";
import { hex } from "../../../test/support/codec.ts";

const folder = mkdtempSync(join(tmpdir(), "cp-"));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
function fileOf(...parts) {
  const path = join(folder, `${files++}`);
  writeFileSync(path, Buffer.concat(parts.map((part) => Buffer.from(part))));
  return path;
}

async function collect(values, into = []) {
  for await (const value of values) into.push(value);
  return into;
}

/** The values and skips of the ranges between these cuts, one after another. */
async function inRanges(codec, path, resync, cuts) {
  const [values, skips] = [[], []];
  const onSkip = ({ offset, length }) => skips.push([offset, length]);
  for (const [i, start] of [0, ...cuts].entries())
    await collect(decodeFile(codec, path, { start, end: cuts[i], resync, onSkip }), values);
  return { values, skips };
}

const Line = b.terminated(str.int(), "\r\n");
const Marked = b.struct(["SY", { n: b.uint16 }]);
const Summed = b.struct({ n: b.uint8, _crc: checksum(b.uint32, crc32) });
const summed = (n) => Summed.build({ n });

it.each([
  [
    "lines",
    Line,
    { after: "\r\n" },
    ["11\r\n222\r\nx3\r\n\r\n4\r\n55"],
    [11, 222, 4],
    [
      [9, 6],
      [18, 2],
    ],
  ],
  [
    "a leading constant",
    Marked,
    true,
    ["?SY\0\x01SY\0\x02S??SY\0\x03S"],
    [{ n: 1 }, { n: 2 }, { n: 3 }],
    [
      [0, 1],
      [9, 3],
      [16, 1],
    ],
  ],
  [
    "a checksum",
    Summed,
    true,
    [summed(1), "??", summed(2), summed(3)],
    [{ n: 1 }, { n: 2 }, { n: 3 }],
    [[5, 2]],
  ],
  [
    "SLIP",
    b.slip(b.uint16),
    true,
    [hex("c0 0001 c0 c0 090807 c0 0002 c0 c0 c0 0003 c0 c0")],
    [1, 2, 3],
    [[5, 4]],
  ],
])("ranges give each frame and each skip once, with %s", async (_, codec, resync, parts, values, skips) => {
  const path = fileOf(...parts);
  for (let first = 0; first <= 22; first++) {
    for (const length of [0, 1, 2, 7])
      expect(await inRanges(codec, path, resync, [first, first + length]), `${first}+${length}`).toEqual({
        values,
        skips,
      });
  }
});

it("gives the frames that start in the range, across many reads", async () => {
  const numbers = Array.from({ length: 30_000 }, (_, i) => 100_000 + i);
  const path = fileOf(b.array(Line).build(numbers));
  expect(await collect(decodeFile(Line, pathToFileURL(path)))).toEqual(numbers);
  const range = { start: 8 * 100, end: 8 * 20_000 + 1, resync: { after: "\n" } };
  expect(await collect(decodeFile(Line, path, range))).toEqual(numbers.slice(100, 20_001));
});

it("counts an error's offset from the file's start, and meets none beyond its range", async () => {
  const [path, values] = [fileOf("1\r\n2\r\nx\r\n"), []];
  await expect(collect(decodeFile(Line, path), values)).rejects.toMatchObject({
    name: "ParseError",
    offset: 6,
  });
  expect([values, await collect(decodeFile(Line, path, { end: 6 }))]).toEqual([
    [1, 2],
    [1, 2],
  ]);
  await expect(collect(decodeFile(Line, fileOf("1\r\n2")))).rejects.toBeInstanceOf(b.EndOfInputError);
  await expect(collect(decodeFile(Line, join(folder, "none")))).rejects.toMatchObject({ code: "ENOENT" });
});

it.each([{ start: 1 }, { start: 1, resync: true }, { start: -1 }, { end: 1.5 }, { end: "9" }, { begin: 1 }])(
  "refuses %j",
  (options) => expect(() => decodeFile(Line, fileOf(), options)).toThrow(b.SchemaError),
);

it.runIf(existsSync("/proc/self/fd"))("closes the file however the loop ends", async () => {
  const [path, before] = [fileOf("1\r\nx\r\n"), readdirSync("/proc/self/fd").length];
  for await (const _ of decodeFile(Line, path)) break;
  await collect(decodeFile(Line, path, { end: 1 }));
  await expect(collect(decodeFile(Line, path))).rejects.toThrow();
  await expect(collect(decodeFile(Line, folder))).rejects.toThrow();
  expect(readdirSync("/proc/self/fd").length).toBe(before);
});
