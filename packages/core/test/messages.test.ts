import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import * as s from "@cp/str";
import { describe, expect, it } from "vitest";
import { buildError, errorOf, hex, parseError } from "../../../test/support/codec.ts";

const problemOf = ({ message }) => message.split("\n")[0].replace(/^.*?: /, "");

describe("a number is shown as its field spells it", () => {
  it.each([
    [b.uint32, 0xcafebabe, 1, "expected 0xcafebabe, found 0x00000001"],
    [b.le(b.uint16), 0x5a4d, 0x4d5a, "expected 0x5a4d, found 0x4d5a"],
    [b.withDefault(b.uint16, 0), 0x0800, 1, "expected 0x0800, found 0x0001"],
    [b.uint64, 0x100n, 2n, "expected 0x0000000000000100, found 0x0000000000000002"],
    [b.uint16, 1, 2, "expected 1, found 2"],
    [b.varint(), 300, 2, "expected 300, found 2"],
    [b.bcd(4), 2024, 1999, "expected 2024, found 1999"],
    [b.scaled(b.uint16, 10), 1000, 20, "expected 1000, found 20"],
    [s.int("02X"), 0x10, 0xa, "expected 0x10, found 0x0a"],
    [s.int("04b"), 5, 1, "expected 0b0101, found 0b0001"],
    [s.terminated(s.int("+04d"), ";"), 7, -8, "expected +007, found -008"],
    [s.float(".2f"), 1.5, 2, "expected 1.50, found 2.00"],
  ])("in a constant, %#", (field, value, other, problem) => {
    const fixed = b.constant(field, value);
    expect(problemOf(parseError(fixed, field.build(other)))).toBe(problem);
    expect(buildError(fixed, other)).toMatchObject({ found: other, message: `at byte 0: ${problem}` });
  });

  it("unless the format would hide the difference", () => {
    expect(problemOf(buildError(s.constant(s.float(".1f"), 1.5), 1.51))).toBe("expected 1.5, found 1.51");
    expect(problemOf(buildError(s.constant(s.int("02d"), 1), 100))).toBe("expected 01, found 100");
    expect(problemOf(buildError(s.constant(s.int("02X"), 1), "1"))).toBe('expected 0x01, found "1"');
  });

  it.each([
    [b.uint16, { ip: 0x0800, arp: 0x0806 }, "expected one of [0x0800, 0x0806], found 0x0009"],
    [b.uint16, { off: 0, on: 1 }, "expected one of [0, 1], found 9"],
    [s.int("02X"), { a: 16 }, "expected one of [0x10], found 0x09"],
    [s.int("03d"), { a: 16 }, "expected one of [016], found 009"],
  ])("in an enum, %#", (field, members, problem) => {
    expect(problemOf(parseError(b.enumOf(field, members), field.build(9)))).toBe(problem);
    expect(problemOf(parseError(b.nativeEnum(field, members), field.build(9)))).toBe(problem);
  });

  it.each([
    [s.int("03d"), "expected 065, found 009"],
    [s.between("*", s.int()), "expected 65, found 9"],
    [s.int("03o"), "expected 0o101, found 0o011"],
    [s.int("04X"), "expected 0x0041, found 0x0009"],
    [b.uint16, "expected 0x0041, found 0x0009"],
  ])("in a checksum, %#", (field, problem) => {
    const data = b.struct(["A", { field }]).build({ field: 9 });
    expect(problemOf(parseError(b.struct(["A", checksum(field, sum8)]), data))).toBe(problem);
  });
});

describe("binary data in a tunnel of text", () => {
  const content = b.struct([{ a: b.uint8 }, b.constant(hex("01"))]);
  const Frame = s.struct([":", { data: s.tunnel(s.hex(), content) }, ";"]);
  const Lazy = s.struct([
    ":",
    {
      data: s.tunnel(
        s.hex(),
        b.lazy(() => content),
      ),
    },
    ";",
  ]);

  it.each([Frame, Lazy, s.lines(Frame)])("is not taken for text in another encoding, %#", (codec) => {
    const error = parseError(codec, ":FFFE;");
    expect(error).toMatchObject({ offset: 1, line: 1, column: 2, found: hex("fe") });
    expect(error.message).toMatch(
      /: expected <01>, found <fe> \(at byte 1 of the tunnel's content\)\n {2}:FFFE;\n {3}\^$/,
    );
  });

  it("nor in a decoder, while text that is Latin-1 still gets the advice", () => {
    expect(errorOf(() => [...s.createDecoder(Frame).push(":FFFE;")]).message).not.toContain("Latin-1");
    expect(parseError(s.tunnel(s.hex(), s.text()), "E9").message).toContain("Latin-1");
  });
});

describe("a span that is cut short", () => {
  const Box = b.struct({
    size: b.spanLength(b.uint32, { over: ["size", "data"] }),
    type: b.string(4),
    data: b.bytes(),
  });
  const cut = hex("00000010 66726565 0102");

  it("says how early the input ends", () => {
    expect(parseError(Box, cut)).toMatchObject({
      name: "EndOfInputError",
      needed: 6,
      message: "size at byte 0: the field says 16 bytes, but the input ends 6 bytes early",
    });
  });

  it("or the region, where the input goes on", () => {
    expect(problemOf(parseError(b.sized(9, Box), cut))).toBe(
      "the field says 16 bytes, but the enclosing region ends 7 bytes early",
    );
  });

  it("does not blame the input where a field of fixed size ends the span", () => {
    const Fixed = b.struct({ size: b.spanLength(b.uint8, { over: "data" }), data: b.uint8 });
    expect(problemOf(parseError(Fixed, hex("03 00 00 00")))).toBe(
      "the field says 3 bytes, but its span has 1",
    );
  });
});
