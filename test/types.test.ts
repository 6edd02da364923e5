// What a user's compiler and editor make of the built declaration files.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { describe, expect, it, onTestFinished } from "vitest";
import { compile, project, strict } from "./support/project.ts";

function fileIn(dependencies, source) {
  const root = project(dependencies, { "main.ts": source });
  onTestFinished(() => rmSync(root, { recursive: true }));
  return join(root, "main.ts");
}

/** The type that an editor shows for each constant, on one line. */
function hover(file, names) {
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => strict,
    getScriptFileNames: () => [file],
    getScriptVersion: () => "1",
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(readFileSync(name, "utf8")),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  expect(service.getSemanticDiagnostics(file).map(({ messageText }) => messageText)).toEqual([]);
  const source = readFileSync(file, "utf8");
  return names.map((name) => {
    const info = service.getQuickInfoAtPosition(file, source.indexOf(`const ${name} `) + 6, 1000);
    return ts.displayPartsToString(info.displayParts).replace(/\s+/g, " ").replace(`const ${name}: `, "");
  });
}

it("shows a parse result as a plain object type", () => {
  const source = `
    import * as b from "@cp/binary";
    const Head = b.struct([b.bits({ n: 4, _spare: 4 }), { kind: b.enumOf(b.uint8, { a: 1, b: 2 }) }]);
    const Chunk = Head.extend({
      body: b.sized("n", b.switchOn("kind", { a: b.struct({ id: b.uint64 }), b: b.cString() })),
      twice: b.computed((ctx) => ctx.n * 2),
      rest: b.optional(b.array(b.oneOf([b.boolean, b.uint8]))),
    });
    const chunk = Chunk.parse("");
    const message = b.tagged(b.uint8, { 1: b.struct({ at: b.float32 }), 2: b.cString() }).parse("");
    const union = b.overlay({ word: b.uint16, flags: b.bits({ on: b.boolean }) }).parse("");
    declare const input : b.Input<typeof Head>;`;
  expect(hover(fileIn(["binary"], source), ["chunk", "message", "union", "input"])).toEqual([
    '{ n: number; kind: "a" | "b"; body: string | { id: bigint; }; twice: number; rest?: (number | boolean)[] | undefined; }',
    "{ tag: 1; value: { at: number; }; } | { tag: 2; value: string; }",
    "{ word: number; flags: { on: boolean; }; }",
    '{ n: number; _spare?: number | undefined; kind: "a" | "b"; }',
  ]);
});

it("checks 200 fields, 200 parts, 20 extensions and ten levels of nesting", () => {
  const range = (count) => Array.from({ length: count }, (_, i) => i);
  const fields = range(200).map((i) => `f${i}: ${i % 2 ? `b.bytes("f${i - 1}")` : "b.uint8"}`);
  const nest = (inner) => `b.struct([{ n: b.uint8 }, { next: b.le(b.array(b.sized(4, ${inner}), "n")) }])`;
  const tag = (inner) =>
    `b.struct([b.struct([{ n: b.uint8 }, b.tagged(b.uint8, { 1: ${inner}, 2: b.pass })])])`;
  const source = `
    import * as b from "@cp/binary";
    export const Wide = b.struct({ ${fields} });
    export const Narrow = Wide.extend({ id: b.string(4), v: b.switchOn("id", { ${range(30).map((i) => `c${100 + i * 29}: b.struct({ v${i}: b.uint8 })`)} }, b.bytes()) }).narrow("id");
    const narrow = Narrow.parse("");
    if (narrow.id === "c129") narrow.v.v1 satisfies number;
    Narrow.build(narrow);
    export const Parts = b.struct([${fields.map((field) => `{ ${field} }`)}]);
    export const Long = b.struct({ e0: b.uint8 })${range(20)
      .map((i) => `.extend({ e${i + 1}: b.computed((ctx) => ctx.e${i} + 1) })`)
      .join("")};
    export const Deep = ${range(10).reduce(nest, "b.uint64")};
    export const Tags = ${range(10).reduce(tag, "b.uint64")};
    Tags.build(Tags.parse(""));
    for (const { f198, f199 } of [Wide.parse(""), Parts.parse("")]) [f198, f199] satisfies [number, Uint8Array];
    Long.parse("").e20 satisfies number;
    const deep = Deep.parse("")${".next[0]".repeat(10)};
    deep satisfies bigint;
    // @ts-expect-error
    deep satisfies number;
    // @ts-expect-error
    Parts.build({ ...Parts.parse(""), f199: 1 });
    Wide.build({ ...Wide.parse(""), f198: undefined });
    Parts.build(Wide.parse(""));
    Deep.build(Deep.parse(""));`;
  expect(compile(fileIn(["binary"], source), { declaration: true })).toEqual([]);
});

describe("an exported schema emits declarations", () => {
  const shared = `
    export const Head = c.struct([{ n: number, _id: number }, c.stopIf("n"), c.when("n", c.struct({ a: number }))]);
    export const Body = Head.extend({ list: c.array(number, "n"), twice: c.computed((ctx) => ctx.n * 2) });
    export const Choice = c.switchOn("n", { 1: Head, 2: c.sized("size", number) }, c.pass);
    export const Tagged = c.tagged(c.enumOf(number, { a: 1, b: 2 }), { a: Body, b: c.oneOf([Head, number]) });
    export const Narrow = c.struct({ n: number, id: c.enumOf(number, { a: 1 }), v: c.switchOn("n", { 1: Head }, number) }).narrow("n");
    export const adapted = <O, I>(item: c.Codec<O, I>) =>
      c.adapt(c.struct({ v: item }), { decode: ({ v }) => v, encode: (v: I) => ({ v }) });
    export const others = <O, I, M extends string>(item: c.Codec<O, I>, inMedium: c.Codec<O, I, M>) =>
      [c.struct({ n: number, v: c.switchOn("n", { 1: c.struct({ item }) }, c.peek(item)) }), c.struct({ inMedium })] as const;
    export const Date_ = c.adapt(number, { decode: (n) => new Date(n), encode: (date) => +date });
    export const results = [Tagged.safeParse(""), c.createDecoder(Body), new c.DecoderStream(Choice)] as const;
    export const { parse, build } = Body;
    export const listOf = <O, I>(item: c.Codec<O, I>) => c.struct({ n: number, items: c.array(item, "n") });
    export const boxOf = <O, I>(item: c.Codec<O, I>) => c.struct({ n: number, item: c.sized("n", item) });
    export const orNumber = <O, I>(item: c.Codec<O, I>) => c.oneOf([item, number]);`;
  const own = {
    binary: `
      export const number = c.uint8;
      export const Others = [c.uint64, c.ipv4, c.typedArray(c.int16), c.overlay({ a: c.bits({ b: 8 }) })] as const;`,
    str: `
      export const number = c.int();
      export const Others = [c.newline(), c.lines(c.quoted()), c.hex("n")] as const;`,
  };
  const user = `
    import { adapted, boxOf, Narrow, number, orNumber, Tagged } from "./main.js";
    const message = Tagged.parse("");
    if (message.tag === "a") message.value.list satisfies number[] | undefined;
    const narrow = Narrow.parse("");
    if (narrow.n === 2) narrow.v satisfies number;
    adapted(number).parse("") satisfies number;
    boxOf(number).build({ item: orNumber(number).parse("") });
    // @ts-expect-error
    boxOf(number).build({ item: "1" });`;

  it.each(["binary", "str"])("with only @cp/%s installed", (name) => {
    const root = project([name], {
      "main.ts": `import * as c from "@cp/${name}";${own[name]}${shared}`,
      "user.ts": user,
    });
    onTestFinished(() => rmSync(root, { recursive: true }));
    expect(compile(join(root, "main.ts"), { declaration: true, exactOptionalPropertyTypes: true })).toEqual(
      [],
    );
    expect(readFileSync(join(root, "main.d.ts"), "utf8")).not.toMatch(/import\(|elided/);
    rmSync(join(root, "main.ts"));
    expect(compile(join(root, "user.ts"), { noEmit: true })).toEqual([]);
  });
});
