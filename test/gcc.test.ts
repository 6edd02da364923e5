import { spawnSync } from "node:child_process";
import * as b from "@cp/binary";
import { trace } from "@cp/core/debug";
import { codecOf, field, struct } from "@cp/struct";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { build, parse } from "../test/support/codec.ts";

const compile = (flag, source) =>
  spawnSync("gcc", [flag, "-S", "-xc", "-", "-o", "-"], { input: source, encoding: "utf8" });

// Only assembly is asked for, so -m32 needs no 32-bit libraries. It does need a compiler for x86.
const installed = compile("-m32", "").status === 0;
if (!installed) process.stderr.write('Skipping "gcc": install gcc for x86.\n');

/** Each is a C type, its codec, and a value. */
const SCALARS = [
  ["unsigned char", b.uint8, 1],
  ["_Bool", b.boolean, true],
  ["short", b.int16, 1],
  ["unsigned", b.uint32, 1],
  ["long long", b.int64, 1n],
  ["float", b.float32, 1.5],
  ["double", b.float64, 1.5],
  ["void *", b.voidPtr, 1n],
  ["__SIZE_TYPE__", b.sizeT, 1n],
  ["enum colour", b.enumOf(b.uint32, { red: 1 }, { open: true }), "red"],
  ["name", b.paddedString(5, { encoding: "latin1" }), "a"],
].map(([type, codec, value]) => ({ type, codecs: [codec, codec], value, members: [], depth: 0 }));

const shapes = fc.sample(
  fc.record({
    pack: fc.constantFrom(undefined, undefined, undefined, undefined, 1, 2, 4, 8),
    isUnion: fc.nat(4).map((n) => n === 0),
    members: fc.array(fc.tuple(fc.nat(3), fc.nat(), fc.constantFrom(0, 0, 0, 1, 3)), {
      minLength: 1,
      maxLength: 6,
    }),
  }),
  { seed: 13, numRuns: 260, unbiased: true },
);

function classOf(fields, pack) {
  class Holder {}
  for (const [name, codec] of Object.entries(fields)) field(codec)(Holder.prototype, name);
  struct({ layout: "c", pack })(Holder);
  return codecOf(Holder);
}

/** The types so far; each has a codec made with `cStruct` and one made with classes. */
const types = [];
const source = ["enum colour { red = 1 };", "typedef char name[5];"];
for (const [index, shape] of shapes.entries()) {
  const nested = types.filter(({ depth }) => depth < 3);
  const members = shape.members.map(([kind, choice, count], i) => {
    const pool = kind === 0 && nested.length ? nested : SCALARS;
    return { name: `m${i}`, of: pool[choice % pool.length], count };
  });
  const type = `${shape.isUnion ? "union" : "struct"} t${index}`;
  const body = members
    .map(({ name, of, count }) => `${of.type} ${name}${count ? `[${count}]` : ""};`)
    .join(" ");
  source.push(`#pragma pack(${shape.pack ?? ""})`, `${type} { ${body} };`);
  const codecs = [(fields, pack) => b.cStruct(fields, { pack }), classOf].map((make, style) => {
    const fields = Object.fromEntries(
      members.map(({ name, of, count }) => [
        name,
        count ? b.array(of.codecs[style], count) : of.codecs[style],
      ]),
    );
    // An overlay has no tail of its own, so a union is a C struct of one.
    return make(shape.isUnion ? { all: b.overlay(fields) } : fields, shape.pack);
  });
  const values = members.map(({ name, of, count }) => [name, count ? Array(count).fill(of.value) : of.value]);
  const value = shape.isUnion ? { all: Object.fromEntries(values.slice(0, 1)) } : Object.fromEntries(values);
  const depth = 1 + Math.max(...members.map(({ of }) => of.depth));
  types.push({ type, codecs, value, depth, members: shape.isUnion ? [] : members });
}

// One is added, since a compiler writes a run of zeros in another way.
const facts = types.flatMap(({ type, members }) => [
  `sizeof(${type})`,
  ...members.map(({ name }) => `__builtin_offsetof(${type}, ${name})`),
]);
source.push(`int facts[] = { ${facts.map((fact) => `${fact} + 1`).join(", ")} };`);

describe.skipIf(!installed && !process.env.CI)("gcc", () => {
  it("is asked about at least 200 structs, many of them nested", () => {
    const structs = types.filter(({ members }) => members.length);
    expect(structs.length).toBeGreaterThanOrEqual(200);
    expect(structs.filter(({ depth }) => depth > 1).length).toBeGreaterThan(80);
  });

  describe.each([
    ["-m64", "x64"],
    ["-m32", "x86"],
  ])("%s", (flag, arch) => {
    it.each([
      ["cStruct", 0],
      ["classes", 1],
    ])(
      "agrees with %s on every offset and size",
      (_, style) => {
        const { stdout, stderr } = compile(flag, source.join("\n"));
        const wanted = [...stdout.matchAll(/^\s*\.long\s+(\d+)$/gm)]
          .map(([, n]) => n - 1)
          .slice(0, facts.length);
        expect(wanted, stderr).toHaveLength(facts.length);
        const found = types.flatMap(({ codecs, value, members }) => {
          const [codec, options] = [codecs[style], { arch, order: "little" }];
          const data = build(codec, value, { ...options, readBack: true });
          expect(data).toHaveLength(codec.sizeOf(options));
          expect(parse(codec, data, { ...options, exact: true })).toMatchObject(value);
          const { children } = trace(codec, data, options);
          return [
            data.length,
            ...members.map(({ name }) => children.find((child) => child.name === name).start),
          ];
        });
        const labelled = (numbers) => numbers.map((n, i) => `${facts[i]} = ${n}`);
        expect(labelled(found)).toEqual(labelled(wanted));
      },
      60_000,
    );
  });
});
