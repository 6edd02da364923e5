import { randomUUID } from "node:crypto";
import type { Stats } from "node:fs";
import { open, readFile, readlink, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Options, ParseOptions } from "../base/public-types.ts";
import type { Codec } from "../engine/codec-types.ts";

/**
 * Parses a whole file.
 * @example const png = await parseFile(Png, "logo.png");
 */
export async function parseFile<O>(
  codec: Codec<O, never>,
  path: string | URL,
  options?: ParseOptions,
): Promise<O> {
  return codec.parse(await readFile(path), options);
}

async function statIfThere(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

/** Where a path leads through symbolic links, even if there is no file yet. */
async function destinationOf(path: string): Promise<string> {
  const link = await readlink(path).catch(() => undefined);
  return link === undefined ? path : destinationOf(resolve(await realpath(dirname(path)), link));
}

/**
 * Builds a file. It is written under another name and then renamed, so a failure leaves the old file whole.
 * @example await buildFile(Png, png, "logo.png");
 */
export async function buildFile<I>(
  codec: Codec<unknown, I>,
  value: NoInfer<I>,
  path: string | URL,
  options?: Options,
): Promise<void> {
  const bytes = codec.buildBytes(value, options);
  const given = typeof path === "string" ? path : fileURLToPath(path);
  const old = await statIfThere(given);
  // A device or a pipe must be written to, not replaced.
  if (old && !old.isFile()) return writeFile(given, bytes);
  const target = await destinationOf(given);
  const temporary = join(dirname(target), `.${randomUUID()}.tmp`);
  const file = await open(temporary, "wx", old && old.mode & 0o777);
  try {
    try {
      if (old) await file.chmod(old.mode & 0o777);
      await file.writeFile(bytes);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}
