import * as b from "@cp/binary";
import { checksum, crc16X25 } from "@cp/checksum";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  build,
  buildError,
  errorOf,
  hex,
  inBothModes,
  parse,
  parseError,
  roundTrip,
  utf8,
} from "../../../test/support/codec.ts";

const DLE = { start: hex("10 02"), end: hex("10 03"), escapes: [[0x10, hex("10 10")]] };
const STX = { start: 2, end: 3, escapes: [2, 3, 0x1b].map((byte) => [byte, [0x1b, byte | 0x80]]) };
const FLAGS = {
  start: 0x7e,
  end: 0x7e,
  escapes: [
    [0x7e, [0x7d, 0x5e]],
    [0x7d, [0x7d, 0x5d]],
  ],
};
const FRAMINGS = {
  slip: b.slip,
  hdlc: b.hdlc,
  "hdlc with escapeControl": (inner) => b.hdlc(inner, { escapeControl: true }),
  cobs: b.cobs,
  "DLE STX": (inner) => b.stuffed(inner, DLE),
  STX: (inner) => b.stuffed(inner, STX),
  flags: (inner) => b.stuffed(inner, FLAGS),
};
const join = (...parts) => new Uint8Array(Buffer.concat(parts));
const upTo = (first, last) => Uint8Array.from({ length: last - first + 1 }, (_, i) => first + i);

function decode(codec, input, size, options?) {
  const [values, skips] = [[], []];
  const onSkip = ({ offset, length, error }) => skips.push([offset, length, error.offset]);
  const decoder = b.createDecoder(codec, { onSkip, ...options });
  for (let pos = 0; pos < input.length; pos += size)
    values.push(...decoder.push(input.subarray(pos, pos + size)));
  return { values: [...values, ...decoder.end()], skips };
}

/** What a stream gives, which must be the same in both modes however it is cut. */
function decoded(codec, input, options?) {
  const [first, ...others] = [input.length, 1, 3].map((size) =>
    inBothModes(() => decode(codec, input, size, options)),
  );
  for (const other of others) expect(other).toEqual(first);
  return first;
}

describe("the bytes sent", () => {
  it.each([
    ["slip", "01 c0 db 02", "c0 01 db dc db dd 02 c0"],
    // RFC 1662, 4.2
    ["hdlc", "7e 7d 03", "7e 7d 5e 7d 5d 03 7e"],
    ["hdlc with escapeControl", "7e 7d 03 11 13 20", "7e 7d 5e 7d 5d 7d 23 7d 31 7d 33 20 7e"],
    ["DLE STX", "10 03 02 10", "10 02 10 10 03 02 10 10 10 03"],
    ["DLE STX", "", "10 02 10 03"],
    ["STX", "02 41 1b", "02 1b 82 41 1b 9b 03"],
    ["cobs", "", "01 00"],
    ["cobs", "00", "01 01 00"],
    ["cobs", "00 11 00", "01 02 11 01 00"],
    ["cobs", "11 22 00 33", "03 11 22 02 33 00"],
    ["cobs", "11 00 00 00", "02 11 01 01 01 00"],
  ])("%s of <%s>", (name, content, frame) => roundTrip(FRAMINGS[name](b.bytes()), hex(content), hex(frame)));

  it.each([
    [upTo(1, 254), join(hex("ff"), upTo(1, 254), hex("00"))],
    [upTo(0, 254), join(hex("01 ff"), upTo(1, 254), hex("00"))],
    [upTo(1, 255), join(hex("ff"), upTo(1, 254), hex("02 ff 00"))],
    [join(upTo(2, 255), hex("00")), join(hex("ff"), upTo(2, 255), hex("01 01 00"))],
    [join(upTo(3, 255), hex("00 01")), join(hex("fe"), upTo(3, 255), hex("02 01 00"))],
  ])("cobs around a full block, %#", (content, frame) => roundTrip(b.cobs(b.bytes()), content, frame));

  it("cobs reads an empty block after a full one, and knows the size of a short frame", () => {
    expect(parse(b.cobs(b.bytes()), join(hex("ff"), upTo(1, 254), hex("01 00")))).toEqual(upTo(1, 254));
    expect(b.cobs(b.bytes(254)).sizeOf()).toBe(256);
    for (const codec of [b.cobs(b.bytes(255)), b.slip(b.uint8)])
      expect(() => codec.sizeOf()).toThrow(b.SizeError);
  });

  it("hdlc has a checksum as its FCS, reads needless escapes, and drops a modem's control bytes", () => {
    const Frame = b.struct({ text: b.string(9), fcs: checksum(b.le(b.uint16), crc16X25) });
    const frame = join(hex("7e"), utf8("123456789"), hex("6e 90 7e"));
    roundTrip(b.hdlc(Frame), { text: "123456789", fcs: 0x906e }, frame, { from: { text: "123456789" } });
    expect(parse(b.hdlc(b.bytes()), hex("7d 61 11 7d 7d 7e"))).toEqual(hex("41 11 5d"));
    const Careful = b.hdlc(b.bytes(), { escapeControl: true });
    expect(decoded(Careful, hex("7e 11 7e 13 41 11 7d 13 5e 7e 11")).values).toEqual([hex("41 7e")]);
  });
});

describe.each(Object.entries(FRAMINGS))("%s", (_, framed) => {
  const awkward = fc.constantFrom(0, 2, 3, 0x10, 0x1b, 0x7d, 0x7e, 0xc0, 0xdb, 0xdc, 0x5e, 0x41);
  const content = fc.oneof(
    fc.array(awkward, { minLength: 1 }),
    fc.array(awkward, { minLength: 250, maxLength: 700 }),
    fc.array(fc.integer({ min: 1, max: 255 }), { minLength: 500, maxLength: 520 }),
  );

  it("gives back any contents, in a list and in any chunks", () => {
    const Frame = framed(b.bytes());
    const property = fc.property(
      fc.array(content, { maxLength: 5 }),
      fc.integer({ min: 1, max: 900 }),
      (lists, size) => {
        const values = lists.map((list) => Uint8Array.from(list));
        const stream = build(b.array(Frame), values, { readBack: true });
        expect(parse(b.array(Frame), stream)).toEqual(values);
        expect(decode(Frame, stream, size).values).toEqual(values);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it("derives lengths inside and outside, and counts positions from its content", () => {
    const Frame = b.struct({
      n: b.uint8,
      frame: framed(b.struct({ name: b.at(b.uint8, b.bytes("n")), at: b.tell })),
    });
    const name = hex("c0 7e 00 10");
    expect(parse(Frame, build(Frame, { frame: { name } }))).toEqual({ n: 4, frame: { name, at: 1 } });
  });

  it("reads a long frame in small chunks, and builds up to outputSize", () => {
    const [Frame, value] = [framed(b.bytes()), new Uint8Array(2 ** 20).map((_, i) => i * 7)];
    const frame = Frame.build(value);
    expect(Buffer.compare(decode(Frame, frame, 64).values[0], value)).toBe(0);
    expect(Frame.build(value, { limits: { outputSize: frame.length } }).length).toBe(frame.length);
    expect(buildError(Frame, value, { limits: { outputSize: frame.length - 1 } }).code).toBe("limit");
  });

  it("loses no sound frame after a cut one, or one that is too long", () => {
    const Frame = framed(b.string(2));
    const [first, last] = [Frame.build("ab"), Frame.build("cd")];
    const long = framed(b.bytes()).build(new Uint8Array(40).fill(0x41));
    const cut = join(first.subarray(0, 2), first.subarray(3));
    const limits = { frameSize: 16 };
    expect(decoded(Frame, join(first, long, last, cut, first), { resync: true, limits }).values).toEqual([
      "ab",
      "cd",
      "ab",
    ]);
    const error = errorOf(() => decoded(Frame, join(first, long), { limits }));
    expect(error).toBeInstanceOf(b.LimitError);
    expect(long.subarray(0, 3)).toContain(join(first, long)[error.offset]);
    expect(error.offset - first.length).toBeLessThan(3);
  });
});

describe("spare delimiters", () => {
  it.each([
    [b.slip, "c0 c0 01 c0 c0 c0 02 c0 03 c0 c0"],
    [b.hdlc, "7e 7e 01 7e 7e 7e 02 7e 03 7e 7e"],
    [b.cobs, "00 02 01 00 00 00 02 02 00 02 03 00 00"],
  ])("are passed over in streams and lists, %#", (framed, text) => {
    const [Frame, input] = [framed(b.uint8), hex(text)];
    expect(decoded(Frame, input, { resync: true })).toEqual({ values: [1, 2, 3], skips: [] });
    for (const List of [
      b.array(Frame),
      b.repeat(b.le(Frame)),
      b.repeat(Frame, { before: "." }),
      b.array(b.oneOf([framed(b.uint16), Frame])),
    ]) {
      expect(parse(List, input, { exact: true })).toEqual([1, 2, 3]);
      expect(parse(List, input.subarray(0, 1), { exact: true })).toEqual([]);
      expect(decoded(List, input).values).toEqual([[1, 2, 3]]);
    }
    const idle = new Uint8Array(600).fill(input[0]);
    expect(decoded(Frame, join(idle, input, idle)).values).toEqual([1, 2, 3]);
    expect(decoded(Frame, join(idle, input, idle), { limits: { frameSize: 4 } }).values).toEqual([1, 2, 3]);
  });

  it("are not taken from another alternative", () => {
    const Either = b.oneOf([b.cobs(b.uint8), b.uint32]);
    expect(decoded(Either, hex("00 00 07 00  02 01 00")).values).toEqual([0x700, 1]);
  });

  it("are not taken from the next field", () => {
    roundTrip(b.struct({ a: b.cobs(b.uint8), b: b.uint8 }), { a: 1, b: 0 }, hex("02 01 00 00"));
  });
});

describe("a bad frame", () => {
  it.each([
    ["alone", (frame) => frame],
    ["in lazy", (frame) => b.lazy(() => frame)],
    ["in a choice", (frame) => b.when(() => true, b.oneOf([frame]))],
    ["in adapt", (frame) => b.adapt(frame, { decode: (n) => n, encode: (n) => n })],
  ])("is skipped whole, %s", (_, wrap) => {
    expect(decoded(wrap(b.slip(b.uint16)), hex("00 01 c0 09 08 07 c0 00 03 c0"), { resync: true })).toEqual({
      values: [1, 3],
      skips: [[3, 4, 5]],
    });
  });

  it.each([
    ["slip", "c0 01 c0  c0 02 db 41 03 c0  04 c0", 5, "expected a known escape, found <db 41>"],
    ["slip", "c0 01 c0  c0 02 db c0  04 c0", 5, "aborted"],
    ["hdlc", "7e 01 7e  02 7d 7e  04 7e", 4, "aborted by <7d 7e>"],
    [
      "cobs",
      "02 01 00  02 02 05 03 00  02 04 00",
      5,
      "expected a block of 4 bytes, but the frame ends after 1",
    ],
    ["DLE STX", "10 02 01 10 03  10 02 07  10 02 04 10 03", 8, "found <10 02>"],
    ["STX", "02 01 03  02 07  02 04 03", 5, "holds only escaped"],
  ])("of %s has its offset in the stream, and costs no other: %s", (name, text, offset, message) => {
    const Frame = FRAMINGS[name](b.bytes());
    const error = errorOf(() => decoded(Frame, hex(text)));
    expect(error).toMatchObject({ name: "ParseError", offset, message: expect.stringContaining(message) });
    expect(decoded(Frame, hex(text), { resync: true })).toEqual({
      values: [hex("01"), hex("04")],
      skips: [[expect.any(Number), expect.any(Number), offset]],
    });
  });

  it("names the field, and the byte that was sent for it", () => {
    const Inner = b.struct({ a: b.bytes(), k: b.pass });
    const Keyed = b.struct({ a: b.bytes(300), k: b.constant(b.uint8, 1) });
    const content = join(new Uint8Array(300).fill(0xc0), hex("09"));
    for (const framed of [b.slip, b.cobs]) {
      const frame = framed(Inner).build({ a: content });
      const error = parseError(b.struct({ n: b.uint8, f: framed(Keyed) }), join(hex("00"), frame));
      expect(error).toMatchObject({ path: ["f", "k"], offset: 1 + frame.lastIndexOf(9) });
    }
    expect(parseError(b.slip(b.uint16), hex("c0 01"))).toMatchObject({ code: "end-of-input", offset: 1 });
    expect(buildError(b.slip(b.struct({ a: b.uint8 })), { a: 300 })).toMatchObject({
      path: ["a"],
      code: "range",
    });
  });
});

it("works around a bit stream, and inside one", () => {
  const Inside = b.bitwise(b.struct({ a: b.uint(4), frame: b.slip(b.uint16), c: b.uint(4) }));
  roundTrip(Inside, { a: 1, frame: 0xc001, c: 2 }, hex("1 c0 db dc 01 c0 2".replaceAll(" ", "")));
  const Around = b.slip(b.bitwise(b.struct({ a: b.uint(11), k: b.constant(b.uint(5), 1) })));
  expect(parseError(Around, hex("c0 db dc 02 c0"))).toMatchObject({ path: ["k"], offset: 3, bit: 3 });
});

describe("what cannot be read back", () => {
  it("is not built", () => {
    for (const name of ["slip", "hdlc", "flags"])
      expect(buildError(FRAMINGS[name](b.bytes()), hex("")).code).toBe("length");
    const Line = b.stuffed(b.bytes(), { end: hex("0d 0a"), escapes: [] });
    roundTrip(Line, hex("0a 0d 0d"), hex("0a 0d 0d 0d 0a"));
    expect(buildError(Line, hex("01 0d 0a 02")).code).toBe("delimiter");
    expect(buildError(b.stuffed(b.bytes(), { end: hex("2b 2b"), escapes: [] }), hex("2b")).code).toBe(
      "delimiter",
    );
  });

  it.each([
    [{ end: hex(""), escapes: [] }, "as end"],
    [{ end: 256, escapes: [] }, "as end"],
    [{ end: 3 }, "as escapes"],
    [{ end: 3, escapes: [[3, [0x1b, 0x83]]] }, "<1b> starts an escape"],
    [
      {
        end: 3,
        escapes: [
          [1, [1, 1]],
          [1, [1, 2]],
        ],
      },
      "two escapes",
    ],
    [
      {
        end: 3,
        escapes: [
          [1, [1, 1]],
          [3, [1, 1, 1]],
        ],
      },
      "cannot be told",
    ],
    [{ end: 3, escapes: [[3, [3, 3]]] }, "cannot be told"],
    [{ end: 3, escapes: [], stop: 1 }, "options"],
  ])("is not defined: %j", (options, message) => {
    expect(errorOf(() => b.stuffed(b.uint8, options))).toMatchObject({
      code: "schema",
      message: expect.stringContaining(message),
    });
  });
});
