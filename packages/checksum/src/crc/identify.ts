import { isBytes } from "@cp/core/internal";
import { kindOf, notBytes, showNumber } from "../arguments.ts";
import { crcOf } from "./crc.ts";
import { catalogue } from "./table.ts";

/**
 * Some captured bytes and the CRC that came with them.
 *
 * @example
 * const sample: CrcSample = { data: Uint8Array.of(0x10, 0x20, 0x30, 0xc4), value: 0xf610 };
 */
export interface CrcSample {
  readonly data: Uint8Array;
  readonly value: number | bigint;
}

/**
 * The names of the catalogued CRCs that fit every sample. A short CRC can fit by chance, so give
 * several samples; if none fits, try reading `value` in the other byte order.
 *
 * @example
 * identifyCrc([{ data: Uint8Array.of(0x10, 0x20, 0x30, 0xc4), value: 0xf610 }]); // ["CRC-16/KERMIT"]
 */
export function identifyCrc(samples: readonly CrcSample[]): string[] {
  checkSamples(samples);
  return catalogue()
    .filter((model) => {
      // Not through `crcByName`, which would keep every model's table for good.
      const algorithm = crcOf(model.names[0], model);
      return samples.every(({ data, value }) => BigInt(algorithm(data)) === BigInt(value));
    })
    .map((model) => model.names[0]);
}

function checkSamples(samples: readonly CrcSample[]): void {
  if (!Array.isArray(samples)) {
    throw new TypeError(`identifyCrc: expected an array of { data, value }, found ${kindOf(samples)}`);
  }
  if (samples.length === 0) throw new RangeError("identifyCrc: expected at least one sample");
  for (const [index, sample] of samples.entries()) {
    const where = `identifyCrc: samples[${index}]`;
    if (!isBytes(sample?.data)) throw notBytes(`${where}.data`, sample?.data);
    const { value } = sample;
    if ((typeof value !== "bigint" && !Number.isSafeInteger(value)) || value < 0) {
      const Kind = typeof value === "number" || typeof value === "bigint" ? RangeError : TypeError;
      throw new Kind(
        `${where}.value: expected an unsigned integer (a bigint above 53 bits), found ${showNumber(value)}`,
      );
    }
  }
}
