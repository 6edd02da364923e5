// What a user gets, in projects outside the checkout. `npm run test:install` adds the slow checks at the end.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  compile,
  compileSmoke,
  loadBothWays,
  newProject,
  node,
  npmInstall,
  pnpm,
  run,
} from "./support/consumer/project.ts";
import { entries, packages, readJson, requireBuild, root } from "./support/workspace.ts";

const scratch = mkdtempSync(join(tmpdir(), "cp-install-"));
const tarball = (name) =>
  join(scratch, `cp-${name}-${readJson(`packages/${name}/package.json`).version}.tgz`);
const specifiers = (some) => some.map(({ specifier }) => specifier);
const namesInSource = (some) =>
  Promise.all(some.map(async ({ source }) => Object.keys(await import(join(root, source))).sort()));
const inGitPackage = entries.filter(({ entry }) => entry !== "kit" && entry !== "internal");
const forBrowsers = entries.filter(({ entry }) => entry !== "node");
const importAll = (some) =>
  some.map(({ specifier }, i) => `export * as e${i} from "${specifier}";`).join("\n");

let project: string;

beforeAll(() => {
  requireBuild();
  pnpm(root, "--filter", "./packages/*", "pack", "--pack-destination", scratch);
  project = newProject(scratch, "npm");
  npmInstall(project, "--offline", ...packages.map(tarball));
}, 120_000);

afterAll(() => rmSync(scratch, { recursive: true, force: true }), 120_000);

describe.each(packages)("the tarball of @cp/%s", (name) => {
  test("holds the build, the licence and a README, and no more", () => {
    const installed = join(project, "node_modules/@cp", name);
    const files = readdirSync(installed).filter((file) => file !== "CHANGELOG.md");
    expect(files.sort()).toEqual(["LICENSE", "README.md", "dist", "package.json"]);
    expect(readFileSync(join(installed, "LICENSE"), "utf8")).toBe(
      readFileSync(join(root, "LICENSE"), "utf8"),
    );
  });

  test("is clean by publint", async () => {
    const { buffer } = new Uint8Array(readFileSync(tarball(name)));
    expect((await publint({ pack: { tarball: buffer }, level: "suggestion" })).messages).toEqual([]);
  });
});

describe("installed with npm", () => {
  test("import and require load every entry, with the names in its source", async () => {
    expect(loadBothWays(project, specifiers(entries))).toEqual(await namesInSource(entries));
  });

  test("under the condition no-codegen, every entry loads and no code is generated", () => {
    const script = `
  globalThis.Function = function () { throw new Error("code was generated"); };
  for (const each of ${JSON.stringify(specifiers(entries))}) await import(each);
  const { configure, struct, uint8 } = await import("@cp/binary");
  configure({ compile: "always" });
  console.log(struct({ n: uint8 }).parse("a").n, import.meta.resolve("@cp/str").includes("no-codegen"));`;
    expect(node(project, "--conditions=no-codegen", "--input-type=module", "--eval", script)).toBe("97 true");
  });

  test("a codec from a second copy of core is refused with a message that says so", () => {
    const script = `
  const { struct } = await import("@cp/binary");
  const { pass } = await import("./node_modules/@cp/core/dist/no-codegen/index.js");
  try { struct({ x: pass }); } catch (error) { console.log(error.name, error.message); }`;
    expect(node(project, "--input-type=module", "--eval", script)).toMatch(
      /^SchemaError .*second copy of @cp\/core/,
    );
  });

  test("a Node program compiles and runs", () => {
    compileSmoke(project);
    expect(node(project, "smoke.js")).toBe("ok");
  });

  test("the types need no @types/node in a browser project", () => {
    const options = { module: "preserve", lib: ["es2022", "dom"], types: [], noEmit: true };
    expect(() => compile(project, "browser.ts", importAll(forBrowsers), options)).not.toThrow();
  });

  test("@cp/str needs nothing but core beside it", () => {
    const small = newProject(scratch, "str");
    npmInstall(small, "--offline", tarball("core"), tarball("str"));
    expect(readdirSync(join(small, "node_modules")).filter((name) => name[0] !== ".")).toEqual(["@cp"]);
    expect(readdirSync(join(small, "node_modules/@cp"))).toEqual(["core", "str"]);
    const script =
      'const { struct, int } = require("@cp/str"); struct([">", { n: int("02X") }]).build({ n: 10 })';
    expect(node(small, "--print", script)).toBe(">0A");
  });
});

test("installed with pnpm, every entry loads", async () => {
  const other = newProject(scratch, "pnpm");
  pnpm(other, "add", "--offline", ...packages.map(tarball));
  expect(loadBothWays(other, specifiers(entries))).toEqual(await namesInSource(entries));
  compileSmoke(other);
  expect(node(other, "smoke.js")).toBe("ok");
});

test.each([
  ["browser", forBrowsers],
  ["node", entries],
])("esbuild bundles the build for %s without a warning", async (platform, some) => {
  const { warnings } = await build({
    // Through the workspace's links, since esbuild keeps quiet about what is in node_modules.
    stdin: { contents: importAll(some), resolveDir: join(root, "examples") },
    tsconfigRaw: {},
    platform,
    bundle: true,
    format: "esm",
    write: false,
    logLevel: "silent",
  });
  expect(warnings.map(({ text }) => text)).toEqual([]);
});

test("the root package offers every entry but the kit and the internals", () => {
  const offered = Object.keys(readJson("package.json").exports).map((key) => key.replace(".", "@cp"));
  expect(offered.sort()).toEqual(specifiers(inGitPackage).sort());
});

if (process.env.CP_ALL_INSTALLS) {
  describe("slow", { timeout: 900_000 }, () => {
    /** The project that installs from the git URL. */
    let other: string;

    beforeAll(() => {
      compileSmoke(project);
      other = newProject(scratch, "git");
      npmInstall(other, `git+${pathToFileURL(root).href.replace(/\/$/, "")}`);
      compileSmoke(other, "cp-codecs/");
    }, 900_000);

    const attw = (...args) =>
      node(root, "node_modules/@arethetypeswrong/cli/dist/index.js", "--profile", "esm-only", ...args);

    test.each(packages)("@cp/%s is clean by arethetypeswrong", (name) => {
      // It exits with an error on any problem; this shows that it looked at every entry.
      const passes = attw("--format", "ascii", "--no-color", tarball(name)).match(/from ESM\): 🟢/gu);
      expect(passes).toHaveLength(entries.filter((entry) => entry.name === name).length);
    });

    test("the last commit installs from a git URL", async () => {
      const installed = join(other, "node_modules/cp-codecs");
      expect(readdirSync(installed).sort()).toEqual(["LICENSE", "README.md", "dist", "package.json"]);
      const renamed = specifiers(inGitPackage).map((specifier) => specifier.replace("@cp", "cp-codecs"));
      expect(loadBothWays(other, renamed)).toEqual(await namesInSource(inGitPackage));
      expect(node(other, "smoke.js")).toBe("ok");
    });

    test.each([
      ["node", "20", []],
      ["node", "22", []],
      ["node", "24", []],
      ["bun", "1", []],
      ["deno", "2", ["run", "--allow-read", "--allow-write", "--allow-net=127.0.0.1"]],
    ])("the program runs on %s %s", (name, major, args) => {
      // Each of these packages puts its program in place with an install script.
      const home = newProject(scratch, `${name}-${major}`);
      npmInstall(home, `${name}@${major}`);
      const program = join(home, "node_modules/.bin", name);
      const version = /\d+\.\d+\.\d+/.exec(run(home, program, "--version"))?.[0];
      expect(version?.split(".")[0]).toBe(major);
      expect(run(project, program, ...args, "smoke.js")).toBe("ok");
      expect(run(other, program, ...args, "smoke.js")).toBe("ok");
      console.log(`${name} ${version}`);
    });
  });
}
