import { cut } from "../../harness/bytes.ts";
import { Random } from "../../harness/random.ts";
import { buildGif } from "./hand-build.ts";
import { type Block, type Color, DISPOSALS, type Extension } from "./wire.ts";

function table(
  random: Random,
  hasColors: boolean,
): { hasColors: boolean; colorCount: number; colors?: Color[] } {
  if (!hasColors) return { hasColors, colorCount: 2 };
  const colorCount = random.pick([4, 16, 64, 256]);
  const color = (): Color => ({ red: random.bits(8), green: random.bits(8), blue: random.bits(8) });
  return { hasColors, colorCount, colors: Array.from({ length: colorCount }, color) };
}

function extension(value: Extension): Block {
  return { tag: "extension", value };
}

function frame(random: Random, size: number): Block[] {
  const control = {
    disposal: random.pick([...DISPOSALS, 4]),
    userInput: random.bits(3) === 0,
    transparent: random.bits(1) === 0,
    delay: random.int(2, 500),
    transparentIndex: random.bits(8),
  };
  const image = {
    left: random.bits(9),
    top: random.bits(9),
    width: random.int(1, 640),
    height: random.int(1, 480),
    interlaced: random.bits(2) === 0,
    sorted: random.bits(3) === 0,
    ...table(random, random.bits(3) === 0),
    minCodeSize: 8,
    data: cut(random.bytes(random.int(size >> 2, size)), 255),
  };
  return [extension({ tag: "graphicControl", value: control }), { tag: "image", value: image }];
}

/** One of each kind of extension that is not part of a frame. */
function preamble(random: Random): Block[] {
  const words = (): Uint8Array[] => cut(new TextEncoder().encode(random.word(5, 300)), 255);
  const loop = { identifier: "NETSCAPE", authentication: Uint8Array.of(0x32, 0x2e, 0x30) };
  const grid = { left: 1, top: 2, width: 320, height: 16, cellWidth: 8, cellHeight: 16 };
  return [
    extension({ tag: "application", value: { ...loop, data: [Uint8Array.of(1, 0, 0)] } }),
    extension({ tag: "comment", value: words() }),
    extension({ tag: "plainText", value: { ...grid, foreground: 1, background: 0, data: words() } }),
    extension({ tag: 0x99, value: words() }),
  ];
}

/** An icon, a still and three animations. The LZW bytes are noise, since nobody decodes them. */
export function madePictures(): Uint8Array[] {
  const random = new Random(89);
  const shapes = [
    [1, 200],
    [1, 30_000],
    [12, 400],
    [40, 3000],
    [100, 1200],
  ];
  return shapes.map(([frames, size], index) => {
    const screen = { width: 640, height: 480, colorResolution: 8 - index, sorted: index === 1 };
    return buildGif({
      version: "89a",
      screen: { ...screen, ...table(random, index !== 2), background: index, aspectRatio: 49 },
      blocks: [...preamble(random), ...Array.from({ length: frames }, () => frame(random, size)).flat()],
    });
  });
}
