import * as b from "@cp/binary";
import { explain, trace } from "@cp/core/debug";
import { expect, it } from "vitest";
import { hex } from "../../../test/support/codec.ts";

const dump = (codec, input) => explain(codec, hex(input), { color: false }).split("\n");
const rows = (...args) =>
  dump(...args)
    .slice(1)
    .map((line) => line.trim().replace(/ +/g, " "));
const fields = { a: b.uint(3), x: b.uint(7), z: b.uint(6) };

it("traces the bytes that a field touches, and its bits in them", () => {
  const [, { children }] = trace(
    b.struct({ n: b.uint8, s: b.bitwise(b.struct(fields)) }),
    hex("00 b5 ad"),
  ).children;
  expect(children).toMatchObject([
    { start: 1, end: 2, bits: { offset: 0, length: 3, first: "msb" } },
    { start: 1, end: 3, bits: { offset: 3, length: 7, first: "msb" } },
    { start: 2, end: 3, bits: { offset: 2, length: 6, first: "msb" } },
  ]);
});

it("lines bits up with bytes", () => {
  const stream = b.bitwise(b.struct({ a: b.boolean, wide: b.uint(31), whole: b.uint8 }));
  expect(dump(b.struct([{ n: b.uint8 }, stream]), "07 80 00 00 01 41")).toEqual([
    "offset  bytes                              field  value",
    "   0    07                       .         n      7",
    "   1.0  1.......                           a      true",
    "   1.1  .0000000 00000000 00000000         wide   1",
    "   4.0  00000001",
    "   5    41                       A         whole  65",
  ]);
});

it.each([
  ["a stream", b.bitwise(b.struct(fields))],
  ["an integer", b.bits(fields)],
  ["an integer in a stream", b.bitwise(b.bits(fields))],
])("shows the bits of %s", (_, codec) => {
  expect(rows(codec, "b5 ad")).toEqual([
    "0.0 101..... a 5",
    "0.3 ...10101 10...... x 86",
    "1.2 ..101101 z 45",
  ]);
});

it.each([
  ["a stream", b.bitwise(b.struct(fields), { first: "lsb" })],
  ["an integer", b.bits(fields, { first: "lsb", order: "little" })],
])("counts from the low bit in %s that starts there", (_, codec) => {
  expect(rows(codec, "b5 ad")).toEqual([
    "0.0 .....101 a 5",
    "0.3 10110... ......01 x 54",
    "1.2 101011.. z 43",
  ]);
});

it("shows items, shifted bytes and what was only looked at", () => {
  const codec = b.bitwise(
    b.struct({ codes: b.array(b.expGolomb(), 2), next: b.peek(b.uint(2)), text: b.string(1) }),
  );
  expect(rows(codec, "a4 10")).toEqual([
    "0.0 1....... codes[0] 0",
    "0.1 .010.... codes[1] 1",
    "0.4 ....01.. next 1",
    '0.4 ....0100 0001.... text "A"',
  ]);
});

it("marks the bit at which a stream is cut", () => {
  expect(rows(b.bitwise(b.struct(fields)), "b5").slice(0, 5)).toEqual([
    "0.0 101..... a 5",
    "0.3 x ✗",
    "",
    "0 b5 .",
    "^^ byte 0, bit 3",
  ]);
});
