import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { openFile } from "@cp/core/node";
import { expect, test } from "vitest";
import { canUse } from "../../test/support/programs.ts";
import { mp4File, tarFile, tenTimes, verifyListing, zipFile } from "../src/formats/archives/files.ts";
import { listMp4, listTar, listZip } from "../src/formats/archives/ours.ts";
import { tarStream, yauzl, yauzlInMemory } from "../src/formats/archives/peers.ts";
import { inFolder, writeSparse } from "../src/formats/archives/sparse-file.ts";

const withFile = (pieces, job) =>
  inFolder(async (folder) => {
    writeSparse(join(folder, "file"), pieces);
    const file = await openFile(join(folder, "file"));
    return job(file, join(folder, "file")).finally(file.close);
  });

test.each([
  ["TAR", tarFile, listTar, [tarStream]],
  ["ZIP", zipFile, listZip, [yauzl, yauzlInMemory]],
  ["MP4", mp4File, listMp4, []],
])("everyone lists the same members of a %s", (_, make, list, peers) =>
  withFile(make(300, 10), async (file, path) => {
    const listed = await list(file);
    verifyListing(listed, 300, 10);
    for (const peer of peers) expect(await peer(path)).toEqual(listed);
    expect(() => verifyListing(listed.slice(1), 299, 10)).toThrow(/member 0/);
  }),
);

test.skipIf(!canUse("unzip"))("unzip finds a member of the ZIP beyond 4 GiB, as we do", () =>
  withFile(zipFile(1100, 2 ** 22), async (file, path) => {
    const { name } = (await listZip(file)).at(-1);
    expect(execFileSync("unzip", ["-t", path, name], { encoding: "utf8" })).toMatch(/file-1099.bin +OK/);
  }),
);

test("a tenfold TAR has the members ten times", () =>
  withFile(tarFile(7, 10), async (file) => {
    expect(await listTar(tenTimes(file))).toEqual(
      Array(10)
        .fill(await listTar(file))
        .flat(),
    );
  }));
