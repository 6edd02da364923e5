import { asciiText, indexOfBytes } from "@cp/core/internal";
import { type Cursor, FAIL, type Fail, findDelimiter, type Node, node, show } from "@cp/core/kit";
import { type Charset, charsetOf, copyAscii, type StringOptions } from "./charset.ts";

/** Where the NUL after short ASCII text is; -1 for any other text. */
export function asciiEnd(bytes: Uint8Array, start: number, end: number): number {
  const limit = Math.min(end, start + 64);
  let pos = start;
  while (pos < limit && (bytes[pos] - 1) >>> 0 < 127) pos++;
  return pos < limit && bytes[pos] === 0 ? pos : -1;
}

/** Text that is followed by `ending`, on a code unit's boundary. */
export function endedNode(ending: string, { encoding }: StringOptions): Node {
  const charsetIn = charsetOf(encoding);
  const shown = ending === "\0" ? "NUL" : show(ending);
  const isLine = /[\r\n]/.test(ending);
  /** Gives the ending's bytes, which a user's encoding can only be asked for during a call. */
  const endingIn = (charset: Charset): ((s: Cursor) => Uint8Array | Fail) => {
    let bytes: Uint8Array | Fail = charset.page && ending === "\0" ? Uint8Array.of(0) : FAIL;
    return (s) => {
      if (bytes === FAIL) bytes = charset.encode(s, ending);
      return bytes;
    };
  };
  return node([], {
    text: false,
    min: 1,
    read(env) {
      const charset = charsetIn(env);
      const endingOf = endingIn(charset);
      const quick = ending === "\0" && charset.ascii;
      return (s) => {
        const nul = quick ? asciiEnd(s.bytes, s.pos, s.end) : -1;
        if (nul >= 0) {
          const text = asciiText(s.bytes, s.pos, nul);
          s.pos = nul + 1;
          return text;
        }
        const end = endingOf(s);
        const stop =
          end === FAIL ? FAIL : findDelimiter(s, end, shown, ending === "\0" ? end.length : charset.unit);
        if (end === FAIL || stop === FAIL) return FAIL;
        const text = charset.read(s, s.pos, stop);
        s.pos = stop + end.length;
        return text;
      };
    },
    write(env) {
      const charset = charsetIn(env);
      const endingOf = endingIn(charset);
      const quick = ending === "\0" && charset.ascii;
      return (s, _, value) => {
        if (typeof value !== "string") return s.refuse("a string", value);
        const start = s.pos;
        if (quick && start + value.length < s.capacity && copyAscii(value, s.bytes, start)) {
          s.pos = start + value.length + 1;
          s.bytes[s.pos - 1] = 0;
          return value;
        }
        const encoded = charset.encode(s, value);
        const end = endingOf(s);
        if (encoded === FAIL || end === FAIL || !s.put(encoded) || !s.put(end)) return FAIL;
        const found = indexOfBytes(s.bytes, end, start, s.pos, ending === "\0" ? end.length : charset.unit);
        if (found < start + encoded.length)
          return s.fail("delimiter", `the text contains its own ending ${shown}`, start);
        return isLine && /[\r\n]/.test(value)
          ? s.fail("delimiter", "the text contains a line end", start)
          : value;
      };
    },
  });
}
