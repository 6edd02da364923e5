// No codec may turn generated code off for its neighbours or its children.
import { configure, struct } from "@cp/core";
import { codec, FAIL, node } from "@cp/core/kit";
import { afterAll, beforeAll, expect, test } from "vitest";
import { codecExports } from "./support/codec-exports.ts";
import { containers, leaves, variants } from "./support/samples.ts";

const runs = { plain: 0, generated: 0 };

/** One byte, which counts in what form it is run. */
const probe = codec(
  node([], {
    text: false,
    min: 1,
    read: () => (s) => {
      runs.plain++;
      return s.pos < s.end ? s.bytes[s.pos++] : s.short(1);
    },
    write: () => (s, _, value) => {
      runs.plain++;
      return s.pad(1, value) ? value : FAIL;
    },
    emit: {
      read(g) {
        g.failIf(g.js`${runs}.generated++ < 0 || pos >= s.end`, g.js`s.short(1)`);
        return g.value(g.js`bytes[pos++]`);
      },
      write(g, _, value) {
        g.reserve(1);
        g.line`${runs}.generated++; bytes[pos++] = ${value};`;
        return value;
      },
    },
  }),
);

const between = (x, value) => [
  struct({ before: probe, x, after: probe }),
  { before: 65, x: value, after: 66 },
];

const wrappers = { ...containers, ...variants };
const samples = [
  ...Object.entries(leaves),
  ...Object.entries(wrappers).map(([name, wrap]) => [name, wrap(probe, 67)]),
];

/** In which forms the probes ran during an action. */
function formsOf(action) {
  Object.assign(runs, { plain: 0, generated: 0 });
  const result = action();
  return [result, Object.keys(runs).filter((form) => runs[form] >= (form === "plain" ? 1 : 4))];
}

beforeAll(() => configure({ compile: "always" }));
afterAll(() => configure({ compile: "auto" }));

test("every exported codec has a sample", () => {
  expect(Object.keys({ ...leaves, ...containers }).sort()).toEqual([...codecExports].sort());
});

test.each(Object.keys(wrappers))("every codec inside %s leaves the rest compiled", (container) => {
  for (const [name, sample] of samples) {
    const [whole, value] = between(...wrappers[container](...between(...sample)));
    const [bytes, building] = formsOf(() => whole.buildBytes(value));
    const [parsed, parsing] = formsOf(() => whole.parse(bytes, { exact: true }));
    expect({ name, building, parsing }).toEqual({ name, building: ["generated"], parsing: ["generated"] });
    expect(JSON.stringify(whole.buildBytes(parsed)), name).toBe(JSON.stringify(bytes));
  }
});

test("the probe tells the plain path", () => {
  configure({ compile: "never" });
  const [whole, value] = between(probe, 1);
  expect(formsOf(() => whole.buildBytes(value))[1]).toEqual(["plain"]);
  configure({ compile: "always" });
});
