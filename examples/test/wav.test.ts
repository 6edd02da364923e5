import { expect, it } from "vitest";
import { build, hex, parse, parseError } from "../../test/support/codec.ts";
import { describeCorpus } from "../../test/support/corpus.ts";
import { Wav } from "../src/wav.ts";

const format = {
  formatTag: 1,
  channels: 1,
  sampleRate: 8000,
  byteRate: 8000,
  blockAlign: 1,
  bitsPerSample: 8,
};
const chunks = [
  { id: "fmt ", data: format },
  { id: "data", data: hex("80 ff 00") },
];
const files = {
  RIFF: hex(`52494646 28000000 57415645
    666d7420 10000000 0100 0100 401f0000 401f0000 0100 0800  64617461 03000000 80ff00 00`),
  RIFX: hex(`52494658 00000028 57415645
    666d7420 00000010 0001 0001 00001f40 00001f40 0001 0008  64617461 00000003 80ff00 00`),
  RF64: hex(`52463634 ffffffff 57415645
    64733634 1c000000 4c00000000000000 0300000000000000 0300000000000000 00000000
    666d7420 10000000 0100 0100 401f0000 401f0000 0100 0800  64617461 ffffffff 80ff00 00`),
};

it.each(Object.entries(files))("parses %s, and builds it with no size or pad byte", (magic, file) => {
  const wav = { magic, chunks, ...(magic === "RF64" && { ds64: { sampleCount: 3n, table: [] } }) };
  expect(parse(Wav, file, { exact: true })).toMatchObject(wav);
  expect(build(Wav, wav)).toStrictEqual(file);
});

it("reports an unknown container, and a chunk that runs past the end", () => {
  expect(parseError(Wav, files.RIFF.with(3, 0x47))).toMatchObject({ code: "no-case", offset: 4 });
  expect(parseError(Wav, files.RIFF.with(40, 9))).toMatchObject({ path: ["chunks", 1, "data"], offset: 44 });
});

it.each(Object.keys(files))("writes a pad byte that %s left off, once a chunk follows it", (magic) => {
  const ds64 = magic === "RF64" ? { sampleCount: 3n, table: [] } : undefined;
  const cut = [chunks[0], { ...chunks[1], pad: null }];
  const wav = parse(Wav, build(Wav, { magic, ds64, chunks: cut }));
  expect(wav.chunks[1].pad).toBe(null);
  const items = [
    { id: "INAM", data: hex("41"), pad: null },
    { id: "ICMT", data: hex("4242") },
  ];
  wav.chunks.push({ id: "LIST", data: { type: "INFO", chunks: items } });
  expect(parse(Wav, build(Wav, wav)).chunks).toMatchObject([
    chunks[0],
    { ...chunks[1], pad: 0 },
    { data: { chunks: [{ ...items[0], pad: 0 }, items[1]] } },
  ]);
});

it.each(["RIFF", "RIFX"])(
  "reads streamed %s data to the end, and gives it a size once a chunk follows",
  (magic) => {
    const streamed = files[magic].slice(0, -1).fill(0xff, 4, 8).fill(0xff, 40, 44);
    const wav = parse(Wav, streamed, { exact: true });
    expect(wav.chunks).toMatchObject(chunks);
    expect(build(Wav, wav)).toStrictEqual(streamed);
    wav.chunks.push({ id: "note", data: hex("4142") });
    expect(parse(Wav, build(Wav, wav)).chunks).toMatchObject([
      chunks[0],
      { ...chunks[1], size: 3 },
      wav.chunks[2],
    ]);
  },
);

describeCorpus("recordings", "wav", ({ json, read }) => {
  function formatOf({ unused: _, extension, subFormat, ...fields }) {
    // Six bytes of the extension come before the subformat.
    const cbSize = subFormat ? subFormat.length + 6 : extension?.length;
    return { ...fields, cbSize, subFormatHex: subFormat && Buffer.from(subFormat).toString("hex") };
  }

  function summaryOf({ magic, size, ds64, chunks }) {
    let end = 12;
    const all = [...(ds64 ? [{ id: "ds64", size: ds64.size, data: {} }] : []), ...chunks].map((chunk) => {
      const { id, size, data, pad } = chunk;
      const [offset, actualSize] = [end, size === 0xffffffff ? data.length : undefined];
      end += 8 + (actualSize ?? size) + (typeof pad === "number" ? 1 : 0);
      const items = data.chunks?.map((item) => ({ id: item.id, size: item.size }));
      return { id, size, offset, actualSize, padByte: pad, listType: data.type, chunks: items };
    });
    return {
      magic,
      fileSize: end,
      riffSize: size,
      fmt: formatOf(chunks.find(({ id }) => id === "fmt ").data),
      chunks: all,
      ds64: ds64 && {
        riffSize: Number(ds64.riffSize),
        dataSize: Number(ds64.dataSize),
        sampleCount: Number(ds64.sampleCount),
      },
    };
  }

  const bare = ({ id, data, pad }) => ({
    id,
    data: data.chunks ? { ...data, chunks: data.chunks.map(bare) } : data,
    ...(pad === null && { pad }),
  });

  it("matches every file, and rebuilds it with no size", () => {
    expect(Object.keys(json())).toHaveLength(18);
    for (const [name, expected] of Object.entries(json())) {
      const wav = parse(Wav, read(name), { exact: true });
      expect(summaryOf(wav), name).toEqual(expected);
      const ds64 = wav.ds64 && { sampleCount: wav.ds64.sampleCount, table: wav.ds64.table };
      expect(build(Wav, { magic: wav.magic, ds64, chunks: wav.chunks.map(bare) }), name).toStrictEqual(
        read(name),
      );
    }
  });
});
