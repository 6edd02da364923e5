import { bitLeaves } from "./bit-streams.ts";
import { COMPUTED, schema } from "./dice.ts";

const ENCODINGS = [
  "'utf-8'",
  "'latin1'",
  "'ascii'",
  "'utf-16le'",
  "'utf-32be'",
  "shifted",
  "b.codePage('cp850')",
  "b.codePage('ibm037')",
];
const FILL = { fill: [0, 1, 255], strict: [true] };

/** For each exported codec that has no children: from the dice and a maker of lengths, a schema. */
export const leaves = {
  ...bitLeaves,
  ...Object.fromEntries(
    [8, 16, 24, 32].flatMap((bits) =>
      ["int", "uint"].map((kind) => [
        `b.${kind}${bits}`,
        (d) => schema(`b.${kind}${bits}`, () => d.integer(bits, kind === "int")),
      ]),
    ),
  ),
  ...Object.fromEntries(
    ["int64", "uint64", "sizeT", "ssizeT", "voidPtr"].map((name) => [
      `b.${name}`,
      (d) => schema(`b.${name}`, () => BigInt(d.integer(30))),
    ]),
  ),
  ...Object.fromEntries(
    [16, 32, 64].map((bits) => [
      `b.float${bits}`,
      (d) => schema(`b.float${bits}`, () => d.pick(0.5, -0, 3, Number.NaN)),
    ]),
  ),
  "b.int": (d, _, bits = d.pick(1, 5, 12, 33, 53)) =>
    schema(`b.int(${bits})`, () => d.integer(bits, true) + 0),
  "b.uint": (d, _, bits = d.pick(1, 3, 12, 31, 40)) => schema(`b.uint(${bits})`, () => d.integer(bits)),
  "b.bigInt": (d) => schema(`b.bigInt(${d.pick(60, 128)})`, () => BigInt(d.integer(53, true))),
  "b.bigUint": (d) => schema(`b.bigUint(${d.pick(55, 72)})`, () => BigInt(d.integer(53))),
  "b.varint": (d) =>
    schema(
      `b.varint(${d.options({ signed: ["'zigzag'", "'twos'"], groups: ["'high-first'"], stopBit: [1], maxBytes: [2, 6] })})`,
      () => d.integer(d.pick(6, 14, 40), !d.below(4)) + 0,
    ),
  "b.bigVarint": (d) =>
    schema(`b.bigVarint(${d.options({ signed: ["'zigzag'"] })})`, () => BigInt(d.integer(53)) << 9n),
  "b.boolean": (d) => schema("b.boolean", () => !d.below(2)),
  "b.char": (d) => schema("b.char", () => d.word(1)),
  "b.bytes": (d, length) =>
    schema(`b.bytes(${length.source}, ${d.options({ copy: [true] })})`, () => d.data(length.count())),
  "b.typedArray": (d, length) =>
    schema(`b.typedArray(${d.pick("b.int16", "b.le(b.int16)")}, ${length.source})`, () =>
      Int16Array.from(d.data(length.count())),
    ),
  "b.string": (d, length) =>
    schema(`b.string(${length.source}, ${d.options({ encoding: ENCODINGS })})`, () => d.word(length.count())),
  "b.paddedString": (d, length) =>
    schema(
      `b.paddedString(${length.given ? length.source : 8}, ${d.options({ pad: ["' '", 255], encoding: ENCODINGS })})`,
      () => d.word(d.below(3)),
    ),
  "b.cString": (d) => schema(`b.cString(${d.options({ encoding: ENCODINGS })})`, d.word),
  "b.line": (d) => schema(`b.line(${d.options({ ending: ["';'", "'\\n'"], encoding: ENCODINGS })})`, d.word),
  "b.ipv4": (d) => schema("b.ipv4", () => d.data(4).join(".")),
  "b.ipv6": (d) => schema("b.ipv6", () => d.pick("::", "2001:db8::1", "::ffff:1.2.3.4")),
  "b.mac": (d) => schema("b.mac", () => `00:00:5e:00:53:${d.pick("0a", "2c")}`),
  "b.uuid": (d) => schema("b.uuid", () => `0000000${d.below(9)}-e89b-12d3-a456-426614174000`),
  "b.bits"(d) {
    const kinds = d.times(1 + d.below(4), () =>
      d.pick(
        schema("3", () => d.below(8)),
        schema("b.boolean", () => !d.below(2)),
        schema("b.int(13)", () => d.integer(13, true)),
        schema("b.le(b.uint16)", () => d.integer(16)),
        schema("b.enumOf(b.uint(2), { a: 1, z: 2 })", () => d.pick("a", "z")),
      ),
    );
    const options = d.options({ first: ["'lsb'"], order: ["'little'"] });
    return schema(`b.bits({ ${kinds.map(({ source }, i) => `k${i}: ${source}`)} }, ${options})`, () =>
      Object.fromEntries(kinds.map(({ value }, i) => [`k${i}`, value()])),
    );
  },
  "b.padding": (d) =>
    schema(`b.padding(${d.pick(0, 2, "b.uint8", "() => 1")}, ${d.options(FILL)})`, () => undefined),
  "b.alignTo": (d) => schema(`b.alignTo(${d.pick(2, 4, "() => 3")}, ${d.options(FILL)})`, () => undefined),
  "str.int": (d) =>
    schema(
      `str.int('${d.pick("d", "d", "2d", "03d", "+d", "x", "02X", "o", "b", "*<5d", "=+5d", "^4d", " d", "#06x", ",d", "_b")}', ${d.options({ anyCase: [true], lenient: [true] })})`,
      () => d.pick(0, 1, 12, -3, 1234, d.below(100)),
    ),
  "str.bigInt": (d) => schema("str.bigInt()", () => BigInt(d.integer(53, true)) * 1000n),
  "str.float": (d) =>
    schema(
      `str.float(${d.pick("undefined", "'.2f'", "'07.2f'", "'.3e'", "'=+9.2f'", "',.2f'", "'<8g'", "'.0%'", "'#.2F'")}, ${d.options({ lenient: [true], decimal: ["','"], nonFinite: [true], exponent: ["'D'"], leadingZero: [false] })})`,
      () => d.pick(-0, 1, 0.5, 1250, (d.below(200) - 100) / 4, d.pick(2, 3, Number.NaN, -Infinity)),
    ),
  "str.hex": (d, length) => schema(`str.hex(${length.source})`, () => d.data(length.count())),
  "str.text": (d) =>
    schema(
      `str.text(${d.options({ until: ["';'", "[',', '--']"], width: [0, 3], pattern: ["/[a-z]*/", "/\\w+(?=[;,])/"], pad: ["'_'"], align: ["'right'"], multiline: [true] })})`,
      () => d.word(d.below(4)),
    ),
  "str.quoted": (d) =>
    schema(
      `str.quoted(${d.options({ quote: [`"'"`], escape: ["'backslash'"], multiline: [true] })})`,
      d.word,
    ),
  "str.spaces": (d) => schema(`str.spaces(${d.options({ write: ["''", "'\\t'"] })})`, () => undefined),
  "str.newline": (d) => schema(`str.newline(${d.options({ write: ["'\\n'", "'\\r'"] })})`, () => undefined),
  constant: (d) =>
    d.pick(
      ...[",", "1", "ab", "\r\n"].map((text) => schema(`b.constant(${JSON.stringify(text)})`, () => text)),
      schema("b.constant(b.uint8, 1)", () => 1),
      schema("b.constant(Uint8Array.of(255))", () => Uint8Array.of(255)),
    ),
  computed: (d) => schema(`b.computed(${d.pick("", "() => ")}${COMPUTED})`, () => COMPUTED),
  check: () => schema("b.check((ctx) => ctx.$index !== 2)", () => undefined),
  pass: () => schema("b.pass", () => undefined),
  fail: () => schema("b.fail('no')", () => undefined),
  enumOf: (d) =>
    schema(
      `b.enumOf(${d.pick("b.uint8", "str.int()")}, { on: 1, off: 0 }, ${d.pick("{}", "{ open: true }", "{ fallback: 'off' }")})`,
      () => d.pick("on", "off", "on", 9),
    ),
  nativeEnum: (d) => schema("b.nativeEnum(b.varint(), { A: 1, B: 300 })", () => d.pick(1, 300)),
  flags: (d) =>
    schema(
      `b.flags(${d.pick("b.uint8", "b.int8", "b.uint64", "b.varint()", "str.int('X')")}, { low: 1, pair: 6, top: 128 })`,
      () => ({
        low: !d.below(2),
        pair: !d.below(2),
        top: !d.below(2),
      }),
    ),
  scaled: (d) =>
    schema(
      `b.scaled(${d.pick("b.uint8", "b.int64", "str.int()", "b.float64")}, ${d.pick(0.1, -0.5)}, ${d.options({ offset: [-1, 2] })})`,
      () => d.pick(0, 1.5, -3, 20),
    ),
  "b.bcd": (d) =>
    schema(`b.bcd(${d.pick(1, 4, 15)}, ${d.options({ signed: [true] })})`, () =>
      d.integer(d.pick(3, 12, 45), !d.below(4)),
    ),
  defineCodec: (d) => schema("custom", () => d.below(256)),
};

/** The leaves that take a length in any form. */
export const COUNTED = ["b.bytes", "b.typedArray", "b.string", "b.paddedString", "str.hex"];
