import { fileURLToPath } from "node:url";
import { bigInt, configure, createDecoder, float, int, SchemaError, struct } from "@cp/str";
import { afterEach, beforeAll, describe, expect, it } from "vitest";
import { lacksPython, python } from "../../../test/support/python.ts";

const numberOf = (repr) => Number(repr.replace("inf", "Infinity"));

function outcome(action) {
  try {
    return action();
  } catch (error) {
    return `${error.name} ${error.code}`;
  }
}

/** The codec of a pair, the value to build, and the value that Python's text stands for. */
function caseOf([isFloat, format, , repr, , meant], options = {}) {
  if (isFloat) {
    const nonFinite = !Number.isFinite(numberOf(repr));
    return [float(format, { nonFinite, ...options }), numberOf(repr), numberOf(meant)];
  }
  return Number.isSafeInteger(+repr) && repr.length % 3
    ? [int(format, options), +repr, +repr]
    : [bigInt(format, options), BigInt(repr), BigInt(repr)];
}

/** Python widens a field, and rounds to infinity; both are errors here. */
const isRefused = ([isFloat, , width, repr, text, meant]) =>
  (width && text.length > width) || (isFloat && meant.includes("inf") && !repr.includes("inf"));

describe.skipIf(lacksPython)("Python's format, on 20,000 seeded pairs", () => {
  let pairs = [];
  let invalid = [];
  beforeAll(() => {
    const rows = python(fileURLToPath(new URL("python-pairs.py", import.meta.url)), "1", "20000");
    pairs = rows.filter((row) => row.length > 2);
    invalid = rows.filter((row) => row.length === 2);
  });
  afterEach(() => configure({ compile: "auto" }));

  it.each(["never", "always"])("builds the same text and reads it back, with compile %s", (compile) => {
    configure({ compile });
    expect(pairs.filter(([, , width, , text]) => !width || text.length === width)).toHaveLength(20_000);
    const wrong = pairs.flatMap((pair) => {
      const [codec, value, meant] = caseOf(pair);
      const text = pair[4];
      const built = outcome(() => codec.build(value));
      if (isRefused(pair)) return built === "BuildError range" ? [] : [{ pair, built }];
      const read = [codec, caseOf(pair, { lenient: true })[0]].map((each) =>
        outcome(() => each.parse(text, { exact: true })),
      );
      return built === text && read.every((each) => Object.is(each, meant)) ? [] : [{ pair, built, read }];
    });
    expect(wrong.slice(0, 10)).toEqual([]);
  });

  it.each([false, true])("reads the same a byte at a time, with lenient %s", (lenient) => {
    const wrong = pairs.filter((pair, index) => {
      if (isRefused(pair) || index % 4) return false;
      const [n, , meant] = caseOf(pair, { lenient });
      const decoder = createDecoder(struct([{ n }, ";"]));
      const frames = outcome(() => [...`${pair[4]};`].flatMap((char) => [...decoder.push(char)]));
      return frames.length !== 1 || !Object.is(frames[0].n, meant);
    });
    expect(wrong.slice(0, 10)).toEqual([]);
  });

  it("refuses the formats that Python does", () => {
    expect(invalid.length).toBeGreaterThan(100);
    for (const [isFloat, format] of invalid)
      expect(() => (isFloat ? float : int)(format)).toThrow(SchemaError);
  });
});
