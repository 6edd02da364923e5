import { expect, test } from "vitest";
import { LISTS, nestedChoices } from "../src/formats/linear.ts";

test.each(Object.keys(LISTS))("%s: a short list builds and parses as its sample says", (name) => {
  const { codec, sample } = LISTS[name]();
  const { value, encoded, parsed } = sample(300);
  expect(codec.build(value)).toEqual(encoded);
  expect(codec.parse(encoded)).toEqual(parsed);
});

test("nested choices build their second alternatives", () => {
  const { codec, value, encoded } = nestedChoices(4);
  expect(codec.build(value)).toEqual(encoded);
});
