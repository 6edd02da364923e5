import { bitwise, inUnit } from "./bit-streams.ts";
import { schema } from "./dice.ts";

const around = (inner, wrap) => schema(wrap(inner.source), inner.value);
const SEPARATOR = { separator: ["','", "';'", "'\\n'"] };
const FILL = { fill: [0, 255], strict: [true] };
const list = (d, item, count = d.below(4)) => d.times(Math.min(count, 6), item.value);

/** For each exported codec that has children: from the dice, a maker of children and a length, a schema. */
export const containers = {
  array(d, any, length) {
    const item = any();
    return schema(`b.array(${item.source}, ${length.source}, ${d.options(SEPARATOR)})`, () =>
      list(d, item, length.count()),
    );
  },
  repeat(d, any) {
    const item = any();
    const options = d.options({ min: [1], max: [2, 3], partial: [true], ...SEPARATOR });
    if (d.below(2)) return schema(`b.repeat(${item.source}, ${options})`, () => list(d, item));
    if (d.below(2)) {
      const end = `b.constant(${d.pick("';'", "'ab'", "Uint8Array.of(255, 1)", "b.uint(3), 5")})`;
      const before = d.pick(end, end, "';'", "Uint8Array.of(255)", "b.refine(b.uint8, (n) => n > 250)");
      const items = `b.repeat(${item.source}, { before: ${before}, ...${options} })`;
      return before === end
        ? schema(`b.struct([{ items: ${items} }, ${end}])`, () => ({ items: list(d, item) }))
        : schema(items, () => list(d, item));
    }
    return schema(
      `b.repeat(b.struct({ last: b.boolean, item: ${item.source} }), { until: (each) => each.last })`,
      () =>
        list(d, item, 1 + d.below(3)).map((value, i, all) => ({ last: i === all.length - 1, item: value })),
    );
  },
  "str.lines"(d, any) {
    const item = any();
    return schema(
      `str.lines(${item.source}, ${d.options({ ignore: ["/^Z/"], write: ["'\\n'"], onError: ["() => {}"], width: [2, 12] })})`,
      () => list(d, item),
    );
  },
  sized: (d, any, length) =>
    around(
      any(),
      (inner) =>
        `b.sized(${length.given ? length.source : "b.uint8"}, ${inner}, ${d.options({ exact: [false] })})`,
    ),
  "b.padded": (d, any, length) =>
    around(any(), (inner) => `b.padded(${length.given ? length.source : 12}, ${inner}, ${d.options(FILL)})`),
  "b.aligned": (d, any) =>
    around(any(), (inner) => `b.aligned(${d.pick(2, 4)}, ${inner}, ${d.options(FILL)})`),
  "b.bitwise": bitwise,
  terminated: (d, any) =>
    around(
      inUnit(d, false, any),
      (inner) => `b.terminated(${inner}, ${d.pick("';'", "'\\r\\n'", "Uint8Array.of(254, 254)")})`,
    ),
  tunnel: (d, any, length) =>
    around(inUnit(d, false, any), (inner) =>
      d.pick(
        `b.tunnel(b.bytes(${length.source}), ${inner}, { decode: flip, encode: flip })`,
        `b.tunnel(str.hex(${length.source}), ${inner})`,
      ),
    ),
  "b.slip": (_, any) => around(any(), (inner) => `b.slip(${inner})`),
  "b.cobs": (_, any) => around(any(), (inner) => `b.cobs(${inner})`),
  "b.hdlc": (d, any) => around(any(), (inner) => `b.hdlc(${inner}, ${d.options({ escapeControl: [true] })})`),
  "b.stuffed": (d, any) =>
    around(
      any(),
      (inner) =>
        `b.stuffed(${inner}, { start: ${d.pick("undefined", "[1, 2]")}, end: ${d.pick("[1, 3]", "[49, 49]")}, escapes: [[1, [1, 1]]] })`,
    ),
  at: (d, any, length) =>
    around(
      any(),
      (inner) =>
        `b.at(${length.given ? length.source : d.pick(9, 30)}, ${inner}, ${d.options({ base: [1, "() => 2"], keepPosition: [true] })})`,
    ),
  when(d, any) {
    const [holds, then, otherwise] = [d.below(4), any(), d.below(2) ? any() : undefined];
    return schema(`b.when(${d.pick("", "() => ")}${!!holds}, ${then.source}, ${otherwise?.source})`, () =>
      (holds ? then : otherwise)?.value(),
    );
  },
  tagged(d, any) {
    const cases = [any(), any()];
    const source = `b.tagged(${d.pick("b.uint8", "str.int()")}, { 0: ${cases[0].source} }, ${cases[1].source})`;
    return schema(source, (tag = d.below(2)) => ({ tag, value: cases[tag].value() }));
  },
  oneOf(d, any) {
    const choices = d.times(1 + d.below(3), any);
    // One alternative may take the value of another, and then give it back in its own form.
    const boxed = choices.map((each, i) =>
      schema(`b.struct({ o${i}: ${each.source} })`, () => ({ [`o${i}`]: each.value() })),
    );
    return schema(`b.oneOf([${boxed.map(({ source }) => source)}])`, () => d.pick(...boxed).value());
  },
  optional(d, any) {
    const [inner, always] = [any(), !d.below(4)];
    return schema(`b.optional(${inner.source}${always ? ", { build: 'always' }" : ""})`, () =>
      always || d.below(2) ? inner.value() : undefined,
    );
  },
  nullable(d, any) {
    const [inner, options] = [
      any(),
      d.pick(
        "{}",
        "{}",
        "{ as: '-' }",
        "{ as: Uint8Array.of(255) }",
        "{ as: b.constant(b.int16, -1) }",
        "{ as: str.spaces() }",
      ),
    ];
    return schema(`b.nullable(${inner.source}, ${options})`, () => (d.below(2) ? inner.value() : null));
  },
  adapt(d, any) {
    const inner = any();
    const source = `b.adapt(${inner.source}, { decode: (raw${d.pick("", ", ctx")}) => ({ raw }), encode: (box) => box.raw })`;
    return schema(source, (raw = inner.value()) => (raw === undefined ? raw : { raw }));
  },
  refine: (d, any) =>
    around(any(), (inner) => `b.refine(${inner}, (value${d.pick("", ", ctx")}) => value !== 1)`),
  between: (d, any) =>
    around(
      any(),
      (inner) =>
        `b.between(${d.pick("'('", "''", "Uint8Array.of(2)", "str.spaces()")}, ${inner}, ${d.pick("')'", "undefined", "str.newline()")})`,
    ),
  tuple(d, any) {
    const items = d.times(1 + d.below(3), any);
    return schema(`b.tuple([${items.map(({ source }) => source)}], ${d.options(SEPARATOR)})`, () =>
      items.map((item) => item.value()),
    );
  },
  "b.cStruct"(d, any) {
    const members = inUnit(d, false, () => d.times(1 + d.below(3), any));
    const options = d.options({ pack: [1, 2], order: ["'little'"], arch: ["'x86'"] });
    return schema(`b.cStruct({ ${members.map(({ source }, i) => `m${i}: ${source}`)} }, ${options})`, () =>
      Object.fromEntries(members.map((member, i) => [`m${i}`, member.value()])),
    );
  },
  lazy: (d, any) => around(any(), (inner) => `b.lazy(() => ${inner}, ${d.options({ text: [false] })})`),
  contextual: (d, any) =>
    around(any(), (inner) =>
      d.pick(`b.contextual(() => ${inner})`, `((codec) => b.contextual(() => codec))(${inner})`),
    ),
  "state.parse": (_, any) => around(any(), (inner) => `through(${inner})`),
  debug: (_, any) => around(any(), (inner) => `debug(${inner}, () => {})`),
  codecOf(_, any) {
    const inner = any();
    return schema(`classOf(${inner.source})`, () => ({ x: inner.value() }));
  },
  "b.le": (_, any) => around(any(), (inner) => `b.le(${inner})`),
  "b.be": (_, any) => around(any(), (inner) => `b.be(${inner})`),
  "b.withOrder": (_, any) => around(any(), (inner) => `b.withOrder(() => 'little', ${inner})`),
  "b.withArch": (d, any) => around(any(), (inner) => `b.withArch(${d.pick("32", "() => 'x86'")}, ${inner})`),
  "b.overlay"(_, any) {
    const first = any();
    return schema(`b.overlay({ first: ${first.source}, dOther: ${any().source} })`, () => ({
      first: first.value(),
    }));
  },
};

/** The containers that take a length in any form. */
export const MEASURED = ["array", "sized", "b.padded", "tunnel", "at"];
