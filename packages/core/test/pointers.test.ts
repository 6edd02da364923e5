import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import { describe, expect, test } from "vitest";
import {
  build,
  buildError,
  errorOf,
  hex,
  parse,
  parseError,
  roundTrip,
} from "../../../test/support/codec.ts";

const name = (options) => b.at(b.uint8, b.cString(), options);
const checked = { readBack: true };

describe("null", () => {
  const Pair = b.tuple([name({ null: 0, share: true }), name({ null: 0, share: true })]);

  test("two pointers to C strings, 0 for none", () => {
    roundTrip(Pair, ["a", "a"], hex("02 02 61 00"), checked);
    roundTrip(Pair, [null, "a"], hex("00 02 61 00"), checked);
  });

  test("with a named, a negative and a 64-bit offset", () => {
    const Named = b.struct({ off: b.uint8, x: b.at("off", b.uint8, { null: 0xff }) });
    roundTrip(Named, { off: 0xff, x: null }, hex("ff"), { from: { off: 1, x: null } });
    roundTrip(Named, { off: 1, x: 7 }, hex("01 07"), { from: { off: 0xff, x: 7 } });
    roundTrip(b.at(b.int8, b.uint8, { null: -1 }), null, hex("ff"));
    roundTrip(b.at(b.uint64, b.uint8, { null: 2n ** 64n - 1n }), null, hex("ffffffff ffffffff"));
    expect(parseError(b.at(b.int8, b.uint8, { null: -1 }), hex("fe")).code).toBe("length");
  });

  test("no real target is given that offset", () => {
    roundTrip(name({ null: 1 }), "a", hex("02 00 61 00"));
    roundTrip(name({ null: 0, base: 1 }), "a", hex("01 00 61 00"));
    const First = b.struct({ strings: b.pool(3), x: name({ null: 0, in: "strings" }) });
    roundTrip(First, { x: "a" }, hex("00 61 00 01"));
    expect(
      buildError(
        b.at(() => 0, b.uint8, { null: 0 }),
        7,
      ).code,
    ).toBe("mismatch");
  });

  test("ends a chain", () => {
    const Link = b.struct({
      value: b.uint8,
      next: b.at(
        b.uint8,
        b.lazy(() => Link),
        { null: 0 },
      ),
    });
    roundTrip(Link, { value: 7, next: { value: 8, next: null } }, hex("07 02 08 00"));
    expect(parseError(Link, hex("07 02 08 02")).code).toBe("limit");
  });
});

describe("align and share", () => {
  test("align leaves zeros before a target", () => {
    roundTrip(b.array(name({ align: 4 }), 2), ["a", "b"], hex("04 08 0000 6100 0000 6200"), checked);
  });

  test("only targets that say so, and that suit each other, are shared", () => {
    expect(build(b.tuple([name({}), name({ share: true })]), ["a", "a"])).toEqual(hex("02 04 6100 6100"));
    expect(build(b.tuple([name({ share: true }), name({ share: true, align: 4 })]), ["a", "a"])).toEqual(
      hex("02 04 6100 6100"),
    );
  });

  test("targets with pointers are shared only if those agree", () => {
    const list = (share) => b.array(b.at(b.uint8, name({ share }), { share: true }), 2);
    roundTrip(list(true), ["a", "a"], hex("02 02 03 6100"), checked);
    roundTrip(list(true), ["a", "b"], hex("02 05 03 6100 06 6200"), checked);
    roundTrip(list(false), ["a", "a"], hex("02 05 03 6100 06 6100"), checked);
  });
});

describe("pool", () => {
  test("after its pointers, with a derived length", () => {
    const Table = b.struct({
      size: b.uint8,
      names: b.array(name({ in: "strings" }), 2),
      strings: b.pool("size"),
      end: b.uint8,
    });
    roundTrip(Table, { size: 5, names: ["a", "bc"], end: 9 }, hex("05 03 05 6100 626300 09"), {
      from: { names: ["a", "bc"], end: 9 },
      ...checked,
    });
    expect(
      build(Table.extend({ names: b.array(name({ in: "strings" }), 0) }), { names: [], end: 9 }),
    ).toEqual(hex("00 09"));
  });

  test("before its pointers, and between them", () => {
    roundTrip(b.struct({ p: b.pool(b.uint8), x: name({ in: "p" }) }), { x: "a" }, hex("02 6100 01"), checked);
    const Both = b.struct({ x: name({ in: "p" }), p: b.pool(b.uint8), y: name({ in: "p" }) });
    roundTrip(Both, { x: "a", y: "b" }, hex("02 04 6100 6200 04"), checked);
  });

  test("of a fixed length", () => {
    const Fixed = b.struct({ x: name({ in: "p" }), p: b.pool(4) });
    roundTrip(Fixed, { x: "a" }, hex("01 6100 0000"), { sized: true });
    expect(buildError(Fixed, { x: "abcd" })).toMatchObject({ code: "length", path: ["p"] });
  });

  test("by a dotted name, and one for each item of a list", () => {
    const Dotted = b.struct({
      x: name({ in: "heap.p" }),
      heap: b.struct({ tag: b.uint8, p: b.pool(b.uint8) }),
    });
    roundTrip(Dotted, { x: "a", heap: { tag: 7 } }, hex("03 07 02 6100"));
    roundTrip(
      b.array(b.struct({ x: name({ in: "p" }), p: b.pool(b.uint8) })),
      [{ x: "a" }, { x: "b" }],
      hex("02 02 6100 06 02 6200"),
    );
  });

  test("is covered by lengths and checksums", () => {
    const Summed = b.struct({ p: b.pool(b.uint8), x: name({ in: "p" }), sum: checksum(b.uint8, sum8) });
    roundTrip(Summed, { x: "a", sum: 0x64 }, hex("02 6100 01 64"), { from: { x: "a" } });
    const Open = b.struct({ x: name({ in: "p" }), p: b.pool() });
    roundTrip(b.tuple([b.sized(b.uint8, Open), b.uint8]), [{ x: "a" }, 9], hex("03 02 6100 09"), checked);
    const Spanned = b.struct({
      size: b.spanLength(b.uint8, { over: ["x", "p"] }),
      x: name({ in: "p" }),
      p: b.pool(),
    });
    roundTrip(Spanned, { size: 3, x: "a" }, hex("03 02 6100"), checked);
  });

  test("without a length, nothing may follow that would not be found", () => {
    const open = b.struct({ size: b.uint8, p: b.pool() });
    for (const define of [
      () => b.struct({ p: b.pool(), x: b.uint8 }),
      () => b.struct({ open, x: b.uint8 }),
      () => b.array(open),
      () => b.tuple([open, b.uint8]),
    ])
      expect(errorOf(define).code).toBe("schema");
  });

  test("that is missing is an error at the pointer", () => {
    expect(buildError(b.struct({ a: b.uint8, x: name({ in: "nowhere" }) }), { a: 1, x: "a" })).toMatchObject({
      code: "name",
      path: ["x"],
      offset: 1,
    });
  });
});

describe("origin", () => {
  const Block = b.origin(b.struct({ at: b.tell, x: name({}) }));

  test("counts from its start, and places targets at its end", () => {
    roundTrip(
      b.array(Block),
      [
        { at: 0, x: "a" },
        { at: 0, x: "bc" },
      ],
      hex("01 6100 01 626300"),
      checked,
    );
    expect(b.tuple([b.uint8, b.origin(b.at(b.uint8, b.uint16)), b.uint8]).sizeOf()).toBe(5);
    roundTrip(
      b.struct([{ a: b.uint8 }, b.origin(b.struct({ x: b.at(2, b.uint8) })), { z: b.uint8 }]),
      { a: 1, x: 7, z: 9 },
      hex("01 0000 07 09"),
    );
  });

  test("nests, also in a target", () => {
    const Outer = b.origin(b.tuple([b.at(b.uint8, Block), name({})]));
    roundTrip(b.tuple([b.uint8, Outer]), [9, [{ at: 0, x: "a" }, "b"]], hex("09 02 05 016100 6200"), checked);
  });

  test("in a region confines its pointers, and takes all of it", () => {
    const Boxed = b.struct({ box: b.sized(b.uint8, Block), rest: b.bytes() });
    expect(parse(Boxed, hex("04 01 6100 ee 07"))).toEqual({ box: { at: 0, x: "a" }, rest: hex("07") });
    expect(parseError(Boxed, hex("01 02 00 6100"))).toMatchObject({
      code: "end-of-input",
      path: ["box", "x"],
      offset: 1,
    });
  });

  test("errors count from the start of the input", () => {
    const Deep = b.struct({ pad: b.bytes(3), body: b.origin(b.at(b.uint8, b.constant(b.uint8, 1))) });
    expect(parseError(Deep, hex("000000 01 02")).offset).toBe(4);
    expect(buildError(b.tuple([b.uint8, b.origin(b.tuple([b.uint8, b.uint8]))]), [1, [2, 300]]).offset).toBe(
      2,
    );
  });

  test("in a decoder", () => {
    const decoder = b.createDecoder(b.sized(b.uint8, Block));
    const frames = [...hex("03 016100 03 016200")].flatMap((byte) => [...decoder.push(Uint8Array.of(byte))]);
    expect(frames.map(({ x }) => x)).toEqual(["a", "b"]);
    expect(errorOf(() => [...decoder.push(hex("01 05"))])).toMatchObject({ code: "end-of-input", offset: 9 });
  });
});
