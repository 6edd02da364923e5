import { SourceMap } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import { packages, requireBuild, root } from "./support/workspace.ts";

const SMALL = 'export { struct, int, float } from "@cp/str";';

/** A browser bundle of the built @cp/str, as a user's bundler would make it. */
async function bundle(contents, options) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: join(root, "examples") },
    // Without this, the repository's tsconfig.json would lead to the sources.
    tsconfigRaw: {},
    bundle: true,
    format: "esm",
    target: "es2022",
    write: false,
    ...options,
  });
  return outputFiles.map(({ text }) => text);
}

/** The source folders that a bundle has code from. In the build, a comment names the file that each part is from. */
async function foldersIn(contents) {
  const [json, code] = await bundle(contents, { sourcemap: "external", outfile: "bundle.js" });
  const map = new SourceMap(JSON.parse(json));
  const { sources, sourcesContent } = map.payload;
  const built = new Map(sources.map((name, i) => [name, sourcesContent[i].split("\n")]));
  const folders = code.split("\n").map((text, line) => {
    const { generatedLine, originalSource, originalLine } = map.findEntry(line, text.length);
    if (generatedLine !== line) return undefined;
    const above = built.get(originalSource).slice(0, originalLine);
    return above.findLast((each) => each.startsWith("// src/"))?.split("/")[3];
  });
  return [...new Set(folders)];
}

beforeAll(requireBuild);

test.each([
  [25_000, []],
  [19_000, ["no-codegen"]],
])(
  "struct, int and float are at most %i bytes, minified and gzipped, with the conditions %j",
  async (budget, conditions) => {
    const [code] = await bundle(SMALL, { minify: true, conditions });
    expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(budget);
  },
);

test("a checksum function alone brings none of the engine", async () => {
  const [code] = await bundle('export { crc32 } from "@cp/checksum";', { minify: true });
  expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(2000);
});

test("under no-codegen, no package brings the generator", async () => {
  const all = packages.map((name) => `export * as ${name} from "@cp/${name}";`).join("\n");
  expect((await bundle(all))[0]).toContain("new Function");
  expect((await bundle(all, { conditions: ["no-codegen"] }))[0]).not.toMatch(/new Function|\.line`/);
});

test("only a program that uses codePage has its tables", async () => {
  const [withIt] = await bundle('export { codePage } from "@cp/str";');
  const [without] = await bundle(`${SMALL} export { cString } from "@cp/binary";`);
  expect([withIt.includes("koi8-r"), without.includes("koi8-r")]).toEqual([true, false]);
});

test.each([
  ["stream", 'export { createDecoder } from "@cp/str";'],
  ["debug", 'export { trace } from "@cp/str/debug";'],
])("they bring no %s code", async (folder, withIt) => {
  expect(await foldersIn(withIt)).toContain(folder);
  expect(await foldersIn(SMALL)).not.toContain(folder);
});
