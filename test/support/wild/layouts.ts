// Pointers and what they are placed in, footers, and content that is read later.
import { schema } from "./dice.ts";

const around = (inner, wrap) => schema(wrap(inner.source), inner.value);
const OFFSETS = ["b.uint16", "b.uint16", "b.le(b.uint32)", "b.uint8", "b.varint()", "str.int('04d')"];

/** A pointer whose target is placed. `more` is the source of further options. */
function placed(d, inner, offset = d.pick(...OFFSETS), more = "") {
  const none = d.pick(undefined, undefined, 0, 4);
  const options = d.options({ align: [2, 4], share: [true], base: [1] });
  return schema(`b.at(${offset}, ${inner.source}, { ...${options}, null: ${none}, ${more} })`, () =>
    none !== undefined && !d.below(3) ? null : inner.value(),
  );
}

/** A list of it whose items are often equal. */
const repeated = (d, item) =>
  schema(`b.array(${item.source}, b.uint8)`, (first = item.value()) =>
    d.times(d.below(4), () => (d.below(2) ? first : item.value())),
  );

export const layoutContainers = {
  "at with options": (d, any) => (d.below(2) ? placed(d, any()) : repeated(d, placed(d, any()))),
  origin: (_, any) => around(any(), (inner) => `b.origin(${inner})`),
  fromEnd: (d, any) =>
    around(any(), (inner) =>
      d.pick(
        `b.fromEnd(b.between('<!', ${inner}), { within: 300 })`,
        `b.fromEnd(${inner}, { within: 40 })`,
        `b.fromEnd(b.padded(16, ${inner}))`,
      ),
    ),
  allBut(d, any) {
    const inner = any();
    const source = `b.sized(b.uint16, b.tuple([b.${d.pick("sized", "padded", "deferred")}(b.allBut(2), ${inner.source}), b.uint16]))`;
    return schema(source, () => [inner.value(), 7]);
  },
  deferred: (d, any, length) =>
    d.below(3)
      ? around(any(), (inner) => `b.deferred(${length.source}, ${inner})`)
      : schema(`b.deferred(${length.source})`, () => d.data(length.count())),
};

/** Parts of a struct: sources, and the fields among them that have values. */
function row(...parts) {
  const fields = parts.filter((part) => typeof part !== "string");
  const source = parts
    .map((part) => (typeof part === "string" ? part : `{ ${part[0]}: ${part[1].source} }`))
    .join();
  return schema(source, () => Object.fromEntries(fields.map(([key, inner]) => [key, inner.value()])));
}

export const layoutParts = {
  pool(d, { any, number }) {
    const [name, size, start] = [d.name("d"), d.name("d"), d.name("d")];
    const pointer = (more = "") => [
      d.name(),
      repeated(d, placed(d, any(), undefined, `in: '${name}', ${more}`)),
    ];
    const pool = `{ ${name}: b.pool(${d.pick(number(), 64)}) }`;
    const found = [d.name(), any()];
    return d.pick(
      () => row(pointer(), pool),
      () => row(pool, pointer()),
      () => row(pointer(), pool, pointer()),
      () => row(`{ ${size}: ${number()} }`, pointer(), `{ ${name}: b.pool('${size}') }`),
      () =>
        row(
          `{ ${start}: b.offsetOf(${number()}, { field: '${found[0]}' }) }`,
          pointer(),
          `{ ${name}: b.pool() }`,
          found,
        ),
      () => {
        const table = row(
          `{ ${start}: b.offsetOf(${number()}, { field: '${name}' }) }`,
          pointer(`base: '${start}'`),
          `{ ${name}: b.pool() }`,
        );
        return row([d.name(), around(table, (parts) => `b.origin(b.struct([${parts}]))`)]);
      },
      () => {
        const [key, list] = pointer();
        const file = row(`{ ${name}: b.pool() }`, [
          key,
          around(list, (inner) => `b.fromEnd(b.between('<!', ${inner}), { within: 99 })`),
        ]);
        return row([
          d.name(),
          around(file, (parts) => `b.sized(${number()}, ${d.pick("b.origin", "")}(b.struct([${parts}])))`),
        ]);
      },
    )();
  },
  offsetOf(d, { any, number }) {
    const [first, second] = [
      [d.name(), any()],
      [d.name(), any()],
    ];
    const offset = `{ ${d.name("d")}: b.offsetOf(${number()}, { field: '${d.pick(first, second)[0]}' }) }`;
    return d.pick(row(offset, first, second), row(first, offset, second), row(first, second, offset));
  },
  "span of a target"(d, { any, number }) {
    const [offset, key] = [d.name("d"), d.name()];
    const spans = [
      `{ ${d.name("d")}: b.spanLength(${number()}, { over: '${key}' }) }`,
      `{ ${d.name("d")}: sums.checksum(b.uint16, sums.internet, { over: '${key}' }) }`,
    ].filter(() => d.below(3));
    const target = [key, placed(d, any(), `'${offset}'`)];
    return d.below(2)
      ? row(`{ ${offset}: b.uint16 }`, ...spans, target)
      : row(`{ ${offset}: b.uint16 }`, target, ...spans);
  },
  "lists of lengths"(d, { any, number }) {
    const [count, offsets, sizes, key, item] = [d.name("d"), d.name("d"), d.name("d"), d.name(), any()];
    const sized = `b.sized('${sizes}[]', ${item.source})`;
    const items = schema(`b.array(${d.pick(sized, `b.at('${offsets}[]', ${sized})`)}, '${count}')`, () =>
      d.times(d.below(4), item.value),
    );
    const list = (name) => `{ ${name}: b.array(${number()}, ${d.pick(`'${count}'`, "b.uint8")}) }`;
    return row(
      `{ ${count}: ${number()} }`,
      list(sizes),
      ...(items.source.includes(`${offsets}[]`) ? [list(offsets)] : []),
      [key, items],
    );
  },
};
