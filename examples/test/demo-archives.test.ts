import { spawnSync } from "node:child_process";
import { truncateSync } from "node:fs";
import { beforeAll, expect, it } from "vitest";
import { tarFile, zipFile } from "../../bench/src/formats/archives/files.ts";
import { writeSparse } from "../../bench/src/formats/archives/sparse-file.ts";
import { scratchFolder } from "../../test/support/scratch-folder.ts";
import { Tar } from "../src/tar.ts";
import { Zip } from "../src/zip.ts";

const { bundle, path, save } = scratchFolder();
beforeAll(() => bundle("examples/src/demo.ts", "demo.mjs"), 60_000);

const demo = (...args) =>
  spawnSync(process.execPath, ["demo.mjs", ...args], {
    cwd: path("."),
    encoding: "utf8",
    env: { NO_COLOR: "1" },
  });

const content = new Uint8Array();
const zip = Zip.build({
  stub: Buffer.from("#!/bin/sh\n"),
  end: { entries: [{ name: "a", flags: {}, method: 0, size: 0, crc32: 0, file: { data: content } }] },
});

it.each([
  ["ZIP", "after a stub", zip],
  ["TAR", "that starts like another format", Tar.build({ members: [{ name: "NIBArchive", content: zip }] })],
  ["TAR", "with no magic", Tar.build({ members: [{ name: "a", magic: "\0".repeat(6), content }] })],
])("recognises a %s %s, and rebuilds it", (format, _, bytes) => {
  save("file", bytes);
  const { status, stdout } = demo("file");
  expect(stdout).toContain(`file: ${format}, ${bytes.length.toLocaleString("en")} bytes, 1 file.`);
  expect([status, stdout]).toEqual([0, expect.stringContaining("the same as the file")]);
});

it.each([
  ["ZIP", zipFile, /^large is not a sound ZIP file: end at byte \d+: /],
  [
    "TAR",
    tarFile,
    /^large is not a sound TAR file: members\[63\].content at byte \d+: expected 67108864 bytes/,
  ],
])("opens a %s of 5 GiB without loading it, and says when it is cut", (format, make, message) => {
  writeSparse(path("large"), make(80, 2 ** 26));
  const { status, stdout } = demo("large");
  expect(stdout).toContain("data/0/file-0.bin");
  expect(stdout).toMatch(
    new RegExp(`large: ${format}, 5,368,[\\d,]+ bytes, 80 files.\nParsing read \\d+,\\d+ bytes`),
  );
  expect(status).toBe(0);
  truncateSync(path("large"), 2 ** 32);
  expect(demo("large")).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

it("keeps the names in a large file as text, and writes no page of it", () => {
  save("odd.tar", Tar.build({ members: [{ name: "\x1b[2J\u202e", content }] }));
  truncateSync(path("odd.tar"), 2 ** 30);
  const { status, stdout, stderr } = demo("odd.tar", "--html", "odd.html");
  expect(stdout).toContain(String.raw`\x1B[2J\u{202e}`);
  expect([status, stderr]).toEqual([1, "No page was written: the limit for this format is 8 MiB.\n"]);
});
