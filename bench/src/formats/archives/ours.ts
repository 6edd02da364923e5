import { parseFrom, type RandomSource } from "@cp/core";
import { Mp4 } from "../../../../examples/src/mp4.ts";
import { filesOf, Tar } from "../../../../examples/src/tar.ts";
import { Zip } from "../../../../examples/src/zip.ts";
import type { Listed } from "./files.ts";

export async function listTar(source: RandomSource): Promise<Listed[]> {
  return filesOf(await parseFrom(Tar, source)).map(({ path, content }) => ({
    name: path,
    size: content.length,
  }));
}

export async function listZip(source: RandomSource): Promise<Listed[]> {
  const { end } = await parseFrom(Zip, source);
  return end.entries.map(({ name, size }) => ({ name, size }));
}

/** The samples of the first track. */
export async function listMp4(source: RandomSource): Promise<Listed[]> {
  const { boxes } = await parseFrom(Mp4, source);
  const tables = boxes
    .find((box) => box.type === "moov")
    ?.data.find((box) => box.type === "trak")
    ?.data.find((box) => box.type === "mdia")
    ?.data.find((box) => box.type === "minf")
    ?.data.find((box) => box.type === "stbl")?.data;
  const offsets = tables?.find((box) => box.type === "co64")?.data.chunkOffsets ?? [];
  const sizes = tables?.find((box) => box.type === "stsz")?.data.entrySizes ?? [];
  return Array.from(sizes, (size, index) => ({ name: Number(offsets[index]), size }));
}
