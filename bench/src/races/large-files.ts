import { statSync } from "node:fs";
import { join } from "node:path";
import { openFile } from "@cp/core/node";
import { mp4File, tarFile, verifyListing, zipFile } from "../formats/archives/files.ts";
import { listMp4, listTar, listZip } from "../formats/archives/ours.ts";
import { inFolder, writeSparse } from "../formats/archives/sparse-file.ts";
import { inChild } from "../harness/child.ts";
import { atMost, type Report, type Table, type Target } from "../harness/report.ts";

const TOTAL = 5 * 2 ** 30;

const FORMATS = {
  TAR: { make: tarFile, list: listTar, count: 1024 },
  ZIP64: { make: zipFile, list: listZip, count: 1024 },
  // An hour of video.
  MP4: { make: mp4File, list: listMp4, count: 2 ** 17 },
};

interface Outcome {
  milliseconds: number;
  /** The peak of the whole process, in MB. */
  memory: number;
  read: number;
}

/** One listing, with nothing warmed up. */
export async function probe(job: string): Promise<Outcome> {
  const [format, path]: [keyof typeof FORMATS, string] = JSON.parse(job);
  const { list, count } = FORMATS[format];
  const start = performance.now();
  const file = await openFile(path);
  let bytes = 0;
  const read = (offset: number, length: number): Promise<Uint8Array> => {
    bytes += length;
    return file.read(offset, length);
  };
  const listed = await list({ size: file.size, read }).finally(file.close);
  const milliseconds = performance.now() - start;
  verifyListing(listed, count, TOTAL / count);
  return { milliseconds, memory: (process.resourceUsage().maxRSS * 1024) / 1e6, read: bytes / 1e6 };
}

export function run(): Promise<Report> {
  return inFolder(async (folder) => {
    const table: Table = [["File", "GB", "Members"]];
    const targets: Target[] = [];
    for (const [format, { make, count }] of Object.entries(FORMATS)) {
      const path = join(folder, format);
      writeSparse(path, make(count, TOTAL / count));
      const outcome = (await inChild(["large-files", JSON.stringify([format, path])], [])) as Outcome;
      table.push([format, statSync(path).size / 1e9, count]);
      targets.push(
        atMost(`${format}: listed in`, outcome.milliseconds, 1000, " ms"),
        atMost(`${format}: memory of the process`, outcome.memory, 150, " MB"),
        atMost(`${format}: read`, outcome.read, 4, " MB"),
      );
    }
    return {
      about: "The members of a sparse file, or the samples of an MP4, each in a new process.",
      tables: [table],
      targets,
    };
  });
}
