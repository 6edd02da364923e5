import type { Codec } from "@cp/core";
import { asciiText, copyNode, indexOfBytes } from "@cp/core/internal";
import {
  CODEGEN,
  type Cursor,
  codec,
  demand,
  FAIL,
  type Fail,
  findDelimiter,
  type Node,
  node,
  optionsOf,
  show,
} from "@cp/core/kit";
import { type Charset, charsetOf, copyAscii, type StringOptions } from "./encoding.ts";

/** Where the NUL after short ASCII text is; -1 for any other text. */
function asciiEnd(bytes: Uint8Array, start: number, end: number): number {
  const limit = Math.min(end, start + 64);
  let pos = start;
  while (pos < limit && (bytes[pos] - 1) >>> 0 < 127) pos++;
  return pos < limit && bytes[pos] === 0 ? pos : -1;
}

/** Text that is followed by `ending`, on a code unit's boundary. */
function endedNode(ending: string, { encoding }: StringOptions): Node {
  const charsetIn = charsetOf(encoding);
  const shown = ending === "\0" ? "NUL" : show(ending);
  const isLine = /[\r\n]/.test(ending);
  /** Gives the ending's bytes, which a user's encoding can only be asked for during a call. */
  const endingIn = (charset: Charset): ((s: Cursor) => Uint8Array | Fail) => {
    let bytes: Uint8Array | Fail = FAIL;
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

/**
 * Text ended by one zero code unit.
 * @example cString().build("hi"); // 68 69 00
 */
export function cString(options: StringOptions = {}): Codec<string, string, "binary", never> {
  const plain = endedNode("\0", optionsOf(options, "encoding"));
  const charsetIn = charsetOf(options.encoding);
  const emit: Node["emit"] = CODEGEN && {
    read(g, env) {
      if (!charsetIn(env).ascii) return g.child(plain, env);
      const [text, stop] = [g.value(), g.local("nul", g.js`${asciiEnd}(bytes, pos, s.end)`)];
      g.if(
        g.js`${stop} >= 0`,
        () => g.line`${text} = ${asciiText}(bytes, pos, ${stop}); pos = ${stop} + 1;`,
        () => g.line`${text} = ${g.child(plain, env)};`,
      );
      return text;
    },
    write(g, env, value) {
      const fits = g.js`typeof ${value} === "string" && pos + ${value}.length < s.capacity`;
      g.if(
        charsetIn(env).ascii && g.js`${fits} && ${copyAscii}(${value}, bytes, pos)`,
        () => g.line`pos += ${value}.length; bytes[pos++] = 0;`,
        () => g.child(plain, env, value),
      );
      return value;
    },
  };
  return codec(copyNode(plain, { emit }));
}

/** Options of `line`. */
export interface LineOptions extends StringOptions {
  /** Default `"\r\n"`. */
  ending?: string;
}

/**
 * Text up to a line ending, which is consumed.
 * @example line({ ending: "\n" }).parse("hi\nthere"); // "hi"
 */
export function line(options: LineOptions = {}): Codec<string, string, "binary", never> {
  const { ending = "\r\n" } = optionsOf(options, "ending encoding");
  demand(typeof ending === "string" && ending, "some text as the ending", ending);
  return codec(endedNode(ending, options));
}
