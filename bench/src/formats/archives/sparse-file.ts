import { closeSync, ftruncateSync, mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** The parts of a file, in order: bytes, or a number of zeros. */
export type Pieces = Iterable<Uint8Array | number>;

const BATCH = 2 ** 20;
/** Anything longer is skipped, or written by itself. */
const SHORT = 2 ** 13;

/** Writes a file whose long runs of zeros take no room. */
export function writeSparse(path: string, pieces: Pieces): void {
  const file = openSync(path, "w");
  const batch = Buffer.alloc(BATCH);
  let [start, filled] = [0, 0];
  try {
    for (const piece of pieces) {
      const size = typeof piece === "number" ? piece : piece.length;
      if (size > SHORT || filled + size > BATCH) {
        writeSync(file, batch, 0, filled, start);
        batch.fill(0, 0, filled);
        [start, filled] = [start + filled, 0];
      }
      if (size > SHORT) {
        if (typeof piece !== "number") writeSync(file, piece, 0, size, start);
        start += size;
        continue;
      }
      if (typeof piece !== "number") batch.set(piece, filled);
      filled += size;
    }
    writeSync(file, batch, 0, filled, start);
    ftruncateSync(file, start + filled);
  } finally {
    closeSync(file);
  }
}

/** Gives `job` a folder, which is removed afterwards, also on Ctrl-C. */
export async function inFolder<T>(job: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "cp-bench-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const interrupt = (signal: NodeJS.Signals): void => {
    remove();
    process.kill(process.pid, signal);
  };
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    return await job(folder);
  } finally {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    remove();
  }
}
