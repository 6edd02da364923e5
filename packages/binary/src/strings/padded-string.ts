import type { Codec, Context, Length } from "@cp/core";
import { indexOfBytes, type Ref } from "@cp/core/internal";
import {
  codec,
  demand,
  FAIL,
  type Fail,
  lengthOf,
  node,
  optionsOf,
  plural,
  readerOf,
  show,
  sizeByLength,
  writerOf,
} from "@cp/core/kit";
import { type Charset, charsetOf, copyAscii, type StringOptions } from "./charset.ts";

/** Options of `paddedString`. */
export interface PaddedStringOptions extends StringOptions {
  /** A character, or its code. Default 0. */
  pad?: number | string;
}

/**
 * Text in a field of `length` bytes. It ends at the first NUL, or is trimmed of another `pad`.
 * @example paddedString(4).build("hi"); // 68 69 00 00
 */
export function paddedString<N extends string = never, C = Context>(
  length: Length<N, string, C>,
  options: PaddedStringOptions = {},
): Codec<string, string, "binary", Ref<NoInfer<N>>, C> {
  const { pad = 0, encoding } = optionsOf(options, "pad encoding");
  const size = lengthOf(length);
  const charsetIn = charsetOf(encoding);
  const code = typeof pad === "string" && pad.length === 1 ? pad.charCodeAt(0) : (pad as number);
  demand(Number.isInteger(code) && code >= 0 && code <= 255, "a byte or one character as pad", pad);
  const unitOf = ({ unit }: Charset): Uint8Array =>
    Uint8Array.from({ length: unit }, (_, i) =>
      i === (`${encoding}`.endsWith("be") ? unit - 1 : 0) ? code : 0,
    );
  /** Where the text ends and the padding starts. */
  const textEnd = (bytes: Uint8Array, filler: Uint8Array, start: number, stop: number): number => {
    const nul = code ? -1 : indexOfBytes(bytes, filler, start, stop, filler.length);
    let end = nul < 0 ? stop : nul;
    while (code && end - filler.length >= start && indexOfBytes(bytes, filler, end - filler.length, end) >= 0)
      end -= filler.length;
    return end;
  };
  return codec(
    node([size], {
      text: false,
      min: size.min + (size.fixed ?? 0),
      size: sizeByLength(size),
      read(env) {
        const [readSize, charset] = [readerOf(size, env), charsetIn(env)];
        const filler = unitOf(charset);
        return (s, ctx) => {
          const count = readSize(s, ctx) as number | Fail;
          if (count === FAIL) return FAIL;
          const { pos } = s;
          if (pos + count > s.end) return s.short(count);
          const text = charset.read(s, pos, textEnd(s.bytes, filler, pos, pos + count));
          s.pos = pos + count;
          return text;
        };
      },
      write(env) {
        const [readSize, writeSize, charset] = [readerOf(size, env), writerOf(size, env), charsetIn(env)];
        const filler = unitOf(charset);
        return (s, ctx, value) => {
          const text = value as string;
          const { fixed } = size;
          if (
            fixed !== undefined &&
            charset.ascii &&
            typeof value === "string" &&
            text.length <= fixed &&
            s.pos + fixed <= s.capacity
          ) {
            if (text.charCodeAt(text.length - 1) !== code && copyAscii(text, s.bytes, s.pos)) {
              s.pos += text.length;
              return s.pad(fixed - text.length, code) ? value : FAIL;
            }
          }
          const encoded = typeof value === "string" ? charset.encode(s, value) : s.refuse("a string", value);
          if (encoded === FAIL) return FAIL;
          const used = encoded.length;
          if (textEnd(encoded, filler, 0, used) < used) {
            return s.fail(
              "delimiter",
              `the text ${code ? "ends with" : "contains"} its padding ${show(filler)}`,
            );
          }
          const derived = size.prefix || size.slot?.(s, ctx);

          const room = derived
            ? writeSize(s, ctx, used) === FAIL
              ? FAIL
              : used
            : (readSize(s, ctx) as number | Fail);
          if (room === FAIL) return FAIL;
          if (used > room) return s.refuse(`at most ${plural(room)}`, used, "length");
          if (room % filler.length) return s.refuse("room for whole code units", room, "length");
          if (!s.reserve(room) || !s.put(encoded)) return FAIL;
          for (let i = used; i < room; i++) s.bytes[s.pos++] = filler[i % filler.length];
          return value;
        };
      },
    }),
  );
}
