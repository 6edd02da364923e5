// Files for outside programs to judge.
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** A folder that lasts as long as the file of tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "cp-scratch-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  /** Writes the parts in a row, and gives the path. A number stands for that many zeros, which take no room on disk. */
  function save(name, ...parts) {
    const file = openSync(path(name), "w");
    let position = 0;
    for (const part of parts)
      position += typeof part === "number" ? part : writeSync(file, part, 0, part.length, position);
    closeSync(file);
    return path(name);
  }
  return { path, save };
}
