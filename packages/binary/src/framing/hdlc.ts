import type { Codec, Context } from "@cp/core";
import type { Outward } from "@cp/core/internal";
import { codec, demand, nodeOf, optionsOf } from "@cp/core/kit";
import { type Escape, Escaping } from "./escaping.ts";
import { framedNode } from "./framed-node.ts";

/** Options of `hdlc`. */
export interface HdlcOptions {
  /** Escape the bytes below 0x20 too, and drop those that arrive unescaped, as a modem may put them in. */
  escapeControl?: boolean;
}

const FLAG = 0x7e;
const ESCAPE = 0x7d;

function hdlcFraming(escapeControl: boolean): Escaping {
  const all = Array.from({ length: 256 }, (_, byte): Escape => [byte, Uint8Array.of(ESCAPE, byte ^ 0x20)]);
  const ignored = escapeControl ? all.slice(0, 0x20).map(([byte]) => byte) : [];
  const needsEscape = ([byte]: Escape): boolean => byte === FLAG || byte === ESCAPE || ignored.includes(byte);
  return new Escaping({
    end: Uint8Array.of(FLAG),
    escapes: all.filter(needsEscape),
    // A sender may escape any byte, but an escape before a flag aborts the frame.
    tolerated: all.filter((each) => !needsEscape(each) && each[1][1] !== FLAG),
    ignored,
    idles: true,
  });
}

const framings: Escaping[] = [];

/**
 * A codec between the flags of asynchronous HDLC (RFC 1662). The FCS is a `checksum` field of that codec.
 * @example hdlc(struct({ id: uint8, fcs: checksum(le(uint16), crc16X25) }));
 */
export function hdlc<O, I, T extends string, C = Context>(
  inner: Codec<O, I, string, T, NoInfer<C>>,
  options: HdlcOptions = {},
): Codec<O, I, "binary", Outward<T>, C> {
  const { escapeControl = false } = optionsOf(options, "escapeControl");
  demand(typeof escapeControl === "boolean", "a boolean as escapeControl", escapeControl);
  framings[+escapeControl] ??= hdlcFraming(escapeControl);
  return codec(framedNode(nodeOf(inner), framings[+escapeControl]));
}
