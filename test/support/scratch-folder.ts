// Files for outside programs to judge.
import { execFileSync } from "node:child_process";
import { closeSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { afterAll } from "vitest";

const inProject = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));

/** A folder that lasts as long as the file of tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "cp-scratch-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  /** Writes the parts in a row, and gives the path. A number stands for that many zeros, which take no room on disk. */
  function save(name, ...parts) {
    mkdirSync(dirname(path(name)), { recursive: true });
    const file = openSync(path(name), "w");
    let position = 0;
    for (const part of parts)
      position += typeof part === "number" ? part : writeSync(file, Buffer.from(part), { position });
    closeSync(file);
    return path(name);
  }
  const read = (name) => new Uint8Array(readFileSync(path(name)));
  /** What a program prints when it is run here. It throws unless that succeeds. */
  const run = (program, args, input?) =>
    execFileSync(program, args, {
      cwd: folder,
      input,
      stdio: "pipe",
      env: { ...process.env, LC_ALL: "C.UTF-8" },
    });
  /** Bundles a program of the project with the sources, for Node to run. */
  const bundle = (entry, name) =>
    build({
      entryPoints: [inProject(entry)],
      tsconfig: inProject("tsconfig.json"),
      outfile: path(name),
      bundle: true,
      format: "esm",
      platform: "node",
    });
  return { path, save, read, run, bundle };
}
