import * as b from "@cp/binary";
import * as s from "@cp/str";
import { describe, expect, test } from "vitest";
import { build, buildError, hex, parse, parseError, roundTrip, utf8 } from "../../../test/support/codec.ts";

describe("repeat with before", () => {
  const Block = b.struct([{ items: b.repeat(b.uint8, { before: hex("ff fe") }) }, b.constant(hex("ff fe"))]);

  test("ends where before matches, which is left for what follows", () => {
    roundTrip(Block, { items: [1, 0xff, 2] }, hex("01 ff 02 ff fe"));
    roundTrip(Block, { items: [] }, hex("ff fe"));
  });

  test("ends at the end of the input or region", () => {
    roundTrip(b.repeat(b.uint16, { before: hex("ff") }), [1, 2], hex("0001 0002"));
    roundTrip(
      b.tuple([b.sized(2, b.repeat(b.uint8, { before: hex("ff") })), b.uint8]),
      [[1, 2], 3],
      hex("01 02 03"),
    );
  });

  test("a bad item is an error, where a plain repeat would stop", () => {
    const list = b.repeat(b.enumOf(b.uint8, { a: 1 }), { before: hex("00") });
    expect(parseError(list, hex("01 01 09 00"))).toMatchObject({ path: [2], offset: 2 });
    expect(parseError(b.repeat(b.uint16, { before: hex("ff") }), hex("0001 00")).code).toBe("end-of-input");
    expect(parse(b.repeat(b.uint16, { before: hex("ff"), partial: true }), hex("0001 00"))).toEqual([1]);
  });

  test("an item that before would match does not build, alone or with its neighbours", () => {
    expect(buildError(b.repeat(b.uint16, { before: hex("ff") }), [1, 0xff00])).toMatchObject({
      path: [1],
      offset: 2,
    });
    expect(buildError(Block, { items: [1, 0xff, 0xfe] }).code).toBe("read-back");
    const counted = b.repeat(b.struct({ size: b.spanLength(b.uint8, { over: "data" }), data: b.bytes() }), {
      before: hex("00"),
    });
    expect(build(counted, [{ data: hex("07") }])).toEqual(hex("01 07"));
    expect(buildError(counted, [{ data: hex("") }]).code).toBe("delimiter");
  });

  test("before may be any codec, and may follow a separator", () => {
    const list = b.repeat(b.uint8, { before: b.refine(b.uint8, (byte) => byte > 127) });
    expect(list.parsePrefix(hex("01 02 80"))).toEqual({ value: [1, 2], end: 2 });
    const Row = s.struct([{ values: s.repeat(s.int(), { separator: ",", before: "END" }) }, "END"], {
      separator: ",",
    });
    roundTrip(Row, { values: [1, 2] }, "1,2,END");
    roundTrip(Row, { values: [] }, "END");
  });

  test("with min, max and until", () => {
    expect(parseError(b.repeat(b.uint8, { before: hex("00"), min: 2 }), hex("01 00")).code).toBe("length");
    expect(parse(b.repeat(b.uint8, { before: hex("00"), max: 1 }), hex("01 02"))).toEqual([1]);
    const list = b.repeat(b.uint8, { before: hex("00"), until: (byte) => byte === 9 });
    expect([parse(list, hex("01 09 02")), parse(list, hex("01 00"))]).toEqual([[1, 9], [1]]);
    expect(build(list, [1])).toEqual(hex("01"));
    expect(buildError(list, [9, 1]).code).toBe("mismatch");
  });

  test("in a bit stream", () => {
    const stop = b.constant(b.uint(3), 7);
    roundTrip(
      b.bitwise(b.struct([{ list: b.repeat(b.uint(3), { before: stop }) }, stop])),
      { list: [1, 2] },
      hex("2b 80"),
    );
  });

  test("in a decoder, a byte at a time", () => {
    const decoder = b.createDecoder(Block);
    const frames = [...hex("01 ff 02 ff fe ff fe")].flatMap((byte) => [...decoder.push(Uint8Array.of(byte))]);
    expect(frames).toEqual([{ items: [1, 0xff, 2] }, { items: [] }]);
  });
});

describe("$previous", () => {
  const delta = b.adapt(b.int8, {
    decode: (raw, ctx) => (ctx.$previous ?? 0) + raw,
    encode: (value, ctx) => value - (ctx.$previous ?? 0),
  });

  test.each([
    ["array", b.array(delta)],
    ["counted array", b.array(delta, 3)],
    ["repeat", b.repeat(delta)],
    ["until", b.repeat(delta, { until: (value, ctx) => value < ctx.$previous })],
    ["before", b.repeat(delta, { before: hex("7f") })],
  ])("is the item before in %s", (_, list) => roundTrip(list, [10, 12, 11], hex("0a 02 ff")));

  test("is the item as built, with its defaults and derived fields", () => {
    const Item = b.struct({
      size: b.uint8,
      data: b.bytes("size"),
      last: b.rebuild(b.uint8, (ctx) => ctx.$previous?.size ?? 0),
    });
    expect(
      build(b.array(Item), [{ data: hex("07 08") }, { size: 9, data: hex("") }, { data: hex("") }]),
    ).toEqual(hex("02 07 08 00  00 02  00 00"));
  });

  test("is of the nearest list, and serves as a name", () => {
    const Item = b.struct({ next: b.uint8, data: b.when("$previous", b.bytes("$previous.next")) });
    roundTrip(
      b.array(b.array(Item, 2)),
      [
        [{ next: 1 }, { next: 5, data: hex("aa") }],
        [{ next: 0 }, { next: 0, data: hex("") }],
      ],
      hex("01 05 aa 00 00"),
    );
  });

  test("in lines", () => {
    const Line = s.struct({ n: s.int(), sum: s.computed((ctx) => ctx.n + (ctx.$previous?.sum ?? 0)) });
    expect(parse(s.lines(Line), "1\n\n2\n3").map(({ sum }) => sum)).toEqual([1, 3, 6]);
  });

  test("is undefined outside any list", () => {
    expect(parse(b.struct({ a: b.computed((ctx) => ctx.$previous ?? "none") }), hex(""))).toEqual({
      a: "none",
    });
  });
});

describe("state.parse, state.build and state.building", () => {
  const Counted = b.defineCodec({
    read: (state) => Array.from({ length: state.parse(b.uint8) }, () => state.parse(b.uint16)),
    write(state, items) {
      state.build(b.uint8, items.length);
      for (const item of items) state.build(b.uint16, item);
    },
  });
  const through = (codec) =>
    b.defineCodec({
      read: (state) => state.parse(codec),
      write: (state, value) => state.build(codec, value),
    });

  test("run with the settings and names in force", () => {
    roundTrip(b.struct({ list: Counted }, { order: "little" }), { list: [1, 2] }, hex("02 0100 0200"));
    roundTrip(b.struct({ n: b.uint8, data: through(b.bytes("n")) }), { n: 1, data: hex("07") }, hex("01 07"));
    roundTrip(b.bitwise(b.tuple([b.uint(4), through(b.uint(12))])), [1, 0x234], hex("12 34"));
    expect(build(b.struct([{ a: through(s.text()) }, ";"]), { a: "x" })).toEqual(utf8("x;"));
    expect(parse(b.struct([{ a: through(s.text()) }, ";"]), "x;")).toEqual({ a: "x" });
  });

  test("a failure has the whole path, and leaves the cursor where it was", () => {
    const Outer = b.struct({ head: b.uint8, body: through(b.struct({ x: b.uint8, y: b.uint16 })) });
    expect(parseError(Outer, hex("01 02 03"))).toMatchObject({ path: ["body", "y"], offset: 2 });
    const Either = b.computed((_, state) => {
      try {
        return state.parse(b.tuple([b.uint8, b.uint32]));
      } catch {
        return state.parse(b.uint8);
      }
    });
    expect(parse(Either, hex("07 08"))).toBe(7);
  });

  test("what is built may have pointers, also from a plain callback", () => {
    const pointer = b.at(b.uint8, b.cString());
    roundTrip(b.tuple([through(pointer), b.uint8]), ["a", 7], hex("02 07 61 00"));
    const viaCallback = b.computed((_, state) =>
      state.building ? void state.build(pointer, "a") : state.parse(pointer),
    );
    expect(build(b.struct({ size: b.spanLength(b.uint8, { over: "x" }), x: viaCallback }), {})).toEqual(
      hex("01 02 61 00"),
    );
  });

  test("recursion is bounded", () => {
    const Endless = b.defineCodec({ read: (state) => state.parse(Endless), write() {} });
    expect(parseError(Endless, hex("")).code).toBe("limit");
  });

  test("wait for a stream", () => {
    const decoder = b.createDecoder(Counted);
    expect([...hex("02 0001 0002")].flatMap((byte) => [...decoder.push(Uint8Array.of(byte))])).toEqual([
      [1, 2],
    ]);
  });
});

describe("$previous in a stream", () => {
  const Frame = b.struct({
    size: b.uint8,
    data: b.bytes("size"),
    last: b.rebuild(b.uint8, (ctx) => ctx.$previous?.size ?? 0),
    before: b.computed((ctx) => ctx.$previous?.size),
  });

  test("is the last good frame of a decoder", () => {
    const frames = [...b.createDecoder(Frame).push(hex("01 07 00  00 01"))];
    expect(frames.map(({ before }) => before)).toEqual([undefined, 1]);
  });

  test("is the last frame that an EncoderStream has built", async () => {
    const values = ReadableStream.from([{ data: hex("07") }, { data: hex("") }]);
    const bytes = await new Response(values.pipeThrough(new b.EncoderStream(Frame))).arrayBuffer();
    expect(new Uint8Array(bytes)).toEqual(hex("01 07 00  00 01"));
  });
});
