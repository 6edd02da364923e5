import { type Codec, type Context, rebuild, type StructOf, struct, uint16 } from "@cp/binary";

type Hint = Codec<number, number | undefined, "binary", never>;

/** The fields that help a binary search through `count` items of `size` bytes. */
export function searchHints(
  size: number,
  count: (ctx: Context) => number,
): StructOf<{ searchRange: Hint; entrySelector: Hint; rangeShift: Hint }> {
  const power = (ctx: Context): number => Math.floor(Math.log2(count(ctx) || 1));
  return struct({
    searchRange: rebuild(uint16, (ctx) => size * 2 ** power(ctx)),
    entrySelector: rebuild(uint16, power),
    rangeShift: rebuild(uint16, (ctx) => size * Math.max(count(ctx) - 2 ** power(ctx), 0)),
  });
}
