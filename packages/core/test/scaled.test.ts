import * as b from "@cp/binary";
import { CODEGEN } from "@cp/core/kit";
import * as s from "@cp/str";
import { expect, it } from "vitest";
import { build, buildError, hex, parseError, roundTrip } from "../../../test/support/codec.ts";

const words = Uint8Array.from({ length: 2 ** 17 }, (_, i) => (i % 2 ? i >> 1 : i >> 9));
const raws = b.array(b.int16).parse(words);

it.each([
  [0.1, 0, (raw) => Number(`${raw}e-1`)],
  [0.01, -273.15, (raw) => Number(`${raw - 27315}e-2`)],
  [-0.25, 0.1, (raw) => Number(`${10 - raw * 25}e-2`)],
  [1e-7, 0, (raw) => Number(`${raw}e-7`)],
  [1.602e-30, 0, (raw) => Number(`${raw * 1602}e-33`)],
  [1 / 600000, 0, (raw) => raw / 600000],
  [100 / 255, 0, (raw) => (raw * 100) / 255],
  [Math.PI / 180, 0, (raw) => raw * (Math.PI / 180)],
])(
  "scales by %d plus %d as a data sheet means it, and gives every raw value back",
  (factor, offset, wanted) => {
    const list = b.array(b.scaled(b.int16, factor, { offset }));
    for (const compile of ["never", CODEGEN ? "always" : "auto"]) {
      b.configure({ compile });
      const values = list.parse(words);
      expect(raws.filter((raw, i) => !Object.is(values[i], wanted(raw)))).toEqual([]);
      expect(Buffer.compare(list.build(values), words)).toBe(0);
    }
    b.configure({ compile: "auto" });
  },
);

it("builds the nearest step, and gives its range in the user's units", () => {
  const celsius = b.scaled(b.uint8, 0.5, { offset: -40 });
  expect([21.4, 21.74, -40.2].map((value) => build(celsius, value)[0])).toEqual([123, 123, 0]);
  expect(buildError(celsius, 88).message).toBe("at byte 0: expected a number from -40 to 87.5, found 88");
  for (const bad of ["1", null, Number.NaN, Number.POSITIVE_INFINITY, 1n])
    expect(buildError(celsius, bad).code).toBe("type");
  expect(build(s.scaled(s.int(), 0.1), -0.01)).toBe("0");
});

it("scales wide integers, and refuses one that would not come back", () => {
  const seconds = b.scaled(b.uint64, 1e-6);
  roundTrip(seconds, 1700000000.000001, b.uint64.build(1700000000000001n));
  expect(parseError(seconds, hex("ffffffffffffffff")).code).toBe("range");
  // Doubles are an eighth apart here, so tenths collide.
  const tenths = b.scaled(b.uint(53), 0.1);
  const results = Array.from({ length: 20 }, (_, i) => b.uint(53).build(2 ** 53 - 1 - i)).map((data) => [
    data,
    tenths.safeParse(data),
  ]);
  for (const [data, { ok, value }] of results) if (ok) expect(build(tenths, value)).toEqual(data);
  expect(results.filter(([, { ok }]) => ok)).toHaveLength(16);
});

it("does not round a float", () => {
  roundTrip(b.scaled(b.float32, 0.1), 0.15, hex("3fc00000"));
  roundTrip(s.scaled(s.float(), 0.1), 0.3, "3");
  roundTrip(b.scaled(b.float32, 2), Number.POSITIVE_INFINITY, hex("7f800000"));
});

it("holds a derived length, which must be on a step", () => {
  const Packet = b.struct([b.bits({ version: 4, size: b.scaled(b.uint(4), 4) }), { data: b.bytes("size") }]);
  const data = hex("01020304");
  roundTrip(Packet, { version: 1, size: 4, data }, hex("11 01020304"), { from: { version: 1, data } });
  expect(buildError(Packet, { version: 1, data: hex("010203") }).code).toBe("length");
  expect(buildError(b.string(b.scaled(b.uint8, 2)), "abc").code).toBe("length");
});

it("shows callbacks the value as it will be read", () => {
  const Level = b.struct({
    volts: b.scaled(b.uint8, 0.1),
    alarm: b.when((ctx) => ctx.volts >= 0.3, b.uint8),
  });
  expect(build(Level, { volts: 0.26, alarm: 1 })).toEqual(hex("03 01"));
});

it.each([[0], [Number.NaN], ["2"], [1, { offset: "1" }], [1, { ofset: 1 }]])(
  "refuses the arguments %j",
  (...rest) => {
    expect(() => b.scaled(b.uint8, ...rest)).toThrow(b.SchemaError);
  },
);
