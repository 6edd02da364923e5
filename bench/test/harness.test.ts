import { describe, expect, test } from "vitest";
import { contestant, median, race } from "../src/harness/measure.ts";
import { atLeast, atMost, isMet, render } from "../src/harness/report.ts";
import { HAND, leadTargets, OURS } from "../src/harness/two-way.ts";

const QUICK = { warmUp: 0.1, turn: 0.05, rounds: 3 };
const giving = (name, output) => contestant(name, [0], () => output);

describe("race", () => {
  test("times contestants that agree, Buffer or not, after normalising", () => {
    const times = race(
      [
        giving("array", Uint8Array.of(1, 2)),
        giving("buffer", Buffer.from([1, 2])),
        contestant(
          "wrapped",
          [0],
          () => ({ data: Uint8Array.of(1, 2) }),
          ({ data }) => data,
        ),
      ],
      [Uint8Array.of(1, 2)],
      QUICK,
    );
    expect(Object.keys(times)).toEqual(["array", "buffer", "wrapped"]);
    expect(Object.values(times).every(Number.isFinite)).toBe(true);
  });

  test.each([
    ["a byte", Uint8Array.of(1, 2), Uint8Array.of(1, 3)],
    ["a length", Uint8Array.of(1, 2), Uint8Array.of(1, 2, 0)],
    ["a nested value", { a: [{ b: 1 }] }, { a: [{ b: 2 }] }],
    ["a type", { a: 1 }, { a: true }],
    ["an extra key", { a: 1 }, { a: 1, b: undefined }],
  ])("refuses outputs that differ in %s, before timing anything", (_, expected, other) => {
    let calls = 0;
    const right = contestant("right", [0], () => {
      calls++;
      return expected;
    });
    expect(() => race([right, giving("wrong", other)], [expected], QUICK)).toThrow(
      /^wrong gives a different output/,
    );
    expect(calls).toBe(1);
  });

  test("refuses a contestant that goes wrong once it is warm", () => {
    let calls = 0;
    expect(() => race([contestant("fickle", [0], () => calls++ === 0)], [true], QUICK)).toThrow(
      /^fickle gives/,
    );
  });

  test("refuses a contestant that reuses its output buffer", () => {
    const shared = new Uint8Array(1);
    const reusing = contestant("reusing", [1, 2], (byte) => shared.fill(byte));
    expect(() => race([reusing], [Uint8Array.of(1), Uint8Array.of(2)], QUICK)).toThrow(/for input 0/);
  });

  test("holds a contestant to its own expected outputs, if it has them", () => {
    expect(Object.keys(race([{ ...giving("own", 2), expected: [2] }], [1], QUICK))).toEqual(["own"]);
    expect(() => race([{ ...giving("own", 1), expected: [2] }], [1], QUICK)).toThrow(/^own gives/);
  });

  test("refuses a contestant that leaves inputs out", () => {
    expect(() => race([giving("lazy", 1)], [1, 1], QUICK)).toThrow(/1 inputs for 2/);
  });
});

test("median", () => {
  expect([median([100, 9, 10]), median([4, 1, 2, 30])]).toEqual([10, 3]);
});

test("a target without a figure is missed", () => {
  const targets = [
    atLeast("", 2, 2),
    atLeast("", 1.9, 2),
    atMost("", 2.1, 2),
    atMost("", null, 2),
    atMost("", NaN, 2),
  ];
  expect(targets.map(isMet)).toEqual([true, false, false, false, false]);
});

test("the lead is over the fastest peer, and hand-written code is no peer", () => {
  const times = { [OURS]: 10, [HAND]: 5, slow: 90, quick: 30 };
  const targets = leadTargets({ parse: times, build: times }, { parse: 2, build: 4 });
  const text = render({ about: "", tables: [], targets });
  expect(text).toMatch(/parse: .*quick \| +3\.00× \| at least 2× \| +met/);
  expect(text).toMatch(/build: .*quick \| +3\.00× \| at least 4× \| \*\*missed/);
});
