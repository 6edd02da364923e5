// One use of every exported codec, which ends by itself wherever it stands.
import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import { debug } from "@cp/core/debug";
import * as str from "@cp/str";
import { codecOf, field, struct } from "@cp/struct";

const two = Uint8Array.of(1, 2);
const same = { decode: (value) => value, encode: (value) => value };
const fields = (...parts) => b.struct(parts);
const numbers = (names, value) =>
  Object.entries(b).flatMap(([name, codec]) =>
    names.split(" ").includes(name) ? [[`b.${name}`, [codec, value]]] : [],
  );

/** A codec and a value of it. */
export const leaves = {
  ...Object.fromEntries([
    ...numbers("int8 int16 int24 int32 uint8 uint16 uint24 uint32 float16 float32 float64", 7),
    ...numbers("int64 uint64 sizeT ssizeT voidPtr", 7n),
  ]),
  "b.int": [b.int(40), -7],
  "b.uint": [b.uint(12), 7],
  "b.bigInt": [b.bigInt(72), -7n],
  "b.bigUint": [b.bigUint(72), 7n],
  "b.bcd": [b.bcd(3, { signed: true }), -7],
  "b.varint": [b.varint(), 300],
  "b.bigVarint": [b.bigVarint(), 300n],
  "b.unary": [b.bitwise(b.unary()), 9],
  "b.expGolomb": [b.bitwise(b.expGolomb({ signed: true })), -7],
  "b.rice": [b.bitwise(b.rice(2)), 7],
  "b.boolean": [b.boolean, true],
  "b.char": [b.char, "a"],
  "b.bytes": [b.bytes(b.uint8), two],
  "b.typedArray": [b.typedArray(b.uint16, 1), Uint16Array.of(7)],
  "b.string": [b.string(b.varint()), "é"],
  "b.paddedString": [b.paddedString(4), "a"],
  "b.cString": [b.cString(), "a"],
  "b.line": [b.line({ ending: ";" }), "a"],
  "b.ipv4": [b.ipv4, "1.2.3.4"],
  "b.ipv6": [b.ipv6, "::1"],
  "b.mac": [b.mac, "00:00:5e:00:53:01"],
  "b.uuid": [b.uuid, "00000000-0000-0000-0000-000000000001"],
  "b.bits": [b.bits({ a: 3, b: b.boolean }), { a: 1, b: true }],
  "b.padding": [b.padding(2), undefined],
  "b.alignTo": [b.alignTo(2), undefined],
  "str.int": [str.int("02X"), 7],
  "str.bigInt": [str.bigInt("03d"), 7n],
  "str.float": [str.float("5.2f"), 1.5],
  "str.hex": [str.hex(2), two],
  "str.text": [str.text({ width: 2 }), "a"],
  "str.quoted": [str.quoted(), "a"],
  "str.spaces": [str.spaces(), undefined],
  "str.newline": [str.newline(), undefined],
  constant: [b.constant("ok"), "ok"],
  computed: [b.computed(() => 7), 7],
  check: [b.check(() => true), undefined],
  stopIf: [b.stopIf(() => false), undefined],
  pass: [b.pass, undefined],
  allBut: [b.sized(b.uint8, b.tuple([b.bytes(b.allBut(1)), b.uint8])), [two, 7]],
  fail: [b.oneOf([b.fail("never"), b.uint8]), 7],
  tell: [fields({ _at: b.tell }), {}],
  enumOf: [b.enumOf(b.uint8, { on: 1 }), "on"],
  flags: [b.flags(b.uint8, { on: 1 }), { on: true, $other: 2 }],
  scaled: [b.scaled(b.uint8, 0.1), 0.3],
  nativeEnum: [b.nativeEnum(b.uint8, { On: 1 }), 1],
  defineCodec: [
    b.defineCodec({ read: (state) => state.read(1)[0], write: (state, n) => state.write(Uint8Array.of(n)) }),
    7,
  ],
};

/** Inside a bit stream, room for any codec: a pointer, or a stream of the other order. */
const asBytes = (x) => b.tunnel(b.bytes(b.uint8), x);

function classOf(inner) {
  class Holder {}
  field(inner)(Holder.prototype, "x");
  struct(Holder);
  return codecOf(Holder);
}

/** From a codec and its value, those of a container around it. */
export const containers = {
  struct: (x, v) => [b.struct({ n: b.uint8, x: b.sized("n", x) }, { separator: "|" }), { x: v }],
  array: (x, v) => [b.array(x, b.uint8), [v, v]],
  repeat: (x, v) => [
    b.repeat(b.struct({ last: b.boolean, x }), { until: (item) => item.last }),
    [{ last: true, x: v }],
  ],
  sized: (x, v) => [b.sized(b.varint(), x), v],
  terminated: (x, v) => [b.terminated(x, Uint8Array.of(0xfe, 0xfd, x.node.min)), v],
  tunnel: (x, v) => [b.tunnel(b.bytes(b.uint8), x, same), v],
  at: (x, v) => [b.tunnel(b.bytes(b.uint8), b.at(b.uint16, x)), v],
  origin: (x, v) => [b.origin(b.at(b.uint16, x)), v],
  pool: (x, v) => [b.origin(fields({ p: b.pool(b.uint16), x: b.at(b.uint16, x, { in: "p" }) })), { x: v }],
  offsetOf: (x, v) => [b.origin(fields({ _start: b.offsetOf(b.uint16, { field: "x" }), x })), { x: v }],
  fromEnd: (x, v) => [
    b.sized(b.uint16, b.fromEnd(b.between(Uint8Array.of(0xfc, x.node.min), x), { within: 999 })),
    v,
  ],
  deferred: (x, v) => [
    b.adapt(b.deferred(b.uint16, x), { decode: (later) => later.get(), encode: (value) => value }),
    v,
  ],
  peek: (x, v) => [fields({ _ahead: b.peek(x), x }), { x: v }],
  when: (x, v) => [b.when(() => true, x), v],
  switchOn: (x, v) => [fields({ k: b.uint8, x: b.switchOn("k", { 1: x }) }), { k: 1, x: v }],
  tagged: (x, v) => [b.tagged(b.uint8, { 1: x }), { tag: 1, value: v }],
  oneOf: (x, v) => [b.oneOf([b.constant("no"), x]), v],
  optional: (x, v) => [b.optional(x), v],
  nullable: (x, v) => [b.nullable(x), v],
  adapt: (x, v) => [b.adapt(x, { decode: (raw, _ctx) => raw, encode: (value, _ctx) => value }), v],
  refine: (x, v) => [b.refine(x, (value) => value !== 0), v],
  tuple: (x, v) => [b.tuple([b.uint8, x]), [1, v]],
  between: (x, v) => [b.between("(", x, ")"), v],
  withDefault: (x, v) => [b.withDefault(x, v), v],
  rebuild: (x, v) => [b.rebuild(x, () => v), v],
  lazy: (x, v) => [b.lazy(() => x), v],
  contextual: (x, v) => [b.contextual(() => x), v],
  spanLength: (x, v) => [fields({ _n: b.spanLength(b.uint8, { over: "x" }), x }), { x: v }],
  checksum: (x, v) => [fields({ _sum: checksum(b.uint8, sum8, { over: "x" }), x }), { x: v }],
  debug: (x, v) => [debug(x, () => {}), v],
  codecOf: (x, v) => [classOf(x), { x: v }],
  "b.bitwise": (x, v) => [b.bitwise(b.struct({ n: b.uint(3), x: asBytes(x) })), { n: 1, x: v }],
  "b.le": (x, v) => [b.le(x), v],
  "b.be": (x, v) => [b.be(x), v],
  "b.withOrder": (x, v) => [b.withOrder(() => "little", x), v],
  "b.withArch": (x, v) => [b.withArch(() => 32, x), v],
  "b.overlay": (x, v) => [b.overlay({ x, _first: b.uint8 }), { x: v }],
  "b.cStruct": (x, v) => [b.cStruct({ a: b.uint8, x, z: b.uint32 }), { a: 1, x: v, z: 2 }],
  "b.padded": (x, v) => [b.padded(b.uint8, x), v],
  "b.stuffed": (x, v) => [
    b.stuffed(x, { start: [0x10, 2], end: [0x10, 3], escapes: [[0x10, [0x10, 0x10]]] }),
    v,
  ],
  "b.slip": (x, v) => [b.slip(x), v],
  "b.hdlc": (x, v) => [b.hdlc(x, { escapeControl: true }), v],
  "b.cobs": (x, v) => [b.cobs(x), v],
  "b.aligned": (x, v) => [b.aligned(4, x), v],
  "str.lines": (x, v) => [b.sized(b.uint8, str.lines(b.tunnel(str.hex(), x))), [v]],
};

/** Other uses of the same exports, which take another course through the code. */
export const variants = {
  "bitwise from the low bit": (x, v) => [
    b.bitwise(b.tuple([b.unary(), asBytes(x)]), { first: "lsb" }),
    [2, v],
  ],
  "a width from a field": (x, v) => [
    fields({ width: b.uint8, n: b.bitwise(b.tuple([b.int("width"), b.rice("width")])), x }),
    { width: 3, n: [-1, 9], x: v },
  ],
  "at with null, align and share": (x, v) => [
    b.origin(b.at(b.uint16, x, { null: 0, align: 2, share: true })),
    v,
  ],
  "a span of a target": (x, v) => [
    b.origin(fields({ _sum: checksum(b.uint8, sum8, { over: "x" }), _at: b.uint16, x: b.at("_at", x) })),
    { x: v },
  ],
  "a list of lengths": (x, v) => [
    fields({ _sizes: b.array(b.uint16, 1), x: b.array(b.sized("_sizes[]", x), 1) }),
    { x: [v] },
  ],
  "repeat with before": (x, v) => [
    fields({ items: b.repeat(b.between("(", x), { before: ")" }) }, ")"),
    { items: [v] },
  ],
  $previous: (x, v) => [
    b.array(fields({ x, n: b.rebuild(b.uint8, (ctx) => (ctx.$previous?.n ?? 0) + 1) }), 2),
    [{ x: v }, { x: v }],
  ],
  "state.parse and state.build": (x, v) => [
    b.defineCodec({ read: (state) => state.parse(x), write: (state, value) => state.build(x, value) }),
    v,
  ],
  "checksum with prefix and suffix": (x, v) => [
    fields({ x, _sum: checksum(b.uint8, sum8, { over: "x", prefix: two, suffix: () => two }) }),
    { x: v },
  ],
};
