import * as b from "@cp/binary";
import { checksum, crc8, sum8 } from "@cp/checksum";
import { describe, expect, it } from "vitest";
import { build, buildError, hex, inBothModes, parseError, roundTrip } from "../../../test/support/codec.ts";

/** The bytes of a string of binary digits, with zeros up to a whole byte; with `lsb`, each byte is filled from below. */
const bits = (text, lsb = false) =>
  Uint8Array.from(text.replaceAll(" ", "").match(/.{1,8}/g) ?? [], (byte) => {
    const digits = [...byte.padEnd(8, "0")];
    return Number.parseInt((lsb ? digits.reverse() : digits).join(""), 2);
  });
const digitsOf = (value, width) =>
  width ? BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, "0") : "";
const reversed = (text) => [...text].reverse().join("");
const stream = (fields, options?) => b.bitwise(b.struct(fields), options);

describe("numbers", () => {
  it("take exactly their bits", () => {
    roundTrip(b.bitwise(b.array(b.uint(5), 6)), Array(6).fill(22), hex("b5 ad 6b 58"), { sized: true });
    roundTrip(
      stream({ a: b.boolean, f: b.float16, z: b.int8 }),
      { a: true, f: 0.5, z: -1 },
      bits("1 00111000 00000000 11111111"),
      { sized: true },
    );
    roundTrip(
      stream({ a: b.bits({ x: 2, y: b.boolean }), z: b.uint(2) }),
      { a: { x: 2, y: true }, z: 1 },
      bits("10 1 01"),
      { sized: true },
    );
  });

  it.each(["msb", "lsb"])(
    "of every width, at every place in a byte, agree with a string of digits: %s",
    (first) => {
      const lsb = first === "lsb";
      for (const width of [1, 2, 7, 8, 9, 12, 16, 17, 24, 25, 26, 31, 32, 33, 48, 49, 50, 53, 64, 70]) {
        const top = 2n ** BigInt(width - 1);
        const big = [0n, -top, top - 1n, -1n, 0x5a5a5a5a5a5a5a5a5an % top, 1n % top, -(top / 3n), 0n, -1n];
        const values = width > 53 ? big : big.map(Number);
        const item = b.struct({ mark: b.boolean, value: width > 53 ? b.bigInt(width) : b.int(width) });
        const text = values
          .map((value) => `1${lsb ? reversed(digitsOf(value, width)) : digitsOf(value, width)}`)
          .join("");
        const items = values.map((value) => ({ mark: true, value }));
        roundTrip(b.bitwise(b.array(item, 9), { first }), items, bits(text, lsb));
        if (width <= 53)
          roundTrip(
            b.bitwise(b.array(item.extend({ value: b.int(() => width) }), 9), { first }),
            items,
            bits(text, lsb),
          );
      }
    },
  );

  it("have the order of the stream, unless one of whole bytes is given another", () => {
    roundTrip(b.le(stream({ v: b.uint16 })), { v: 0x1234 }, hex("12 34"));
    roundTrip(stream({ v: b.uint16 }, { first: "lsb" }), { v: 0x1234 }, hex("34 12"));
    roundTrip(
      stream({ a: b.uint(4), v: b.le(b.uint16), w: b.le(b.uint(12)) }),
      { a: 0, v: 0x1234, w: 0x567 },
      hex("03 41 25 67"),
    );
  });

  it("may have a width that is a field", () => {
    const Samples = stream({ width: b.uint(5), count: b.uint(11), values: b.array(b.int("width"), "count") });
    roundTrip(Samples, { width: 3, count: 2, values: [-1, 2] }, bits("00011 00000000010 111 010"), {
      from: { width: 3, values: [-1, 2] },
    });
    roundTrip(Samples, { width: 0, count: 2, values: [0, 0] }, hex("00 02"));
    expect(buildError(Samples, { width: 0, values: [1] })).toMatchObject({
      code: "range",
      path: ["values", 0],
    });
    expect(buildError(Samples, { values: [] }).path).toEqual(["width"]);
    for (const width of [0, "8", 54]) expect(() => b.uint(width)).toThrow(b.SchemaError);
  });
});

describe.each(["msb", "lsb"])("codes of variable length: %s", (first) => {
  const lsb = first === "lsb";
  const number = (value, width) => (lsb ? reversed(digitsOf(value, width)) : digitsOf(value, width));
  const agrees = (codec, values, spell) =>
    roundTrip(
      b.bitwise(b.array(codec, values.length), { first }),
      values,
      bits(values.map(spell).join(""), lsb),
    );
  const golomb = (code) => {
    const size = (BigInt(code) + 1n).toString(2).length - 1;
    return `${"0".repeat(size)}1${number(BigInt(code) + 1n, size)}`;
  };

  it("unary", () => {
    const values = [0, 1, 7, 8, 23, 24, 25, 31, 32, 100, 0, 3];
    agrees(b.unary(), values, (n) => `${"0".repeat(n)}1`);
    agrees(b.unary({ stopBit: 0 }), values, (n) => `${"1".repeat(n)}0`);
  });

  it("Exp-Golomb", () => {
    agrees(b.expGolomb(), [0, 1, 2, 3, 4094, 4095, 8190, 8191, 65535, 2 ** 32, 2 ** 53 - 1, 0, 5], golomb);
    agrees(
      b.expGolomb({ signed: true }),
      [0, 1, -1, 2, -2047, 4096, -40000, 2 ** 52, -(2 ** 52), 0, 3],
      (n) => golomb(n > 0 ? 2n * BigInt(n) - 1n : -2n * BigInt(n)),
    );
  });

  it.each([0, 1, 4, 14, 24, 30, 40])("Rice with %i bits", (k) => {
    const rice = (code) => `${"0".repeat(Math.floor(code / 2 ** k))}1${number(code, k)}`;
    const values = [0, 1, 5, 2 ** k - 1, 2 ** k, 9 * 2 ** k + 1, 30 * 2 ** k, 2, 3, 4];
    agrees(b.rice(k), values, rice);
    agrees(
      b.rice(() => k, { signed: "zigzag" }),
      values.flatMap((n) => [n, -n - 1]),
      (n) => rice(n < 0 ? -2 * n - 1 : 2 * n),
    );
  });
});

it("reads Exp-Golomb codes as H.264's tables 9-2 and 9-3 give them", () => {
  roundTrip(b.bitwise(b.array(b.expGolomb(), 4)), [0, 1, 2, 3], hex("a6 40"));
  roundTrip(b.bitwise(b.array(b.expGolomb({ signed: true }), 4)), [0, 1, -1, 2], hex("a6 40"));
});

describe("containers", () => {
  it("count bits, from the start of the stream", () => {
    const Inner = stream([
      { a: b.padded(3, b.boolean) },
      b.padding(2, { fill: 255, strict: true }),
      { c: b.aligned(3, b.uint(2)), at: b.tell },
      b.alignTo(5),
      { z: b.sized(b.uint(3), b.uint(2)) },
    ]);
    roundTrip(
      b.struct({ n: b.uint8, x: Inner }),
      { n: 0, x: { a: true, c: 3, at: 8, z: 1 } },
      bits("00000000 100 11 110 00 010 01"),
      { sized: true },
    );
    const Span = stream({
      n: b.spanLength(b.uint(5), { over: ["n", "x"] }),
      x: b.array(b.uint(3)),
      z: b.boolean,
    });
    roundTrip(Span, { n: 11, x: [1, 7], z: true }, bits("01011 001 111 1"), { from: { x: [1, 7], z: true } });
  });

  it.each([
    [b.uint(5), "01001"],
    [b.expGolomb(), "0001010"],
    [b.varint(), "00001001"],
  ])("derive lengths: %#", (n, digits) => {
    const x = b.array(b.uint(3));
    roundTrip(
      stream({ a: b.boolean, _n: n, x: b.sized("_n", x) }),
      { a: true, x: [1, 2, 3] },
      bits(`1 ${digits} 001 010 011`),
    );
    roundTrip(
      stream({ a: b.boolean, x: b.sized(n, x) }),
      { a: true, x: [1, 2, 3] },
      bits(`1 ${digits} 001 010 011`),
    );
  });

  it("derive them across the edge of the stream", () => {
    roundTrip(
      b.struct([stream({ _n: b.uint(4), f: b.uint(3) }), { x: b.string("_n") }]),
      { f: 7, x: "ab" },
      hex("2e 61 62"),
    );
    roundTrip(
      b.struct([stream({ _n: b.expGolomb(), f: b.boolean }), { x: b.string("_n") }]),
      { f: true, x: "abc" },
      hex("24 61 62 63"),
    );
    for (const _n of [b.uint8, b.varint()])
      roundTrip(b.struct({ _n, x: stream({ y: b.sized("_n", b.uint(3)) }) }), { x: { y: 7 } }, hex("03 e0"));
  });

  it("choose, and back off", () => {
    const Code = b.oneOf([
      b.struct([b.constant(b.uint(1), 0), { short: b.uint(2) }]),
      b.struct([b.constant(b.uint(2), 2), { long: b.uint(5) }]),
    ]);
    roundTrip(
      b.bitwise(b.array(Code, 3)),
      [{ long: 1 }, { short: 3 }, { long: 31 }],
      bits("10 00001 0 11 10 11111"),
    );
    const Speed = b.nullable(b.uint(10), { as: b.constant(b.uint(10), 1023) });
    roundTrip(b.bitwise(b.array(Speed, 2)), [null, 5], bits("1111111111 0000000101"));
    expect(buildError(b.bitwise(Speed), 1023).code).toBe("range");
    roundTrip(
      b.struct([stream([{ a: b.boolean }, b.stopIf("a"), { x: b.uint(9) }]), { z: b.uint8 }]),
      { a: true, z: 1 },
      hex("80 01"),
    );
    roundTrip(
      stream({ a: b.boolean, u: b.overlay({ x: b.uint(2), y: b.uint(5) }) }),
      { a: false, u: { x: 3, y: 25 } },
      bits("0 11001"),
    );
  });

  it("without a length, end where no item fits the last byte", () => {
    for (const list of [b.array(b.uint(5)), b.repeat(b.uint(5))]) {
      roundTrip(b.bitwise(list), [22, 22, 22], bits("10110 10110 10110"));
      expect(buildError(b.bitwise(list), [22, 22])).toMatchObject({
        name: "BuildError",
        message: expect.stringContaining("spare bits"),
      });
    }
    roundTrip(b.bitwise(b.array(b.unary())), [1, 0], bits("01 1"));
    expect(parseError(b.bitwise(b.array(b.uint(12))), hex("00 00 00 00")).path).toEqual([2]);
  });

  it("of C are laid out in bytes", () => {
    const x = b.cStruct({ a: b.boolean, name: b.cString(), n: b.uint16 });
    const value = { f: true, x: { a: true, name: "a", n: 2 } };
    roundTrip(stream({ f: b.boolean, x }), value, bits(`1 00000001 01100001 ${"0".repeat(30)}10`));
  });

  it("leave alone what follows a derived field of bytes", () => {
    const codec = stream({ f: b.uint(4), _n: b.le(b.uint16), z: b.uint16, x: b.sized("_n", b.uint(4)) });
    roundTrip(codec, { f: 1, z: 0xabcd, x: 15 }, hex("10 40 0a bc df"));
  });

  it("merge fields that are behind a codec of bytes", () => {
    const codec = stream([{ f: b.uint(4) }, b.terminated(b.struct({ n: b.uint8 }), ";"), { x: b.uint("n") }]);
    roundTrip(codec, { f: 1, n: 4, x: 9 }, hex("10 43 b9"));
  });

  it("nest", () => {
    roundTrip(
      stream({ a: b.boolean, x: b.bitwise(b.uint(2)), z: b.boolean }),
      { a: true, x: 1, z: true },
      bits("1 01 1"),
      { sized: true },
    );
    const low = b.bitwise(b.uint(2), { first: "lsb" });
    roundTrip(stream({ a: b.uint8, x: low, z: b.boolean }), { a: 0, x: 1, z: true }, hex("00 01 80"), {
      sized: true,
    });
    expect(parseError(stream({ a: b.boolean, x: low }), hex("00 00")).name).toBe("SchemaError");
  });
});

describe.each([0, 3])("bytes after %i bits", (shift) => {
  const after = (x) => stream([b.padding(shift), { x, z: b.boolean }]);
  const shifted = (bytes, before = "") =>
    bits(`${"0".repeat(shift)}${before}${[...bytes].map((byte) => digitsOf(byte, 8)).join("")}1`);
  const long = "a".repeat(700);
  const custom = b.defineCodec({
    read: (state) => state.read(2)[1],
    write: (state, n) => state.write(Uint8Array.of(9, n)),
    size: 2,
  });

  it.each([
    [b.bytes(2), hex("01 ff"), "01 ff"],
    [b.cString(), long, `${"61".repeat(700)} 00`],
    [b.string(b.uint8), "é", "02 c3 a9"],
    [b.varint(), 300, "ac 02"],
    [b.constant("ab"), "ab", "61 62"],
    [b.terminated(b.array(b.uint8), ";"), [1], "01 3b"],
    [b.tunnel(b.bytes(1), b.uint(5)), 3, "03"],
    [custom, 7, "09 07"],
    [b.struct({ n: b.uint8, sum: checksum(b.uint8, crc8) }), { n: 1, sum: 7 }, "01 07"],
    [
      b.struct({ sum: checksum(b.uint8, sum8, { over: ["sum", "q"] }), p: b.uint(3), q: b.uint(5) }),
      { sum: 33, p: 1, q: 1 },
      "21 21",
    ],
  ])("%#", (codec, x, bytes) => roundTrip(after(codec), { x, z: true }, shifted(hex(bytes))));

  it("may have a prefix of any width", () => {
    roundTrip(after(b.string(b.uint(2))), { x: "ab", z: true }, shifted(hex("61 62"), "10"));
    roundTrip(after(b.bytes(b.expGolomb())), { x: hex("07"), z: true }, shifted(hex("07"), "010"));
  });
});

it("decodes the same however the input is cut", () => {
  const Frame = stream({ n: b.expGolomb(), x: b.array(b.rice(1), "n"), name: b.cString(), run: b.unary() });
  const value = { n: 40, x: Array.from({ length: 40 }, (_, i) => i), name: "a".repeat(50), run: 90 };
  const input = [...build(Frame, value), ...build(Frame, value)];
  const decoded = inBothModes(() => {
    const decoder = b.createDecoder(Frame);
    return input.flatMap((byte) => [...decoder.push(Uint8Array.of(byte))]);
  });
  expect(decoded).toEqual([value, value]);
});
