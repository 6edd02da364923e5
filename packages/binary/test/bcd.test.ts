import * as b from "@cp/binary";
import { expect, it } from "vitest";
import { buildError, hex, parse, parseError, roundTrip } from "../../../test/support/codec.ts";

it("reads six digits, low byte first", () => {
  roundTrip(b.le(b.bcd(6)), 123456, hex("56 34 12"), { sized: true });
  expect(parseError(b.le(b.bcd(6)), hex("5a 34 12")).message).toBe(
    "at byte 0: expected 6 BCD digits, found <5a 34 12>",
  );
});

it("stores the decimal digits as hex digits, at every width", () => {
  for (let digits = 1; digits <= 15; digits++) {
    for (const text of ["987654321098765".slice(0, digits), "9".repeat(digits), "1".padStart(digits, "0")]) {
      const even = (nibbles) => hex(nibbles.length % 2 ? `0${nibbles}` : nibbles);
      roundTrip(b.bcd(digits), Number(text), even(text));
      roundTrip(b.bcd(digits, { signed: true }), Number(text), even(`${text}c`));
      roundTrip(b.le(b.bcd(digits, { signed: true })), -text, even(`${text}d`).reverse());
    }
  }
});

it("reads the sign F, and a negative zero as zero", () => {
  expect(["12 3f", "00 0d"].map((data) => parse(b.bcd(3, { signed: true }), hex(data)))).toEqual([123, 0]);
});

it.each([
  [2, false, "a1"],
  [3, false, "11 23"],
  [3, true, "12 34"],
  [3, true, "12 3b"],
  [3, true, "12 ac"],
  [2, true, "12 3c"],
])("refuses for %d digits, signed %s, the bytes %s", (digits, signed, data) => {
  const Meter = b.struct({ id: b.uint8, reading: b.bcd(digits, { signed }) });
  expect(parseError(Meter, hex(`00 ${data}`))).toMatchObject({
    code: "mismatch",
    path: ["reading"],
    offset: 1,
  });
});

it("cuts no digit off", () => {
  expect([123, -1, 1.5, "12"].map((value) => buildError(b.bcd(2), value).code)).toEqual([
    "range",
    "range",
    "type",
    "type",
  ]);
  expect(parseError(b.bcd(4), hex("12"))).toMatchObject({ code: "end-of-input", needed: 1 });
  for (const digits of [0, 16, 1.5]) expect(() => b.bcd(digits)).toThrow(b.SchemaError);
});

it("holds a length", () => roundTrip(b.string(b.bcd(2)), "A".repeat(12), hex(`12 ${"41".repeat(12)}`)));
