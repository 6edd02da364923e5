// The type tests and the examples, against the built declarations, with the oldest compiler that the manual names.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript-oldest";
import { beforeAll, expect, it } from "vitest";
import { requireBuild, root } from "./support/workspace.ts";

beforeAll(requireBuild);

it("is the version that the reference and the decorators' message name", () => {
  for (const file of ["docs/reference/core.md", "packages/struct/src/decorators.ts"]) {
    const named = readFileSync(join(root, file), "utf8").match(/TypeScript \d+\.\d+/g);
    expect(named).toEqual([`TypeScript ${ts.versionMajorMinor}`]);
  }
});

it("checks the declarations, the type tests and the examples", { timeout: 180_000 }, () => {
  const read = (name) => JSON.parse(readFileSync(join(root, name), "utf8"));
  const { ignoreDeprecations: _, ...base } = read("tsconfig.base.json").compilerOptions;
  const { compilerOptions, include } = read("tsconfig.types.json");
  const paths = Object.entries(read("tsconfig.json").compilerOptions.paths).map(([name, [source]]) => [
    name,
    [source.replace("/src/", "/dist/").replace(/\.ts$/, ".d.ts")],
  ]);
  const config = {
    compilerOptions: { ...base, ...compilerOptions, skipLibCheck: false, paths: Object.fromEntries(paths) },
    include,
  };
  const { options, fileNames, errors } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const program = ts.createProgram(fileNames, options);
  const ours = program.getSourceFiles().filter(({ fileName }) => !fileName.includes("/node_modules/"));
  expect(ours.filter(({ fileName }) => /packages\/\w+\/dist\/index\.d\.ts$/.test(fileName))).toHaveLength(5);
  const complaints = ours.flatMap((file) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]);
  const host = ts.createCompilerHost(options);
  expect([...errors, ...complaints].map((each) => ts.formatDiagnostic(each, host))).toEqual([]);
});
