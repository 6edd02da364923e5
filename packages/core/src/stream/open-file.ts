import { constants } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { CodecError } from "../base/errors.ts";
import { show } from "../base/show.ts";

/** A file as a `RandomSource`. */
export interface FileSource {
  readonly size: number;
  read(offset: number, length: number): Promise<Uint8Array>;
  close(): Promise<void>;
}

/** Where the language has `await using`. */
type Disposal = typeof Symbol extends { asyncDispose: infer Key extends symbol }
  ? { [_ in Key]: () => Promise<void> }
  : unknown;

/** One call of `read` may give less, and takes no more than 2 GiB. */
async function readRange(file: FileHandle, offset: number, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(length);
  for (let filled = 0; filled < length; ) {
    const { bytesRead } = await file.read(bytes, filled, Math.min(length - filled, 2 ** 30), offset + filled);
    if (!bytesRead) return bytes.subarray(0, filled);
    filled += bytesRead;
  }
  return bytes;
}

/**
 * Opens a file for `parseFrom`. Close it once nothing more is to be loaded from it.
 * @example await using file = await openFile("backup.tar"); const tar = await parseFrom(Tar, file);
 */
export async function openFile(path: string | URL): Promise<FileSource & Disposal> {
  // Opening a pipe would otherwise wait for its other end.
  const file = await open(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    const stats = await file.stat();
    if (!stats.isFile())
      throw new CodecError(`${show(`${path}`)} is not a regular file, so it cannot be read in any order`, {
        code: "source",
      });
    const close = (): Promise<void> => file.close();
    const read = (offset: number, length: number): Promise<Uint8Array> => readRange(file, offset, length);
    return {
      size: stats.size,
      read,
      close,
      [Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose")]: close,
    } as never;
  } catch (error) {
    await file.close();
    throw error;
  }
}
