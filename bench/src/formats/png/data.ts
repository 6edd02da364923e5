import { deflateSync } from "node:zlib";
import { cut } from "../../harness/bytes.ts";
import { Random } from "../../harness/random.ts";
import { buildPng } from "./hand-build.ts";
import type { Chunk } from "./types.ts";

function icon(random: Random, index: number): Uint8Array {
  const side = random.pick([16, 32, 32, 64]);
  const palette = index % 3 === 0;
  const rowSize = 1 + side * (palette ? 1 : 3);
  // Each row starts with its filter, and small differences compress as those of a drawing do.
  const rows = new Uint8Array(side * rowSize).map((_, at) => (at % rowSize === 0 ? 0 : random.bits(2)));
  const words = (count: number): string => Array.from({ length: count }, () => random.word(2, 9)).join(" ");
  const every = (period: number, type: string, data: Chunk["data"]): Chunk[] =>
    index % period === 0 ? [{ type, data }] : [];
  return buildPng({
    chunks: [
      {
        type: "IHDR",
        data: {
          width: side,
          height: side,
          bitDepth: 8,
          colorType: palette ? "palette" : "rgb",
          interlaced: false,
        },
      },
      { type: "gAMA", data: Uint8Array.of(0, 0, 0xb1, 0x8f) },
      ...every(3, "PLTE", random.bytes(48)),
      ...every(4, "pHYs", { x: 2835, y: 2835, unit: "metre" }),
      ...every(10, "tIME", { year: 2024, month: 5, day: 17, hour: 9, minute: 30, second: index % 60 }),
      ...every(8, "tEXt", { keyword: "Copyright", text: `© ${words(4)}` }),
      ...every(50, "zTXt", { keyword: "Description", text: words(40) }),
      ...cut(deflateSync(rows), 2048).map((data) => ({ type: "IDAT", data })),
      { type: "IEND", data: new Uint8Array() },
    ],
  });
}

/** 100 icons. Small files leave the time to the chunks, where large ones would give it all to the CRC. */
export function madeImages(): Uint8Array[] {
  const random = new Random(13);
  return Array.from({ length: 100 }, (_, index) => icon(random, index));
}
