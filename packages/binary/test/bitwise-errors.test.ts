import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import { describe, expect, it } from "vitest";
import { buildError, hex, parse, parseError } from "../../../test/support/codec.ts";

describe("errors", () => {
  const after = (x) => b.struct({ n: b.uint8, s: b.bitwise(b.struct({ a: b.uint(3), x })) });
  const zeros = new Uint8Array(4_000_000);

  it.each([
    ["a stream cut inside a field", b.uint(20), hex("00 00 00"), { code: "end-of-input", needed: 1 }],
    ["a width over 53", b.uint(() => 54), zeros, { code: "length" }],
    ["a width below 0", b.rice(() => -1), zeros, { code: "length" }],
    ["an Exp-Golomb code beyond 2^53", b.expGolomb(), zeros, { code: "range" }],
    ["megabytes of zeros", b.unary(), zeros, { code: "end-of-input" }],
    [
      "a count larger than the bits that are left",
      b.array(b.uint(12), () => 2 ** 31),
      zeros,
      { code: "end-of-input" },
    ],
    ["the same with a width from a field", b.array(b.uint("a"), () => 2 ** 31), zeros, { code: "limit" }],
    ["bad text", b.string(1), hex("00 1f e0"), { code: "encoding" }],
    ["a span that is not whole bytes", checksum(b.uint8, sum8), zeros, { code: "length" }],
  ])("name the path, the byte and the bit of %s", (_, x, input, details) => {
    expect(parseError(after(x), input)).toMatchObject({
      path: ["s", "x"],
      offset: 1,
      bit: 3,
      message: expect.stringContaining("at byte 1, bit 3:"),
      ...details,
    });
  });

  it("do so when building, and have no bit outside a stream", () => {
    expect(buildError(after(b.uint(2)), { n: 0, s: { a: 0, x: 4 } })).toMatchObject({
      offset: 1,
      bit: 3,
      code: "range",
    });
    expect(buildError(after(b.uint(2)), { n: 0, s: { a: 8 } })).toMatchObject({ offset: 1, bit: 0 });
    expect(buildError(after(b.uint(2)), {})).not.toHaveProperty("bit");
  });

  it("refuse what has no meaning there, or outside", () => {
    expect(() => b.bitwise(b.at(0, b.uint8))).toThrow(b.SchemaError);
    for (const codec of [
      b.bitwise(b.lazy(() => b.at(0, b.uint8))),
      b.bitwise(b.computed((_, state) => state.seek(0))),
      b.unary(),
      b.expGolomb(),
      b.rice(1),
      b.uint("n"),
    ])
      expect(parseError(codec, hex("ff"), { context: { n: 1 } }).name).toBe("SchemaError");
    expect(parse(b.bitwise(b.tunnel(b.bytes(2), b.at(b.uint8, b.uint8))), hex("01 07"))).toBe(7);
  });
});
