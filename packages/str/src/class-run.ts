// Most patterns are one class of characters, repeated. In ASCII text a table reads those without decoding anything ahead.
import { chargeFor, type NarrowEncoding } from "@cp/core/internal";
import { type Cursor, type Fail, readText } from "@cp/core/kit";

const ONE_CLASS = /^(\[(?:\\.|[^\\\]])*\]|\\[dDwWsS]|\.)(?:([+*?])|\{(\d+)(,(\d*))?\})?$/s;
const [GOES_ON, ENDS, UNSURE] = [0, 1, 2];

/** In a stream, a longer run is left to the search that remembers how far it has come. */
const LONGEST_IN_STREAM = 256;

/** Gives the text, or `undefined` where only the regular expression can tell. */
export type RunReader = (s: Cursor, encoding: NarrowEncoding) => string | Fail | undefined;

/** The reader of such a pattern. `stops` has 1 for each byte that ends the text, and 2 for each that may. */
export function classRunReader({ source, flags }: RegExp, stops: Uint8Array): RunReader | undefined {
  const [, atom, sign, from, comma, to] = (!flags.includes("v") && ONE_CLASS.exec(source)) || [];
  if (!atom) return undefined;
  const least = sign ? +(sign === "+") : Number(from ?? 1);
  const most = sign === "?" ? 1 : sign || (comma && !to) ? Number.POSITIVE_INFINITY : Number(to ?? least);
  const member = new RegExp(atom, flags.replace(/[gy]/g, ""));
  const kinds = stops.map((stop, byte) =>
    byte > 127 ? UNSURE : member.test(String.fromCharCode(byte)) ? stop : ENDS,
  );
  return (s, encoding) => {
    const { bytes, pos, end, open } = s;
    const limit = Math.min(end, pos + most, open ? pos + LONGEST_IN_STREAM : end);
    let at = pos;
    while (at < limit && kinds[bytes[at]] === GOES_ON) at++;
    const isSure = at < limit ? kinds[bytes[at]] === ENDS : at - pos === most || !open;
    if (!isSure || at - pos < least) return undefined;
    chargeFor(s, at - pos);
    s.pos = at;
    return readText(s, pos, at, encoding);
  };
}
