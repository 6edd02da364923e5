import type { Callback, Codec, Context, Order } from "@cp/core";
import { codec, nodeOf } from "@cp/core/kit";
import { withSetting } from "./with-setting.ts";

/**
 * Sets the byte order of everything inside, length prefixes included.
 * @example withOrder((ctx) => (ctx.magic === "RIFX" ? "big" : "little"), Body);
 */
export function withOrder<O, I, M extends string, T extends string, C = Context, S = unknown>(
  order: Order | Callback<Order, C>,
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
): Codec<O, I, M, T, C, S> {
  return codec(withSetting("order", order, nodeOf(inner), ["big", "little"]));
}

/**
 * Little-endian, for everything inside.
 * @example le(uint16).build(1); // 01 00
 */
export function le<O, I, M extends string, T extends string, C = Context, S = unknown>(
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
): Codec<O, I, M, T, C, S> {
  return withOrder("little", inner);
}

/**
 * Big-endian, for everything inside.
 * @example be(uint16).build(1, { order: "little" }); // 00 01
 */
export function be<O, I, M extends string, T extends string, C = Context, S = unknown>(
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
): Codec<O, I, M, T, C, S> {
  return withOrder("big", inner);
}
