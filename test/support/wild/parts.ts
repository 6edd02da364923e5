import { bitwise, widthFromField } from "./bit-streams.ts";
import { schema } from "./dice.ts";

const AFFIXES = ["Uint8Array.of(7)", "(ctx) => Uint8Array.of(1, ctx.$index ?? 2)"];

const field = (key, inner) => schema(`{ ${key}: ${inner.source} }`, () => ({ [key]: inner.value() }));
const derived = (source) => schema(source, () => ({}));

/** Parts of a struct one after another. */
export const row = (...parts) =>
  schema(parts.map(({ source }) => source).join(), () =>
    Object.assign({}, ...parts.map(({ value }) => value())),
  );

/** A span field and the two fields that it covers, in any order. */
function spanning(d, { any }, make) {
  const [own, first, last] = [d.name("d"), d.name(), d.name()];
  const [a, z] = [field(first, any()), field(last, any())];
  const self = (from, to) => derived(`{ ${own}: ${make(`['${from}', '${to}']`)} }`);
  return d.pick(
    row(self(d.pick(own, first), last), a, z),
    row(a, self(first, d.pick(first, last)), z),
    row(a, z, self(first, d.pick(last, own))),
  );
}

/** For each export that makes sense only among other fields, or is used so in another way: some parts of a struct. */
export const parts = {
  struct: (d, { any }) => field(d.name(), any()),
  literal: (d) => derived(JSON.stringify(d.pick(",", ";", "1", "\n", "--"))),
  tell: (d) => derived(`{ ${d.name("d")}: b.tell }`),
  peek: (d, { any }) => derived(`{ ${d.name("d")}: b.peek(b.optional(${any().source})) }`),
  withDefault: (d, { number }) =>
    derived(`{ ${d.name("d")}: b.withDefault(${number()}, ${d.pick(3, "() => 4")}) }`),
  rebuild(d, { any }) {
    const later = d.name("d");
    return row(
      derived(`{ ${d.name("d")}: b.rebuild(b.uint16, (ctx) => ctx.${later} ?? 0) }`),
      field(d.name(), any()),
      derived(`{ ${later}: b.tell }`),
    );
  },
  stopIf(d, { any }) {
    const [key, flag, rest] = [d.name(), d.name(), any()];
    const source = `{ ${key}: b.struct([{ ${flag}: b.boolean }, b.stopIf('${flag}'), { rest: ${rest.source} }]) }`;
    return schema(source, () => ({
      [key]: d.below(2) ? { [flag]: true } : { [flag]: false, rest: rest.value() },
    }));
  },
  switchOn(d, { any, fields }) {
    const [key, merges] = [d.name(), d.below(2)];
    const cases = d.times(2, () => (merges ? fields() : any()));
    const body = `b.switchOn(${d.pick(`'${key}'`, `(ctx) => ctx.${key}`)}, { 0: ${cases[0].source}, 1: ${cases[1].source} })`;
    return schema(`{ ${key}: b.uint8 }, ${merges ? body : `{ ${key}x: ${body} }`}`, (tag = d.below(2)) => ({
      [key]: tag,
      ...(merges ? cases[tag].value() : { [`${key}x`]: cases[tag].value() }),
    }));
  },
  merged(d, { fields }) {
    const [inner, wrap] = [
      fields(),
      d.pick(
        "(",
        "b.le(",
        "b.optional(",
        "b.sized(b.varint(), ",
        "b.aligned(2, ",
        "b.padded(b.uint8, ",
        "b.when(true, ",
      ),
    ];
    return schema(`${wrap}${inner.source})`, () =>
      wrap === "b.optional(" && d.below(2) ? {} : inner.value(),
    );
  },
  mergedBits: (d, { fields }) => bitwise(d, fields),
  widthFromField,
  previous(d, { any, number }) {
    const [key, item] = [d.name(), any()];
    // Each item's sum is stored as a step from the last one's, and its tail has the length of the last one's data.
    const sum = `b.adapt(b.int8, { decode: (raw, ctx) => raw + (ctx.$previous?.sum ?? 0), encode: (n, ctx) => n - (ctx.$previous?.sum ?? 0) })`;
    const entry = `b.struct({ sum: ${sum}, dSize: ${number()}, data: b.bytes('dSize'), x: ${item.source}, dTail: b.padding((ctx) => Number(ctx.$previous?.dSize ?? 0)) })`;
    const items = d.pick(`b.array(${entry}, ${number()})`, `b.repeat(${entry}, { before: 'end' })`);
    return schema(`{ ${key}: ${items} }`, () => ({
      [key]: d.times(d.below(4), () => ({ sum: d.below(100), data: d.data(), x: item.value() })),
    }));
  },
  length(d, { any, number, user }) {
    const [key, head] = [d.name("d"), d.name("d")];
    const [declaration, name] = d.pick(
      [`{ ${key}: ${number()} }`, key],
      [`{ ${key}: ${number()} }`, key],
      [`b.bits({ ${key}: 13, _${key}: 3 })`, key],
      [`b.sized(${number()}, b.struct({ ${key}: ${number()} }))`, key],
      [`{ ${head}: b.struct({ ${key}: ${number()} }) }`, `${head}.${key}`],
    );
    const between = d.pick(
      derived("b.pass"),
      field(d.name(), any()),
      derived(`b.check((ctx) => ctx.${name} < 1e6)`),
    );
    return row(derived(declaration), between, field(d.name(), user(name)));
  },
  spanLength: (d, makers) =>
    spanning(d, makers, (over) => `b.spanLength(${makers.number()}, { over: ${over} })`),
  checksum: (d, makers) =>
    spanning(d, makers, (over) => {
      const [codec, algorithm] = d.pick(
        ["b.uint32", "sums.crc32"],
        ["b.uint16", "sums.internet"],
        ["str.int('02X')", "sums.xor8"],
        ["b.varint()", "sums.sum8"],
      );
      const more = d.options({
        fill: [32],
        verify: [false],
        onMismatch: ["() => {}"],
        prefix: AFFIXES,
        suffix: AFFIXES,
      });
      return `sums.checksum(${codec}, ${algorithm}, { ${d.below(4) ? `over: ${over}, ` : ""}...${more} })`;
    }),
};
