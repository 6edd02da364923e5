import * as s from "@cp/str";
import fc from "fast-check";
import { expect, it } from "vitest";

const outcome = (codec, input) => {
  const { value, error } = codec.safeParse(input);
  return value ?? [error.code, error.offset];
};

it("reads a repeated class of characters as the regular expression does", () => {
  const atoms = ["[a-c]", "[^,]", "\\w", "\\S", ".", "[\\]é-]", "[^]", "[A-Z]"];
  const counts = ["", "+", "*", "?", "{2}", "{0}", "{2,}", "{1,3}"];
  const text = fc.string({ unit: fc.constantFrom(..."abZ,-]é \n;"), maxLength: 8 });
  const around = [
    (x) => s.struct({ x }),
    (x) => s.struct({ x }, { separator: "--" }),
    (x) => s.struct([{ x }, s.newline()]),
  ];
  const property = fc.property(
    ...[atoms, counts, ["", "i", "su"], [undefined, ",", "b;"], around].map((each) =>
      fc.constantFrom(...each),
    ),
    text,
    (atom, count, flags, until, wrap, input) => {
      // A group hides the class from the table.
      const [quick, general] = [atom + count, `(?:${atom}${count})`].map((source) =>
        wrap(s.text({ pattern: new RegExp(source, flags), until })),
      );
      expect(outcome(quick, input)).toEqual(outcome(general, input));
    },
  );
  fc.assert(property, { numRuns: 3000, seed: 1 });
});
