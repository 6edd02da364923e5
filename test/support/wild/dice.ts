/** A schema as source, so that a failure can be pasted, and a maker of values that suit it. */
export const schema = (source, value) => ({ source, value: () => value() });

/** What every maker draws from. `below(n)` gives a random integer under `n`. */
export function dice(below) {
  const pick = (...options) => options[below(options.length)];
  const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
  const size = () => pick(0, 0, 1, 1, 2, 2, 3, 5, below(30) ? 4 : 140);
  let serial = 0;
  return {
    below,
    /** Whether what is being made will stand in a bit stream. */
    inBits: false,
    pick,
    times,
    size,
    // The bytes and characters that delimiters, numbers and markers are made of come up often.
    data: (count = size()) => Uint8Array.from(times(count, () => pick(0, 1, 10, 44, 49, 255, below(256)))),
    word: (count = size()) =>
      times(count, () => pick("a", "a", "Z", "1", "7", below(4) ? "b" : pick(...' ,;-é"\n'))).join(""),
    integer(bits, signed) {
      const top = 2 ** (signed ? bits - 1 : bits) - 1;
      return pick(0, top, signed ? -top - 1 : 1, below(Math.min(top, 2 ** 30) + 1));
    },
    /** A name for a field. One that starts with "d" is worked out by the codec, and so is never held to what was supplied. */
    name: (prefix = "f") => `${prefix}${serial++}`,
    /** Source for some of these options. */
    options: (table) =>
      `{ ${Object.entries(table)
        .filter(() => !below(3))
        .map(([key, values]) => `${key}: ${pick(...values)}`)} }`,
  };
}

/** The value of every `computed`, which no other codec gives. */
export const COMPUTED = 7.125e-9;
