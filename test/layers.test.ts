// The outer packages stand on core's published entries alone, and only a /node entry needs Node.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { entries, packages, readJson, root } from "./support/workspace.ts";

const sourcesIn = (folder) =>
  Object.fromEntries(
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".ts"))
      .map((file) => `${folder}/${file.replaceAll("\\", "/")}`)
      .map((path) => [path, readFileSync(join(root, path), "utf8")]),
  );

const sources = Object.assign({}, ...packages.map((name) => sourcesIn(`packages/${name}/src`)));

/** What a file imports in any way: statically, dynamically, by `require`, or for its types. */
function importsOf(code) {
  const found = [];
  const visit = (node) => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) found.push(node.moduleSpecifier);
    else if (ts.isImportTypeNode(node)) found.push(node.argument.literal);
    else if (ts.isExternalModuleReference(node)) found.push(node.expression);
    else if (ts.isCallExpression(node) && /^(import|require)$/.test(node.expression.getText())) {
      found.push(node.arguments[0]);
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("file.ts", code, ts.ScriptTarget.Latest, true));
  return found.filter(Boolean).map((node) => (ts.isStringLiteralLike(node) ? node.text : "a computed name"));
}

function violations(files) {
  const imports = new Map(Object.entries(files).map(([path, code]) => [path, importsOf(code)]));
  const target = (path, specifier) =>
    specifier.startsWith(".")
      ? posix.join(posix.dirname(path), specifier)
      : entries.find((entry) => entry.specifier === specifier)?.source;

  function reachedFrom(some) {
    const reached = new Set(some.map(({ source }) => source));
    for (const path of reached) for (const each of imports.get(path) ?? []) reached.add(target(path, each));
    return reached;
  }
  const anywhere = reachedFrom(entries.filter(({ entry }) => entry !== "node"));
  const onNode = reachedFrom(entries.filter(({ entry }) => entry === "node"));

  function objection(path, specifier) {
    const name = path.split("/")[1];
    if (specifier.startsWith(".")) {
      return target(path, specifier).startsWith(`packages/${name}/src/`) ? undefined : "outside its package";
    }
    if (specifier.startsWith("node:")) {
      return onNode.has(path) && !anywhere.has(path) ? undefined : "which is for /node entries alone";
    }
    if (!specifier.startsWith("@cp/")) return "a third party";
    if (name === "core" || specifier.split("/")[1] !== "core") return "which is not below it";
    return target(path, specifier) ? undefined : "which is not a published entry";
  }

  return [...imports].flatMap(([path, specifiers]) =>
    specifiers.flatMap((specifier) => {
      const why = objection(path, specifier);
      return why ? [`${path} imports ${specifier}, ${why}`] : [];
    }),
  );
}

test("every import keeps to the layers", () => {
  expect(violations(sources)).toEqual([]);
});

/** Core's folders, from the bottom. A file imports only from its own and those before it. */
const LAYERS = [
  "base",
  "engine",
  "struct",
  "backpatch",
  "references",
  "combinators",
  "codecs",
  "paging",
  "stream",
  "link",
  "debug",
];

/** For each file, those that it imports by a relative path. */
function graphOf(files) {
  const targets = (path, code) =>
    importsOf(code)
      .filter((specifier) => specifier.startsWith("."))
      .map((specifier) => posix.join(posix.dirname(path), specifier));
  return new Map(Object.entries(files).map(([path, code]) => [path, targets(path, code)]));
}

function upwardImports(files) {
  const rank = (path) => (path.split("/").length === 4 ? LAYERS.length : LAYERS.indexOf(path.split("/")[3]));
  return [...graphOf(files)]
    .filter(([path]) => path.startsWith("packages/core/"))
    .flatMap(([path, targets]) =>
      targets
        .filter((target) => rank(path) < 0 || rank(target) > rank(path))
        .map((target) => `${path} imports ${target}`),
    );
}

/** The groups of files that all import one another, directly or not. */
function circles(files) {
  const graph = graphOf(files);
  const reach = new Map(
    [...graph].map(([path, targets]) => {
      const reached = new Set(targets);
      for (const each of reached) for (const next of graph.get(each) ?? []) reached.add(next);
      return [path, reached];
    }),
  );
  const groups = [...reach].map(([path, reached]) =>
    [...reached]
      .filter((other) => reach.get(other)?.has(path))
      .sort()
      .join(" "),
  );
  return [...new Set(groups)].filter(Boolean).map((group) => group.split(" "));
}

test("core's folders import only downward, types too", () => {
  expect(upwardImports(sources)).toEqual([]);
});

test("no circle of imports has more than six files", () => {
  expect(circles(sources).filter((files) => files.length > 6)).toEqual([]);
});

test("the bench has no circle of imports", () => {
  expect(circles(sourcesIn("bench/src"))).toEqual([]);
});

test.each(packages)("@cp/%s depends on nothing but core, as a peer", (name) => {
  const manifest = readJson(`packages/${name}/package.json`);
  expect({ ...manifest.dependencies, ...manifest.optionalDependencies }).toEqual({});
  expect(Object.keys(manifest.peerDependencies ?? {})).toEqual(name === "core" ? [] : ["@cp/core"]);
});

describe("the check itself", () => {
  const base = {
    "packages/core/src/node.ts": 'export * from "./files.ts";',
    "packages/core/src/files.ts": 'import "node:fs";',
    "packages/str/src/index.ts": 'export * from "@cp/core"; // import "zod"',
    "packages/str/src/node.ts": 'export * from "@cp/core/node";',
  };

  test("passes what is right", () => expect(violations(base)).toEqual([]));

  test("finds an import of a type from above, a folder that is no layer, and a circle", () => {
    const files = {
      "packages/core/src/base/a.ts": 'import type { B } from "../engine/b.ts";',
      "packages/core/src/engine/b.ts": 'import "../base/a.ts";',
      "packages/core/src/other/c.ts": 'import "../base/a.ts";',
    };
    expect(upwardImports(files)).toHaveLength(2);
    expect(circles(files)).toEqual([Object.keys(files).slice(0, 2)]);
  });

  test.each([
    ["str/src/a.ts", 'import { uint8 } from "@cp/binary";', "not below it"],
    ["str/src/a.ts", 'type T = import("@cp/checksum").Algorithm;', "not below it"],
    ["core/src/a.ts", 'import type { TextOptions } from "@cp/str";', "not below it"],
    ["str/src/a.ts", 'export * from "../../core/src/index.ts";', "outside its package"],
    ["str/src/a.ts", 'export * as cursor from "@cp/core/state/cursor";', "not a published entry"],
    ["str/src/a.ts", 'await import("zod");', "third party"],
    ["str/src/node.ts", 'require("fs");', "third party"],
    ["str/src/a.ts", 'import "node:fs";', "/node entries alone"],
    ["core/src/debug.ts", 'import "./files.ts";', "/node entries alone"],
    ["str/src/index.ts", 'export * from "@cp/core/node";', "/node entries alone"],
  ])("refuses %s with %s", (path, code, why) => {
    expect(violations({ ...base, [`packages/${path}`]: code })).toEqual([expect.stringContaining(why)]);
  });
});
