// Containers of `count` members of `size` zeros each, written by hand.
import { crc32 } from "node:zlib";
import type { RandomSource } from "@cp/core";
import type { FileSource } from "@cp/core/node";
import type { Pieces } from "./sparse-file.ts";

export interface Listed {
  name: string | number;
  size: number;
}

/** Names come round again after so many members. */
export const MANY = 100_000;

function nameOf(index: number): string {
  return `data/${index % 100}/file-${index % MANY}.bin`;
}

/** Integers, each as its width in bytes and its value. */
function little(...fields: [width: number, value: number][]): Buffer {
  const bytes = Buffer.alloc(fields.reduce((sum, [width]) => sum + width, 0));
  let pos = 0;
  for (const [width, value] of fields) {
    bytes.writeUIntLE(value, pos, Math.min(width, 6));
    pos += width;
  }
  return bytes;
}

const TRAILER = 1024;

export function* tarFile(count: number, size: number): Pieces {
  const octal = (value: number, digits: number): string => `${value.toString(8).padStart(digits, "0")}\0`;
  const header = Buffer.alloc(512);
  header.write(octal(0o644, 7) + octal(1000, 7) + octal(1000, 7) + octal(size, 11) + octal(1.7e9, 11), 100);
  header.write("0", 156);
  header.write("ustar\x0000user", 257);
  header.write("staff", 297);
  header.write(octal(0, 7) + octal(0, 7), 329);
  const blankSum = header.reduce((sum, byte) => sum + byte, 8 * 0x20);
  for (let index = 0; index < count; index++) {
    const length = header.fill(0, 0, 100).write(nameOf(index));
    const checksum = header.subarray(0, length).reduce((sum, byte) => sum + byte, blankSum);
    header.write(`${octal(checksum, 6)} `, 148);
    yield header;
    yield Math.ceil(size / 512) * 512;
  }
  yield TRAILER;
}

/** A TAR with the members of another ten times over, which spares a file of a gigabyte. */
export function tenTimes({ size, read }: FileSource): RandomSource {
  const body = size - TRAILER;
  async function readAround(offset: number, length: number): Promise<Uint8Array> {
    const start = offset - body * Math.min(Math.floor(offset / body), 9);
    const first = body - start;
    if (length <= first || offset >= 9 * body) return read(start, length);
    return Buffer.concat([await read(start, first), await readAround(offset + first, length - first)]);
  }
  return { size: 10 * body + TRAILER, read: readAround };
}

const ALL_ONES = 0xffffffff;

/** Stored files. It has the ZIP64 end records, and a ZIP64 field for each offset that needs one. */
export function* zipFile(count: number, size: number): Pieces {
  // From "version needed" to the sizes, the two headers of a file are the same.
  const common = little(
    [2, 45],
    [2, 0],
    [2, 0],
    [2, 0],
    [2, 0x21],
    [4, crc32(Buffer.alloc(size))],
    [4, size],
    [4, size],
  );
  const offsets = [0];
  for (let index = 0; index < count; index++) {
    const name = Buffer.from(nameOf(index));
    yield* [little([4, 0x04034b50]), common, little([2, name.length], [2, 0]), name, size];
    offsets.push(offsets[index] + 30 + name.length + size);
  }
  const start = offsets[count];
  let end = start;
  for (let index = 0; index < count; index++) {
    const [name, offset] = [Buffer.from(nameOf(index)), offsets[index]];
    const extra = offset < ALL_ONES ? little() : little([2, 1], [2, 8], [8, offset]);
    yield* [little([4, 0x02014b50], [2, 45]), common, little([2, name.length], [2, extra.length])];
    yield* [10, little([4, Math.min(offset, ALL_ONES)]), name, extra];
    end += 46 + name.length + extra.length;
  }
  yield little(
    [4, 0x06064b50],
    [8, 44],
    [2, 45],
    [2, 45],
    [8, 0],
    [8, count],
    [8, count],
    [8, end - start],
    [8, start],
  );
  yield little([4, 0x07064b50], [4, 0], [8, end], [4, 1]);
  yield little([4, 0x06054b50], [4, 0], [4, ALL_ONES], [4, ALL_ONES], [4, ALL_ONES], [2, 0]);
}

function big(...words: number[]): Buffer {
  return Buffer.from(Uint32Array.from(words).buffer).swap32();
}

function box(type: string, ...content: Buffer[]): Buffer {
  const data = Buffer.concat(content);
  return Buffer.concat([big(8 + data.length), Buffer.from(type), data]);
}

/** After a `ftyp` of 20 bytes and the head of `mdat`. */
const FIRST_SAMPLE = 36;

/** One track, with a chunk for each sample. The media has a 64-bit size, and comes before the tables. */
export function* mp4File(count: number, size: number): Pieces {
  const wide = (value: number): Buffer => big(Math.floor(value / 2 ** 32), value % 2 ** 32);
  const type = box("ftyp", Buffer.from("isom\0\0\0\0isom"));
  yield* [type, big(1), Buffer.from("mdat"), wide(16 + count * size), count * size];
  const each = (entry: (index: number) => Buffer): Buffer =>
    Buffer.concat(Array.from({ length: count }, (_, index) => entry(index)));
  const tables = [
    box("stts", big(0, 1, count, 1)),
    box("stsc", big(0, 1, 1, 1, 1)),
    box(
      "stsz",
      big(0, 0, count),
      each(() => big(size)),
    ),
    box(
      "co64",
      big(0, count),
      each((index) => wide(FIRST_SAMPLE + index * size)),
    ),
  ];
  yield box("moov", box("trak", box("mdia", box("minf", box("stbl", ...tables)))));
}

/** Throws unless a listing is that of such a container. The samples of an MP4 have offsets for names. */
export function verifyListing(listed: Listed[], count: number, size: number): void {
  const isRight = ({ name, size: found }: Listed, index: number): boolean =>
    found === size && name === (typeof name === "string" ? nameOf(index) : FIRST_SAMPLE + index * size);
  const wrong = listed.findIndex((each, index) => !isRight(each, index));
  if (wrong >= 0) throw new Error(`member ${wrong} is listed as ${JSON.stringify(listed[wrong])}`);
  if (listed.length !== count) throw new Error(`${listed.length} of ${count} members are listed`);
}
