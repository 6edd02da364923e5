import type { Arch, Codec, Fields, Order, StructOf } from "@cp/core";
import { cLayout, partsOf, StructRunner, structNode, structOptions } from "@cp/core/internal";
import { optionsOf } from "@cp/core/kit";

/** Options of `cStruct`. */
export interface CStructOptions {
  /** As `#pragma pack`: no member aligns to more than this. */
  pack?: number;
  order?: Order;
  arch?: Arch;
}

/** The padding, which makes any struct binary. */
type Padding = Codec<undefined, undefined, "binary", never>;

/**
 * A `struct` that is padded as a C compiler pads it.
 * @example cStruct({ kind: uint8, value: float64, count: uint16 }).sizeOf(); // 24
 */
export function cStruct<const F extends Fields>(
  fields: F,
  options: CStructOptions = {},
): StructOf<F extends readonly unknown[] ? readonly [...F, Padding] : readonly [F, Padding]> {
  const { pack, ...settings } = optionsOf(options, "pack order arch");
  const layout = cLayout({ parts: partsOf(fields), options: structOptions(settings) }, pack);
  return new StructRunner(structNode(layout)) as never;
}
