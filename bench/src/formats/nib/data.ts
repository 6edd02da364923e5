import { Random } from "../../harness/random.ts";
import { buildNib } from "./hand-build.ts";
import type { Value } from "./types.ts";

function archive(random: Random, objectCount: number): Uint8Array {
  const name = (): string =>
    `UI${Array.from({ length: random.int(1, 4) }, () => random.word(1, 1).toUpperCase() + random.word(3, 8)).join("")}`;
  const keys = Array.from({ length: 15 + (objectCount >> 1) }, name);
  const classNames = Array.from({ length: 6 + (objectCount >> 3) }, (_, index) => ({
    extras: index % 8 === 7 ? [random.bits(3)] : [],
    name: name(),
  }));
  const rare = (): Omit<Value, "keyIndex"> =>
    random.pick([
      { tag: "int16", value: random.int(-1000, 1000) },
      { tag: "int32", value: random.bits(24) },
      { tag: "int64", value: BigInt(random.bits(32)) << 8n },
      { tag: "float32", value: random.bits(8) / 256 },
      { tag: "float64", value: random.bits(12) / 10 },
      { tag: "nil" },
    ]);
  const content = (): Omit<Value, "keyIndex"> => {
    const share = random.int(1, 100);
    if (share <= 50) return { tag: "object", value: random.int(0, objectCount - 1) };
    if (share <= 67) return { tag: "data", value: random.bytes(random.int(4, 33)) };
    if (share <= 80) return { tag: random.pick(["true", "false"]) };
    return share <= 88 ? { tag: "int8", value: random.int(0, 40) } : rare();
  };
  const values: Value[] = [];
  const objects = Array.from({ length: objectCount }, () => {
    const firstValue = values.length;
    const valueCount = random.pick([1, 1, 1, 2, 3, 6, 12]);
    for (let i = 0; i < valueCount; i++)
      values.push({ keyIndex: random.int(0, keys.length - 1), ...content() });
    return { classIndex: random.int(0, classNames.length - 1), firstValue, valueCount };
  });
  const header = { formatVersion: 1, coderVersion: 10 };
  return buildNib({ header, objects, keys, values, classNames, trailer: random.bytes(random.pick([0, 4])) });
}

/** Twelve archives, from a launch screen's size to that of a busy view. */
export function madeArchives(): Uint8Array[] {
  const random = new Random(14);
  return Array.from({ length: 12 }, (_, index) => archive(random, 15 + index * 10));
}
