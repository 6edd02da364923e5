import * as b from "@cp/binary";
import * as str from "@cp/str";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { errorOf, hex, inBothModes, utf8 } from "../../../test/support/codec.ts";

const Weight = str.struct([{ kg: str.float() }, " kg\r\n"]);

function decode(codec, input, size, options) {
  const [values, skips] = [[], []];
  const decoder = b.createDecoder(codec, {
    ...options,
    onSkip: ({ offset, length }) => skips.push([offset, length]),
  });
  for (let pos = 0; pos < input.length; pos += size)
    values.push(...decoder.push(input.slice(pos, pos + size)));
  return [[...values, ...decoder.end()], skips];
}

describe("resync after a delimiter", () => {
  it("gives no tail of a bad line, where true does", () => {
    const input = "-12?4.5 kg\r\n7.5 kg\r\n";
    expect(decode(Weight, input, 99, { resync: true })[0]).toEqual([{ kg: 4.5 }, { kg: 7.5 }]);
    expect(decode(Weight, input, 99, { resync: { after: "\r\n" } })).toEqual([[{ kg: 7.5 }], [[0, 12]]]);
  });

  it.each([1, 2, 5, 99])("joins bad lines into runs, in chunks of %i", (size) => {
    const input = `\r\nx\r1 kg\r\n2 kg\r\n${"9".repeat(30)} kg\r\n3 kg\r\n?4 kg\r`;
    for (const after of ["\r\n", utf8("\r\n")]) {
      const options = { resync: { after }, limits: { frameSize: 16 } };
      expect(inBothModes(() => decode(Weight, input, size, options))).toEqual([
        [{ kg: 2 }, { kg: 3 }],
        [
          [0, 10],
          [16, 35],
          [57, 6],
        ],
      ]);
    }
  });

  it("does not search a line for a leading constant, and takes text in the call's encoding", () => {
    const Item = str.struct(["$", { n: str.int() }, "§"]);
    const options = { resync: { after: "§" }, encoding: "latin1" };
    expect(decode(Item, Buffer.from("x§y$1§$2§", "latin1"), 1, options)[0]).toEqual([{ n: 2 }]);
  });

  it.each([{}, { after: "" }, { after: 10 }, { afer: "\n" }, "\n"])("refuses %j", (resync) => {
    expect(() => b.createDecoder(Weight, { resync })).toThrow(b.SchemaError);
  });
});

describe("rest and reset", () => {
  it("hand over to another protocol", () => {
    const decoder = b.createDecoder(b.line({ ending: "\n" }));
    const [first] = decoder.push(Uint8Array.of(...utf8("CONNECT\n"), 0x7e, 0xff, 10));
    expect([first, decoder.rest()]).toStrictEqual(["CONNECT", hex("7e ff 0a")]);
    decoder.rest().fill(0);
    expect(decoder.rest()).toEqual(hex("7e ff 0a"));
  });

  it("go on after an error and after the end, still counting from the stream's start", () => {
    const decoder = b.createDecoder(Weight);
    expect(() => [...decoder.push("1 kg\r\n2 lb")]).toThrow(b.ParseError);
    expect(decoder.rest()).toEqual(utf8("2 lb"));
    decoder.reset();
    expect([...decoder.push("3 kg\r\n"), ...decoder.end()]).toEqual([{ kg: 3 }]);
    decoder.reset();
    expect(errorOf(() => [...decoder.push("x")]).offset).toBe(16);
  });

  it("forget a claimed length, half a character and the search for a delimiter", () => {
    const counted = b.createDecoder(b.string(b.uint8));
    expect([...counted.push("\x7fa\ud83d")]).toEqual([]);
    counted.reset();
    expect([...counted.push("\x01b")]).toEqual(["b"]);
    const skips = [];
    const lines = b.createDecoder(Weight, {
      resync: { after: "\n" },
      onSkip: ({ length }) => skips.push(length),
    });
    expect([...lines.push("??")]).toEqual([]);
    lines.reset();
    expect([[...lines.push("1 kg\r\n")], skips]).toEqual([[{ kg: 1 }], [2]]);
  });
});

describe("a value whose buffer is transferred", () => {
  const transfer = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });
  const Blob = b.bytes(b.uint8);

  it("does no harm if nothing was waiting", () => {
    const decoder = b.createDecoder(Blob);
    for (const text of ["01 07", "02 08 09", "01 05"]) {
      const [value] = decoder.push(hex(text));
      expect(value).toEqual(hex(text).slice(1));
      transfer(value);
    }
    expect([...decoder.end()]).toEqual([]);
  });

  it.each([false, true])("is named as the cause if bytes went with it, with resync %s", (resync) => {
    for (const next of [
      (decoder) => decoder.push(hex("09")),
      (decoder) => decoder.end(),
      (decoder) => decoder.rest(),
    ]) {
      const decoder = b.createDecoder(Blob, { resync });
      transfer([...decoder.push(hex("01 07 02 08"))][0]);
      expect(errorOf(() => [...next(decoder)])).toMatchObject({
        offset: 2,
        message: expect.stringContaining("transferred"),
      });
      decoder.reset();
      expect([...decoder.push(hex("01 05"))]).toEqual([hex("05")]);
    }
  });

  it("takes no items of a later list with it", () => {
    const decoder = b.createDecoder(b.repeat(b.bytes(b.uint16), { until: (item) => !item.length }));
    const [[first]] = [...decoder.push(hex("0001 07 0000  0001 08"))];
    expect([...decoder.push(Uint8Array.of(0x20, 0, ...new Uint8Array(0x2000)))]).toEqual([]);
    transfer(first);
    expect([...decoder.push(hex("0000"))][0][0]).toEqual(hex("08"));
  });
});

it("a frame that cannot be allocated is a LimitError, which resync passes over", () => {
  const Huge = b.struct(["!", { data: b.bytes(b.uint(48)) }]);
  const [input, limits] = [
    hex("21 ffffffffffff 21 000000000001 07"),
    { frameSize: Number.POSITIVE_INFINITY },
  ];
  expect(errorOf(() => decode(Huge, input, 7, { limits }))).toMatchObject({
    name: "LimitError",
    path: ["data"],
    offset: 7,
  });
  expect(decode(Huge, input, 7, { limits, resync: true })[0]).toEqual([{ data: hex("07") }]);
});

it.each([
  ["DecoderStream", (source) => source.pipeThrough(new b.DecoderStream(Weight))],
  ["decodeStream", (source) => b.decodeStream(Weight, source)],
])("%s cancels its source with the error", async (_, valuesOf) => {
  const cancel = vi.fn();
  const source = new ReadableStream({ start: (controller) => controller.enqueue("?"), cancel });
  const error = await valuesOf(source)
    [Symbol.asyncIterator]()
    .next()
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(b.ParseError);
  await vi.waitFor(() => expect(cancel).toHaveBeenCalledWith(error));
});

it("without TransformStream, only making the two streams fails", async () => {
  vi.stubGlobal("TransformStream", undefined).resetModules();
  onTestFinished(() => vi.unstubAllGlobals());
  const bare = await import("@cp/binary");
  expect([...bare.createDecoder(bare.uint8).push(hex("07"))]).toEqual([7]);
  for (const name of ["DecoderStream", "EncoderStream"])
    expect(() => new bare[name](bare.uint8)).toThrow(`${name} needs the global TransformStream`);
});
