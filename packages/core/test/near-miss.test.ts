import * as b from "@cp/binary";
import * as s from "@cp/str";
import { describe, expect, it } from "vitest";
import { errorOf, hex, inBothModes, parseError } from "../../../test/support/codec.ts";

const Item = b.struct({ t: b.constant(b.uint8, 1), v: b.enumOf(b.uint8, { a: 1 }) });
const END = b.constant(hex("ff"));
const List = b.struct([{ r: b.repeat(Item) }, END]);
const damaged = hex("01 01 01 09 ff");
const further = (error) => error.message.match(/got further before it backed off: (.*?): /)?.[1];

describe("an error names a failure that got further", () => {
  it("and is otherwise that of the field that failed", () => {
    const error = parseError(List, damaged);
    expect(error).toMatchObject({ code: "mismatch", path: [], offset: 2 });
    expect(error.message).toMatch(/^at byte 2: expected <ff>.*\n.*: r\[1\]\.v at byte 3: .*9/);
  });

  it.each([
    ["optional", b.optional(Item), "x.v"],
    ["nullable", b.nullable(Item), "x.v"],
    ["oneOf", b.oneOf([Item, b.pass]), "x.v"],
    ["repeat", b.repeat(Item), "x[0].v"],
    ["one inside another", b.optional(b.struct([{ y: b.optional(Item) }, END])), "x.y.v"],
    ["lazy", b.lazy(() => b.struct({ y: b.optional(Item) })), "x.y.v"],
    ["contextual", b.contextual(() => b.optional(Item)), "x.v"],
    ["an array", b.array(b.optional(Item), 1), "x[0].v"],
    ["a tuple", b.tuple([b.pass, b.optional(Item)]), "x[1].v"],
    ["an overlay", b.overlay({ y: b.optional(Item) }), "x.y.v"],
    ["an origin", b.origin(b.optional(Item)), "x.v"],
  ])("in %s", (_, x, path) => {
    expect(further(parseError(b.struct([{ n: b.uint8, x }, END]), hex("00 01 09 ff")))).toBe(
      `${path} at byte 2`,
    );
  });

  it("where bytes are left over", () => {
    expect(further(parseError(b.repeat(Item), damaged, { exact: true }))).toBe("[1].v at byte 3");
    expect(further(parseError(b.struct({ r: b.sized(5, b.repeat(Item)) }), damaged))).toBe(
      "r[1].v at byte 3",
    );
  });

  it("in text, after a separator", () => {
    const Line = s.struct([{ values: s.repeat(s.int(), { separator: "," }) }, "\n"]);
    expect(further(parseError(Line, "1,2,x\n"))).toBe("values[2] at byte 4 (line 1, column 5)");
  });

  it("in a bit stream", () => {
    const Bits = b.bitwise(
      b.struct({
        x: b.optional(b.tuple([b.uint(2), b.constant(b.uint(2), 0)])),
        y: b.constant(b.uint(1), 0),
      }),
    );
    expect(further(parseError(Bits, hex("ff")))).toBe("x[1] at byte 0, bit 2");
  });

  it("in a frame", () => {
    const error = parseError(b.struct({ f: b.slip(List) }), hex("c0 01 01 01 09 ff c0"));
    expect(further(error)).toBe("f.r[1].v at byte 4");
  });

  it("in safeParse, whatever becomes of the input", () => {
    const input = damaged.slice();
    const result = List.safeParse(input);
    input.fill(0);
    expect(result.error.message).toBe(parseError(List, damaged).message);
  });

  it("in a decoder, with the offset in the stream", () => {
    const error = errorOf(() =>
      inBothModes(() => [...b.createDecoder(List).push(hex("01 01 ff 01 01 01 09 ff"))]),
    );
    expect(further(error)).toBe("r[1].v at byte 6");
  });

  it("but not one of an earlier frame", () => {
    const Frame = b.struct([{ x: b.optional(Item) }, b.constant(b.uint8, 1), { y: b.uint8 }]);
    const error = errorOf(() => inBothModes(() => [...b.createDecoder(Frame).push(hex("01 09 02 00"))]));
    expect([error.offset, further(error)]).toEqual([2, undefined]);
  });

  it("in parseFrom", async () => {
    expect(further(await b.parseFrom(List, new Blob([damaged])).catch((error) => error))).toBe(
      "r[1].v at byte 3",
    );
  });
});

it.each([
  ["had not begun", List, "01 01 02"],
  ["lies behind the error", b.struct([{ x: b.optional(Item), y: b.uint16 }, END]), "01 09 00"],
  ["lies in another place", b.struct([{ x: b.at(2, b.optional(Item)) }, END]), "00 00 01 09"],
])("an error names no attempt that %s", (_, codec, input) => {
  expect(parseError(codec, hex(input)).message).not.toContain("further");
});
