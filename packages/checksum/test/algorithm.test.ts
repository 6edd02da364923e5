import { runInNewContext } from "node:vm";
import { hash, hmac } from "@cp/checksum/node";
import { describe, expect, it, vi } from "vitest";
import { rangeOf } from "../src/algorithm.ts";
import { crcByName } from "../src/catalogue.ts";
import * as all from "../src/index.ts";
import { CHECK, noise } from "./reference.ts";

const NAMES =
  "crc32 crc32c crc16Modbus crc16Xmodem crc16Kermit crc16X25 crc8 adler32 fletcher16 internet xor8 sum8 lrc";
const crc64 = crcByName("CRC-64/XZ");
const own = [
  ...Object.entries(all).filter(([name]) => NAMES.split(" ").includes(name)),
  ["CRC-64/XZ", crc64],
];
const every = [...own, ['hash("md5")', hash("md5")], ['hmac("md5")', hmac("md5", "key")]];

describe.each(every)("%s", (name, algorithm) => {
  it("refuses what is not a Uint8Array", () => {
    const wrong = ["123", [1], new ArrayBuffer(1), new Int8Array(1), new Uint16Array(1), 1, null, undefined];
    for (const value of wrong) {
      expect(() => algorithm(value)).toThrow(TypeError);
      expect(() => algorithm(value)).toThrow(`${name}: expected a Uint8Array, found `);
    }
  });

  it("takes a Buffer, and a Uint8Array from another realm", () => {
    expect(algorithm(Buffer.from(CHECK))).toEqual(algorithm(CHECK));
    expect(algorithm(runInNewContext("Uint8Array").from(CHECK))).toEqual(algorithm(CHECK));
  });

  it("has a range form that reads its range alone", () => {
    const data = noise(2000);
    for (const start of [0, 1, 6]) {
      for (const end of [start, start + 1, 40, 41, 1501, 2000]) {
        expect(rangeOf(algorithm)(data, start, end)).toEqual(algorithm(data.slice(start, end)));
      }
    }
  });
});

it.each(own)("the range form of %s makes no subarray of short input", (_, algorithm) => {
  const data = noise(64);
  const subarray = vi.spyOn(data, "subarray");
  rangeOf(algorithm)(data, 1, 60);
  expect(subarray).not.toHaveBeenCalled();
});

describe("an earlier result", () => {
  it.each([
    [all.crc32, -368283754, RangeError],
    [all.crc32, 2 ** 32, RangeError],
    [all.crc32, 1.5, RangeError],
    [all.crc32, Number.NaN, RangeError],
    [all.crc32, 1n, TypeError],
    [all.crc32, null, TypeError],
    [all.adler32, "1", TypeError],
    [all.crc8, 256, RangeError],
    [crc64, 1, TypeError],
    [crc64, -1n, RangeError],
    [crc64, 1n << 64n, RangeError],
  ])("is refused if the algorithm could not have given it (%#)", (algorithm, previous, kind) => {
    expect(() => algorithm(CHECK, previous)).toThrow(kind);
    expect(() => algorithm(CHECK, previous)).toThrow("expected the previous result as an unsigned");
  });

  it("is not taken from the index that map() passes", () => {
    expect(() => [CHECK, CHECK].map(all.crc32)).toThrow("in map(), pass an arrow function");
  });
});
