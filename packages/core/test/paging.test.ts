import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import { codecOf, field, struct as structClass } from "@cp/struct";
import { afterEach, describe, expect, test } from "vitest";
import { hex, ordered, utf8 } from "../../../test/support/codec.ts";
import { inMemory, sparse } from "../../../test/support/sources.ts";

const HUGE = 2 ** 40;
const wide = b.uint(48);
const Big = b.struct({ size: wide, content: b.deferred("size"), tail: b.constant(b.uint8, 7) });
const SIZE = HUGE + 7;

const Class = () => {
  @structClass()
  class Made {
    @field(Big) x;
  }
  return codecOf(Made);
};

/** A codec around `Big`, and the bytes that come before and after that. */
const AROUND = {
  struct: [b.struct({ a: b.uint8, x: Big, z: b.uint8 }), hex("01"), hex("02")],
  "a merged struct": [b.struct([{ a: b.uint8 }, Big, b.check((ctx) => ctx.size)]), hex("01")],
  cStruct: [b.cStruct({ a: b.uint8, x: Big }), hex("01")],
  "a class": [Class()],
  tuple: [b.tuple([b.uint8, Big]), hex("01")],
  "a counted array": [b.array(Big, b.uint8), hex("01")],
  "an array to the end": [b.array(Big)],
  repeat: [b.repeat(Big)],
  "repeat with until": [b.repeat(Big, { until: () => true })],
  "repeat with before": [b.struct([{ x: b.repeat(Big, { before: "!" }) }, "!"]), undefined, utf8("!")],
  sized: [b.sized(wide, Big), wide.build(SIZE)],
  allBut: [b.tuple([b.sized(b.allBut(1), Big), b.uint8]), undefined, hex("01")],
  padded: [b.padded(SIZE + 2, Big), undefined, hex("0000")],
  aligned: [b.aligned(4, Big), undefined, hex("00")],
  between: [b.between("(", Big, ")"), utf8("("), utf8(")")],
  spanLength: [b.struct({ n: b.spanLength(wide, { over: "x" }), x: Big }), wide.build(SIZE)],
  "a checksum beside it": [
    b.struct({ a: b.uint8, sum: checksum(b.uint8, sum8, { over: "a" }), x: Big }),
    hex("0505"),
  ],
  at: [b.at(b.uint8, Big), hex("02 00")],
  "at with keepPosition": [b.at(b.uint8, Big, { keepPosition: true }), hex("02 00")],
  origin: [b.origin(b.at(b.uint8, Big)), hex("01")],
  pool: [b.struct({ x: b.at(b.uint8, Big, { in: "p" }), p: b.pool(SIZE) }), hex("01")],
  offsetOf: [b.struct({ start: b.offsetOf(b.uint8, { field: "x" }), x: Big }), hex("02 00")],
  "a footer after it": [b.struct({ end: b.fromEnd(b.uint8), x: Big }), undefined, hex("01")],
  fromEnd: [b.fromEnd(b.sized(SIZE, Big)), hex("00")],
  peek: [b.struct({ x: b.peek(Big), rest: b.padding(SIZE) })],
  when: [b.struct([{ k: b.uint8 }, b.when("k", Big)]), hex("01")],
  switchOn: [b.struct({ k: b.uint8, x: b.switchOn("k", { 1: Big }) }), hex("01")],
  tagged: [b.tagged(b.uint8, { 1: Big }), hex("01")],
  oneOf: [b.oneOf([b.struct([Big, "no"]), Big])],
  optional: [b.optional(Big)],
  nullable: [b.nullable(Big)],
  "nullable with as": [b.nullable(Big, { as: hex("ff") })],
  adapt: [b.adapt(Big, { decode: (x, _) => x, encode: (x) => x })],
  refine: [b.refine(Big, ({ size }) => size)],
  withDefault: [b.withDefault(Big, { content: hex("") })],
  rebuild: [b.rebuild(Big, (ctx) => ctx.x)],
  lazy: [b.lazy(() => Big)],
  contextual: [b.contextual(() => Big)],
  be: [b.be(Big)],
  withOrder: [b.withOrder(() => "big", Big)],
  withArch: [b.withArch(() => 32, Big)],
  overlay: [b.overlay({ x: Big, first: b.uint8 })],
  "state.parse": [b.defineCodec({ read: (state) => state.parse(Big), write() {} })],
  deferred: [b.deferred(wide, Big), wide.build(SIZE)],
};

const contentIn = (value) =>
  value?.content ??
  (typeof value === "object" ? Object.values(value).map(contentIn).find(Boolean) : undefined);

describe.each(["never", "always"])("parseFrom, compile: %s", (compile) => {
  const from = (...given) => {
    b.configure({ compile });
    return b.parseFrom(...given);
  };
  afterEach(() => b.configure({ compile: "auto" }));

  test.each(Object.entries(AROUND))(
    "reads little of a terabyte inside %s",
    async (_, [codec, head = hex(""), tail = hex("")]) => {
      const source = sparse(head.length + SIZE + tail.length, [
        [0, Uint8Array.of(...head, ...wide.build(HUGE))],
        [head.length + SIZE - 1, Uint8Array.of(7, ...tail)],
      ]);
      const value = await from(codec, source, { exact: true });
      expect(contentIn((await value.load?.()) ?? value)).toMatchObject({
        offset: head.length + 6,
        length: HUGE,
      });
      expect(source.bytesRead).toBeLessThan(2048);
    },
  );

  describe("a long list gives what parse gives, however it is paged", () => {
    const Named = b.struct({ name: b.string(b.uint8) });
    const named = (i) => ({ name: "x".repeat(1 + ((i * i) % (i % 97 ? 7 : 200))) });
    const Pointing = b.struct({ n: b.uint16, later: b.deferred(0, b.at(0, b.uint8)) });
    const outcome = (promise) => promise.then(ordered, ({ message }) => message);

    test.each([
      ["counted", b.array(Named, b.uint16), named],
      ["to the end", b.array(Named), named],
      ["with a most", b.tuple([b.repeat(Named, { max: 300 }), b.array(Named)]), named, b.array(Named)],
      ["before a mark", b.between("", b.repeat(Named, { before: hex("00") }), "\0\0\0"), named],
      ["with separators", b.repeat(Named, { separator: ",", before: ";" }), named],
      [
        "in a region",
        b.tuple([b.sized(1000, b.array(b.varint())), b.bytes()]),
        (i) => i % 100,
        b.array(b.uint16),
      ],
      [
        "that looks back",
        b.array(Named.extend({ n: b.computed((ctx) => (ctx.$previous?.n ?? 0) + ctx.$index) })),
        named,
      ],
      ["with checksums", b.array(Named.extend({ sum: checksum(b.uint8, sum8) })), named],
      [
        "with checksums of themselves",
        b.array(
          b.struct({
            seen: b.peek(b.bytes(2)),
            sum: checksum(b.uint8, sum8, { over: ["sum", "n"], fill: 9 }),
            n: b.uint8,
          }),
        ),
        (i) => ({ n: i % 256 }),
      ],
      ["of tunnels", b.array(b.tunnel(b.bytes(b.uint8), b.at(b.uint8, b.uint16))), (i) => i],
      ["of deferred pointers", b.array(Pointing), (i) => i, b.array(b.uint16)],
      [
        "of origins with deferred pointers",
        b.array(b.sized(2, b.origin(Pointing))),
        (i) => i,
        b.array(b.uint16),
      ],
      [
        "after an origin that reaches the end",
        b.tuple([b.origin(Pointing), b.bytes()]),
        (i) => i,
        b.array(b.uint16),
      ],
    ])("%s", async (_, codec, item, writer = codec) => {
      const sound = writer.buildBytes(Array.from({ length: 1500 }, (_, i) => item(i)));
      codec.parse(sound);
      for (const bytes of [sound, sound.subarray(0, -3), sound.with(2001, 0xf9)]) {
        const expected = await outcome((async () => codec.parse(bytes, { exact: true }))());
        for (const pageSize of [1, 90, 2000])
          expect(await outcome(from(codec, inMemory(bytes), { exact: true, pageSize }))).toEqual(expected);
      }
    });
  });

  test("content that starts inside a byte is not loaded from the bytes of the source", async () => {
    const Shifted = b.bitwise(b.tuple([b.uint(4), b.terminated(b.deferred(), ";")]));
    const [, content] = await from(Shifted, inMemory(hex("1a b3 b0")), { pageSize: 1 });
    expect(await content.load()).toEqual(hex("ab"));
  });

  test("deferred pointers do not make a list of them load what they lead to", async () => {
    const Entry = b.struct({ offset: wide, file: b.deferred(0, b.at("offset", b.uint8)) });
    const table = b.array(wide).build(Array.from({ length: 5000 }, (_, i) => HUGE + i));
    const source = sparse(2 * HUGE, [
      [0, table],
      [HUGE + 4321, hex("09")],
    ]);
    const entries = await from(b.array(Entry, 5000), source);
    expect(await entries[4321].file.load()).toBe(9);
    expect(source.bytesRead).toBeLessThan(3 * table.length);
  });

  test("a list that is read through is read once, in pieces of modest size", async () => {
    const [zeros, sizes] = [sparse(2 ** 25), []];
    const read = (offset, length) => sizes.push(length) && zeros.read(offset, length);
    const items = await from(b.array(b.sized(1024, b.cString(), { exact: false })), {
      size: zeros.size,
      read,
    });
    expect(items).toHaveLength(2 ** 15);
    expect(zeros.bytesRead).toBeLessThanOrEqual(2 ** 25);
    expect(Math.max(...sizes)).toBeLessThan(2 ** 20 * 1.1);
  });
});
