import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import { extract } from "tar-stream";
import { fromBufferPromise, openPromise, type ZipFile } from "yauzl";
import type { Listed } from "./files.ts";

/** With events and large chunks, which is faster than its iterator and the default chunks. */
export function tarStream(path: string): Promise<Listed[]> {
  return new Promise((resolve, reject) => {
    const [listed, tar]: [Listed[], ReturnType<typeof extract>] = [[], extract()];
    tar.on("entry", ({ name, size }, content, next) => {
      listed.push({ name, size });
      content.resume();
      next();
    });
    tar.on("finish", () => resolve(listed)).on("error", reject);
    createReadStream(path, { highWaterMark: 2 ** 20 })
      .on("error", reject)
      .pipe(tar as never);
  });
}

function entriesOf(zip: ZipFile): Promise<Listed[]> {
  return new Promise((resolve, reject) => {
    const listed: Listed[] = [];
    zip.on("entry", ({ fileName, uncompressedSize }) => {
      listed.push({ name: fileName, size: uncompressedSize });
      zip.readEntry();
    });
    zip.on("end", () => resolve(listed)).on("error", reject);
    zip.readEntry();
  });
}

export async function yauzl(path: string): Promise<Listed[]> {
  return entriesOf(await openPromise(path));
}

/** It reads twice for each entry, so loading the whole file first is faster, where that fits. */
export async function yauzlInMemory(path: string): Promise<Listed[]> {
  return entriesOf(await fromBufferPromise(await readFile(path)));
}
