import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { readPage } from "./support/docs/page.ts";
import { compilerOptions, entries, root } from "./support/workspace.ts";

const program = ts.createProgram(
  entries.map(({ source }) => join(root, source)),
  compilerOptions(),
);
const checker = program.getTypeChecker();

/** The values and types that an entry exports, but for those of core that it passes on with `export *`. */
function ownExports({ name, source }) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(join(root, source)));
  return checker
    .getExportsOfModule(module)
    .filter(({ declarations }) => declarations[0].getSourceFile().fileName.includes(`/packages/${name}/src/`))
    .map((symbol) => symbol.name);
}

function pageOf({ name, entry }) {
  if (entry === "debug") return "docs/debugging.md";
  return entry === "kit" ? "docs/reference/kit.md" : `docs/reference/${name}.md`;
}

/** The names that start a span in backticks, as in `name`, `name(…)`, `new Name(…)` or `@name`. */
function namedIn({ prose }) {
  const spans = prose.join("\n").match(/`[^`]+`/g) ?? [];
  return new Set(spans.map((span) => /^`(?:new |@(?!cp))?([\w$]+)/.exec(span)?.[1]));
}

const documented = entries.filter((entry) => entry.entry !== "internal" && ownExports(entry).length > 0);

test("the kit has at most 30 values", async () => {
  expect(Object.keys(await import("@cp/core/kit")).length).toBeLessThanOrEqual(30);
});

test.each(documented.map((entry) => [entry.specifier, pageOf(entry), entry]))(
  "every export of %s is named in %s",
  (_, path, entry) => {
    const named = namedIn(readPage(path));
    expect(ownExports(entry).filter((name) => !named.has(name))).toEqual([]);
  },
);

test("the check sees values and types, and counts neither prose nor examples", () => {
  const binary = ownExports(entries.find(({ specifier }) => specifier === "@cp/binary"));
  expect(binary).toEqual(expect.arrayContaining(["uint8", "Encoding"]));
  expect(binary).not.toContain("struct");
  const page = readPage("page.md", "a `b(c)` and `new D()`, `@e`\n```ts\n`f`;\n```");
  expect([...namedIn(page)]).toEqual(["b", "D", "e"]);
});
