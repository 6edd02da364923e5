import * as b from "@cp/binary";
import * as s from "@cp/str";
import { expect, it } from "vitest";
import { build, buildError, hex, parse, parseError, roundTrip } from "../../../test/support/codec.ts";

const Mode = b.flags(b.uint8, { read: 4, write: 2, both: 6 });

it("names the bits, and keeps those that no true name covers", () => {
  roundTrip(Mode, { read: true, write: true, both: true }, hex("06"), { from: { both: true }, sized: true });
  roundTrip(Mode, { read: true, write: false, both: false, $other: 0x81 }, hex("85"));
  roundTrip(b.flags(b.uint8, { pair: 3 }), { pair: false, $other: 1 }, hex("01"));
  expect(build(Mode, {})).toEqual(hex("00"));
});

it("gives every byte back", () => {
  const bytes = Uint8Array.from({ length: 256 }, (_, i) => i);
  for (const word of [b.uint8, b.int8, b.bigUint(8)]) {
    const list = b.array(b.flags(word, { top: 0x80, pair: 0x0c, low: 4 }));
    expect(build(list, parse(list, bytes))).toEqual(bytes);
  }
});

it.each([
  [b.uint32, 1 << 31, "80000001", 1],
  [b.int32, 0x80000000, "80000001", 1],
  [b.uint(48), 2 ** 47, "80ff00000001", 0xff00000001],
  [b.uint(48), 2, "800000000002", 2 ** 47],
  [b.uint64, 2n ** 63n, "8000000000000001", 1n],
  [b.le(b.int64), 1, "0100000000000080", 2n ** 63n],
])("reaches the top bit of a wide word, %#", (word, top, data, $other) => {
  roundTrip(b.flags(word, { top }), { top: true, $other }, hex(data));
});

it.each([
  [{ raed: true }, "mismatch", []],
  [{ read: true, write: true, both: false }, "mismatch", ["both"]],
  [{ read: false, $other: 4 }, "mismatch", ["read"]],
  [{ read: 1 }, "type", ["read"]],
  [{ $other: -1 }, "type", ["$other"]],
  [{ $other: null }, "type", ["$other"]],
  [{ $other: 256 }, "range", []],
  [6, "type", []],
  [undefined, "missing", []],
])("does not build %j", (mode, code, path) => {
  const error = buildError(b.struct({ id: b.uint8, mode: Mode }), { id: 0, mode });
  expect(error).toMatchObject({ name: "BuildError", code, path: ["mode", ...path], offset: 1 });
});

it("works in bits, in text and with a default", () => {
  roundTrip(b.bits({ f: b.flags(b.uint(3), { a: 4 }), n: 5 }), { f: { a: true }, n: 1 }, hex("81"));
  roundTrip(s.flags(s.int("02X"), { constructor: 0x10 }), { constructor: true, $other: 10 }, "1A");
  expect(build(s.flags(s.int("02X"), { constructor: 0x10 }), {})).toBe("00");
  expect(parseError(s.flags(s.int(), { a: 1 }), "-1").code).toBe("range");
  expect(build(b.flags(b.withDefault(b.uint8, 3), { a: 1 }))).toEqual(hex("03"));
});

it.each(["mode.read", (ctx) => ctx.mode.read])(
  "shows later fields the flags as they will be read, %#",
  (readable) => {
    const File = b.struct({ mode: Mode, data: b.when(readable, b.uint8) });
    expect(build(File, { mode: { both: true }, data: 9 })).toEqual(hex("06 09"));
  },
);

it.each([{ a: 0 }, { a: 256 }, { a: 1.5 }, { a: "1" }, { $other: 1 }, [1]])(
  "refuses the masks %j",
  (masks) => {
    expect(() => b.flags(b.uint8, masks)).toThrow(b.SchemaError);
  },
);
