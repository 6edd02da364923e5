import type { Codec, Context } from "@cp/core";
import type { Outward } from "@cp/core/internal";
import { codec, nodeOf } from "@cp/core/kit";
import { Escaping } from "./escaping.ts";
import { framedNode } from "./framed-node.ts";

const END = 0xc0;
const ESC = 0xdb;

let framing: Escaping | undefined;

/**
 * A codec in a SLIP frame (RFC 1055). It builds END before and after, and reads frames with or without the first.
 * @example slip(uint16).build(0x01c0); // <c0 01 db dc c0>
 */
export function slip<O, I, T extends string, C = Context>(
  inner: Codec<O, I, string, T, NoInfer<C>>,
): Codec<O, I, "binary", Outward<T>, C> {
  framing ??= new Escaping({
    end: Uint8Array.of(END),
    escapes: [
      [END, Uint8Array.of(ESC, 0xdc)],
      [ESC, Uint8Array.of(ESC, 0xdd)],
    ],
    idles: true,
  });
  return codec(framedNode(nodeOf(inner), framing));
}
