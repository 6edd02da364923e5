import { expect, test } from "vitest";
import { failures, NO_OPTIONS, STRUCTS } from "../src/formats/calls.ts";
import { verify } from "../src/harness/measure.ts";

test.each(Object.keys(STRUCTS))("%s: every call gives the right result, with options or without", (name) => {
  for (const { entries, expected } of STRUCTS[name]()) {
    expect(entries[0].name).toBe(NO_OPTIONS);
    for (const entry of entries) verify(entry, expected);
  }
});

test.each(failures())("$name: the parse fails", ({ run, inputs }) => {
  expect(inputs.map(run)).toEqual([false]);
});
