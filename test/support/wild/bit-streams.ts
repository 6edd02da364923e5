import { schema } from "./dice.ts";

const FIRST = { first: ["'lsb'", "'lsb'", "'msb'"] };

/** Outside a bit stream, a codec that needs one gets its own. */
const streamed = (d, source) => (d.inBits ? source : `b.bitwise(${source}, ${d.options(FIRST)})`);

/** The leaves that have a meaning only in a bit stream. */
export const bitLeaves = {
  "b.unary": (d) =>
    schema(streamed(d, `b.unary(${d.options({ stopBit: [0] })})`), () => d.pick(0, 1, 7, d.below(40))),
  "b.expGolomb": (d, _, signed = !d.below(2)) =>
    schema(
      streamed(d, `b.expGolomb({ signed: ${signed} })`),
      () => d.integer(d.pick(2, 5, 12, 17, 45), signed) + 0,
    ),
  "b.rice": (d, _, signed = !d.below(2), k = d.pick(0, 1, 4, 14, 30)) =>
    schema(
      streamed(d, `b.rice(${d.pick("", "() => ")}${k}, { ${signed ? "signed: 'zigzag'" : ""} })`),
      () => d.integer(k + d.pick(1, 3, 5), signed) + 0,
    ),
};

/** What is drawn more often in a bit stream, so that its neighbours stand anywhere in a byte. */
export const ODD_SIZES = [...Object.keys(bitLeaves), "b.uint", "b.int", "b.boolean"];
export const BIT_NUMBERS = ["b.uint(5)", "b.uint(11)", "b.expGolomb()", "b.rice(3)", "b.unary()"];

/** Makes something for a bit stream, or for bytes. */
export function inUnit(d, inBits, make) {
  const outer = d.inBits;
  d.inBits = inBits;
  const made = make();
  d.inBits = outer;
  return made;
}

export function bitwise(d, make) {
  const inner = inUnit(d, true, make);
  return schema(`b.bitwise(${inner.source}, ${d.options(FIRST)})`, inner.value);
}

/** Parts of a struct: a width, and a number that has it. */
export function widthFromField(d, { any }) {
  const [width, middle, key, between] = [d.name(), d.name(), d.name(), any()];
  const maker = d.pick("uint", "int", "rice");
  const number = `b.${maker}(${d.pick(`'${width}'`, `(ctx) => ctx.${width}`)})`;
  const source = `{ ${width}: b.uint(6), ${middle}: ${between.source}, ${key}: ${streamed(d, number)} }`;
  return schema(source, (bits = d.pick(0, 1, 7, 25, 26, 32, 53)) => ({
    [width]: bits,
    [middle]: between.value(),
    [key]: bits && d.integer(bits, maker === "int") + 0,
  }));
}
