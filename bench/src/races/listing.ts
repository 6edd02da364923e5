import { join } from "node:path";
import { type FileSource, openFile } from "@cp/core/node";
import { type Listed, MANY, tarFile, tenTimes, verifyListing, zipFile } from "../formats/archives/files.ts";
import { listTar, listZip } from "../formats/archives/ours.ts";
import { tarStream, yauzl, yauzlInMemory } from "../formats/archives/peers.ts";
import { inFolder, writeSparse } from "../formats/archives/sparse-file.ts";
import { inChild } from "../harness/child.ts";
import { median } from "../harness/measure.ts";
import { atLeast, atMost, type Report, type Table, type Target } from "../harness/report.ts";
import { OURS } from "../harness/two-way.ts";
import { warmUp } from "../warm/warm-up.ts";

const SIZE = 10;
const ROUNDS = 5;

interface Entrant {
  list(path: string): Promise<Listed[]>;
  file: string;
  count: number;
}

function fromFile(list: (source: FileSource) => Promise<Listed[]>): Entrant["list"] {
  return async (path) => {
    const file = await openFile(path);
    return list(file).finally(file.close);
  };
}

/** Ours on ten times the members, ours, then the peers. */
const FORMATS: Record<string, Record<string, Entrant>> = {
  ZIP: {
    [`${OURS}, tenfold`]: { list: fromFile(listZip), file: "tenfold.zip", count: 10 * MANY },
    [OURS]: { list: fromFile(listZip), file: "many.zip", count: MANY },
    yauzl: { list: yauzl, file: "many.zip", count: MANY },
    "yauzl with the file loaded whole": { list: yauzlInMemory, file: "many.zip", count: MANY },
  },
  TAR: {
    [`${OURS}, tenfold`]: {
      list: fromFile((file) => listTar(tenTimes(file))),
      file: "many.tar",
      count: 10 * MANY,
    },
    [OURS]: { list: fromFile(listTar), file: "many.tar", count: MANY },
    "tar-stream": { list: tarStream, file: "many.tar", count: MANY },
  },
};

type Job = [format: string, entrant: string, folder: string];

/** Milliseconds for one listing. */
export async function probe(job: string): Promise<number> {
  const [format, entrant, folder]: Job = JSON.parse(job);
  const { list, file, count } = FORMATS[format][entrant];
  await warmUp();
  const start = performance.now();
  const listed = await list(join(folder, file));
  const elapsed = performance.now() - start;
  verifyListing(listed, count, SIZE);
  return elapsed;
}

async function medians(jobs: Job[]): Promise<number[]> {
  const samples = jobs.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, job] of jobs.entries())
      samples[index].push((await inChild(["listing", JSON.stringify(job)], [])) as number);
  }
  return samples.map(median);
}

export function run(): Promise<Report> {
  return inFolder(async (folder) => {
    writeSparse(join(folder, "many.zip"), zipFile(MANY, SIZE));
    writeSparse(join(folder, "tenfold.zip"), zipFile(10 * MANY, SIZE));
    writeSparse(join(folder, "many.tar"), tarFile(MANY, SIZE));
    const table: Table = [["Listing", "Members", "ms"]];
    const targets: Target[] = [];
    for (const [format, entrants] of Object.entries(FORMATS)) {
      const names = Object.keys(entrants);
      const times = await medians(names.map((name) => [format, name, folder]));
      const [tenfold, ours, ...peers] = times;
      table.push(...names.map((name, index) => [`${format}, ${name}`, entrants[name].count, times[index]]));
      targets.push(
        ...peers.map((time, index) =>
          atLeast(`${format}: speed against ${names[index + 2]}`, time / ours, 1),
        ),
        atMost(`${format}: time for ten times the members`, tenfold / ours, 12),
      );
    }
    return {
      about: `The names and sizes of a file's members, which have ${SIZE} bytes each. Each listing has a new process; the median of ${ROUNDS}. The tenfold TAR reads the members of one file ten times over.`,
      tables: [table],
      targets,
    };
  });
}
