import { array, bits, cString, le, struct as plainStruct, string, uint8, uint24, uint32 } from "@cp/binary";
import { codecOf, field, struct } from "@cp/struct";
import type { Flags, Records } from "./types.ts";

const flagBits = bits({ urgent: 1, level: 3, channel: 4 });

@struct({ order: "little", bare: true })
class BareItem {
  @field(uint8) kind!: number;
  @field(uint24) serial!: number;
  @field(flagBits) flags!: Flags;
  @field(array(uint8, 3)) color!: number[];
  @field(cString()) name!: string;
  @field(string(uint8)) label!: string;
}

@struct({ order: "little" })
class OrdinaryItem {
  @field(uint8) kind!: number;
  @field(uint24) serial!: number;
  @field(flagBits) flags!: Flags;
  @field(array(uint8, 3)) color!: number[];
  @field(cString()) name!: string;
  @field(string(uint8)) label!: string;
}

export const BareRecords = plainStruct({ items: array(codecOf(BareItem), le(uint32)) });
export const OrdinaryRecords = plainStruct({ items: array(codecOf(OrdinaryItem), le(uint32)) });

/** The instances as plain objects, to compare them. Throws on anything that is not an instance. */
export function withoutClasses({ items }: Records): Records {
  return {
    items: items.map((item) => {
      if (item instanceof BareItem || item instanceof OrdinaryItem) return { ...item };
      throw new Error("expected an instance of a struct class");
    }),
  };
}
