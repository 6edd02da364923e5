import { expectTypeOf, it } from "vitest";
import { Bmp } from "../src/bmp.ts";
import { Caf } from "../src/caf.ts";
import { Request, Response } from "../src/modbus-rtu.ts";
import { NibArchive } from "../src/nib.ts";
import { Pcap } from "../src/pcap.ts";
import { Chunk, Png } from "../src/png.ts";
import { Wav } from "../src/wav.ts";

declare const file: Uint8Array;

it("builds what it parses", () => {
  expectTypeOf(Png.build(Png.parse(file))).toExtend<Uint8Array>();
  expectTypeOf(NibArchive.build(NibArchive.parse(file))).toExtend<Uint8Array>();
  expectTypeOf(Wav.build(Wav.parse(file))).toExtend<Uint8Array>();
  expectTypeOf(Bmp.build(Bmp.parse(file))).toExtend<Uint8Array>();
  expectTypeOf(Caf.build(Caf.parse(file))).toExtend<Uint8Array>();
  expectTypeOf(Pcap.build(Pcap.parse(file))).toExtend<Uint8Array>();
  expectTypeOf(Request.build(Request.parse(file))).toExtend<Uint8Array>();
  expectTypeOf(Response.build(Response.parse(file))).toExtend<Uint8Array>();
});

it("asks for no length, count, offset or checksum", () => {
  Chunk.build({ type: "zTXt", data: { keyword: "Title", text: "Sunset" } });
  NibArchive.build({
    header: { formatVersion: 1, coderVersion: 9 },
    objects: [],
    keys: [],
    values: [],
    classNames: [{ extras: [], name: "UIView" }],
  });
  Wav.build({ magic: "RIFF", chunks: [{ id: "data", data: file }] });
  Wav.build({ magic: "RF64", ds64: { sampleCount: 1, table: [] }, chunks: [{ id: "data", data: file }] });
  Bmp.build({ header: { width: 1, height: 1, bitCount: 24 }, palette: [], pixels: file });
  Caf.build({ chunks: [{ type: "data", data: { editCount: 0, audio: file } }] });
  const header = { id: 1, flags: 0, fragmentOffset: 0, ttl: 64, protocol: 17, source: "", destination: "" };
  const data = { ...header, payload: { sourcePort: 1, destinationPort: 2, data: file } };
  Pcap.build({
    magic: "big, nanoseconds",
    snapLength: 99,
    linkType: "ipv4",
    packets: [{ seconds: 0, fraction: 0, data }],
  });
  Request.build({ unit: 1, tag: "writeRegisters", value: { address: 1, values: [1] } });
  // @ts-expect-error the data is missing
  Chunk.build({ type: "IDAT" });
});

it("narrows a value by its tag", () => {
  const [value] = NibArchive.parse(file).values;
  if (value.tag === "int64") expectTypeOf(value.value).toEqualTypeOf<bigint>();
});

it("narrows a chunk by its type", () => {
  for (const chunk of Png.parse(file).chunks) {
    if (chunk.type === "IHDR") expectTypeOf(chunk.data.width).toEqualTypeOf<number>();
    if (chunk.type === "IDAT") expectTypeOf(chunk.data).toEqualTypeOf<Uint8Array>();
  }
  const wav = Wav.parse(file);
  if (wav.magic === "RF64") expectTypeOf(wav.ds64.dataSize).toEqualTypeOf<bigint>();
  for (const chunk of wav.chunks) {
    if (chunk.id === "fmt ") expectTypeOf(chunk.data.sampleRate).toEqualTypeOf<number>();
  }
  // @ts-expect-error a time is no chunk of text
  Chunk.build({ type: "tIME", data: { keyword: "Title", text: "Sunset" } });
});
