import { randomUUID } from "node:crypto";
import { constants, type Stats, writeFile as writeDescriptor } from "node:fs";
import {
  type FileHandle,
  open,
  readFile,
  readlink,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
} from "node:fs/promises";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { LimitError } from "../base/errors.ts";
import type { Options, ParseOptions } from "../base/public-types.ts";
import { show } from "../base/show.ts";
import type { Codec } from "../engine/codec-types.ts";

async function contentOf(path: string | URL): Promise<Uint8Array> {
  try {
    return await readFile(path);
  } catch (cause) {
    // By name, since in a sandbox such as Jest's Node's errors are of another realm.
    if ((cause as Error).name !== "RangeError") throw cause;
    const problem = `the file ${show(`${path}`)} is too large to hold in memory; use parseFrom with openFile, or decodeFile`;
    throw new LimitError(problem, { code: "limit", cause });
  }
}

/**
 * Parses a whole file.
 * @example const png = await parseFile(Png, "logo.png");
 */
export async function parseFile<O>(
  codec: Codec<O, never>,
  path: string | URL,
  options?: ParseOptions,
): Promise<O> {
  return codec.parse(await contentOf(path), options);
}

/** The result of an operation, or nothing if it fails with one of the error `codes`. */
function tolerating<T>(codes: RegExp, operation: Promise<T>): Promise<T | undefined> {
  return operation.catch((error: NodeJS.ErrnoException) => {
    if (codes.test(`${error.code}`)) return undefined;
    throw error;
  });
}

/** An open file of a process, as `/dev/stdout` is. It looks like a link to that file, but stands for the stream. */
const DESCRIPTOR = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/;

/** Such a path is left for `open` to refuse. */
function namesFolder(path: string): boolean {
  return path.endsWith(sep) || path.endsWith("/");
}

/** Where a path leads through symbolic links, even if there is no file yet. */
async function destinationOf(path: string): Promise<string> {
  if (namesFolder(path)) return path;
  const folder = await realpath(dirname(path));
  const place = join(folder, basename(path));
  const link = DESCRIPTOR.test(place) ? undefined : await readlink(place).catch(() => undefined);
  // `join` would cancel `dir/..`, which leads elsewhere if `dir` is a link.
  return link === undefined ? place : destinationOf(isAbsolute(link) ? link : folder + sep + link);
}

/** Writes after what the stream has queued. A failure is also emitted as an event, which must not go unhandled. */
function writeToStream(stream: NodeJS.WriteStream, bytes: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.once("error", reject).write(bytes, (error) => {
      if (error) return reject(error);
      stream.off("error", reject);
      resolve();
    });
  });
}

/** Opening a descriptor anew would lose its position, and cannot be done for a socket. */
async function writeToDescriptor(path: string, isFile: boolean, bytes: Uint8Array): Promise<void> {
  const [, owner, number] = DESCRIPTOR.exec(path) as RegExpExecArray;
  const isOwn = owner === undefined || owner === (await readlink("/proc/self"));
  if (isOwn && isFile) return promisify(writeDescriptor)(Number(number), bytes);
  if (isOwn && number === "1") return writeToStream(process.stdout, bytes);
  if (isOwn && number === "2") return writeToStream(process.stderr, bytes);
  return writeFile(path, bytes, { flag: "a" });
}

/** A rename asks only for the right to change the folder, so the file's own permissions are tried first. */
async function demandWritable(path: string): Promise<void> {
  // A program that is running cannot be opened for writing, but can be replaced.
  await (await tolerating(/^ETXTBSY$/, open(path, constants.O_WRONLY)))?.close();
}

/** Only root can give a file away, but anyone can give it a group of their own. */
async function copyOwnerAndMode(file: FileHandle, { uid, gid, mode }: Stats): Promise<void> {
  const notAllowed = /^(EPERM|EACCES|EINVAL|ENOTSUP|ENOSYS)$/;
  await tolerating(notAllowed, file.chown(-1, gid));
  await file.chmod(mode & 0o777);
  await tolerating(notAllowed, file.chown(uid, -1));
}

async function replace(target: string, old: Stats | undefined, bytes: Uint8Array): Promise<void> {
  if (old) await demandWritable(target);
  const temporary = join(dirname(target), `.${randomUUID()}.tmp`);
  const file = await open(temporary, "wx", old && old.mode & 0o700);
  try {
    try {
      if (old) await copyOwnerAndMode(file, old);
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
  // This also refuses a loop of links, before it is followed.
  const old = await tolerating(/^ENOENT$/, stat(given));
  const isSpecial = old && !old.isFile();
  // The path of a Windows device or pipe has no folder to resolve.
  const target = isSpecial && sep !== "/" ? given : await destinationOf(given);
  if (old && DESCRIPTOR.test(target)) return writeToDescriptor(target, old.isFile(), bytes);
  // A device or a pipe must be written to, not replaced.
  if (isSpecial || namesFolder(target)) return writeFile(given, bytes);
  return replace(target, old, bytes);
}
