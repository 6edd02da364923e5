// `npm run fuzz -- RUNS SEED` runs this for longer.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { configure, SchemaError } from "@cp/core";
import { afterAll, expect, it } from "vitest";
import { codecExports } from "./support/codec-exports.ts";
import { evaluate, generated, wildSchema } from "./support/wild/index.ts";
import { checkSchema } from "./support/wild/properties.ts";
import { root } from "./support/workspace.ts";

const runs = Number(process.env.CP_FUZZ_RUNS ?? 1500);
const seed = Number(process.env.CP_FUZZ_SEED ?? 1);

/** Each schema has a seed of its own, so that one can be run again alone. */
function randomOf(number) {
  let state = Math.imul(number, 0x9e3779b9);
  return (count) => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    return ((Math.imul(mixed ^ (mixed >>> 13), 0x85ebca6b) >>> 2) % 1_000_000_007) % count;
  };
}

afterAll(() => configure({ compile: "auto" }));

it("knows every exported codec", () => {
  expect(codecExports.filter((name) => !generated.includes(name))).toEqual([]);
});

it("uses every option of a codec", () => {
  const sources = [
    "core/src/codecs",
    "core/src/combinators",
    "binary/src",
    "str/src",
    "checksum/src",
  ].flatMap((folder) =>
    readdirSync(join(root, "packages", folder), { recursive: true })
      .filter((file) => file.endsWith(".ts"))
      .map((file) => readFileSync(join(root, "packages", folder, file), "utf8")),
  );
  const options = sources.flatMap((code) =>
    [...code.matchAll(/optionsOf\(\s*[^"]*"([\w ]+)"/g)].flatMap(([, keys]) => keys.split(" ")),
  );
  const made = Array.from({ length: 3000 }, (_, i) => wildSchema(randomOf(i), 2).source).join();
  expect(options.length).toBeGreaterThan(40);
  expect(options.filter((key) => !made.includes(`${key}: `))).toEqual([]);
});

it("holds for random schemas that may be ambiguous", { timeout: 0 }, async () => {
  const failures = [];
  let proven = 0;
  for (let number = seed; number < seed + runs; number++) {
    const below = randomOf(number);
    const { source, value } = wildSchema(below, 1 + below(3));
    const values = [];
    try {
      proven += +(await checkSchema(evaluate(source), () => values[values.push(value()) - 1], below));
    } catch (error) {
      if (error instanceof SchemaError && !values.length) continue;
      const oneLine = (shown) =>
        inspect(shown, { depth: 20, breakLength: Infinity, compact: true }).slice(0, 400);
      const place = error.stack.match(/\w+\.ts:\d+/g)?.slice(0, 2);
      const what = "actual" in error ? [oneLine(error.actual), oneLine(error.expected)] : [error.message];
      failures.push([source, `seed ${number} at ${place}: ${oneLine(values)}`, ...what]);
    }
  }
  // Schemas do not shrink, so the shortest of those that failed are shown.
  const shortest = failures.sort(([a], [b]) => a.length - b.length).slice(0, 20);
  expect(failures.length, `\n${shortest.map((lines) => lines.join("\n")).join("\n\n")}\n`).toBe(0);
  expect(proven / runs, "the share of values that were built and read back").toBeGreaterThan(0.3);
});
