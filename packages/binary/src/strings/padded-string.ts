import type { Codec, Context, Length } from "@cp/core";
import { chargeFor, countingPrefix, indexOfBytes, type Ref } from "@cp/core/internal";
import {
  type Cursor,
  codec,
  demand,
  type Env,
  FAIL,
  type Fail,
  type LengthNode,
  lengthOf,
  type Node,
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
  /** A character, or a byte. Default 0. */
  pad?: number | string;
}

/** The padding of one field, in its encoding. */
class Padding {
  #unit: Uint8Array | undefined;
  readonly #raw: Uint8Array;

  /** With `encoded`, it is a character whose bytes the encoding is asked for, which it can be only during a call. */
  constructor(
    readonly code: number,
    readonly charset: Charset,
    readonly encoded: boolean,
    bigEndian: boolean,
  ) {
    const { unit } = charset;
    this.#raw = Uint8Array.from({ length: unit }, (_, i) => (i === (bigEndian ? unit - 1 : 0) ? code : 0));
    if (!encoded) this.#unit = this.#raw;
  }

  unit(s: Cursor): Uint8Array | Fail {
    const unit = this.#unit ?? this.charset.encode(s, String.fromCharCode(this.code));
    if (unit !== FAIL) this.#unit = unit;
    return unit;
  }

  /** Where the text ends and the padding starts. `unit` has been asked for. */
  textEnd(bytes: Uint8Array, start: number, stop: number): number {
    const unit = this.#unit as Uint8Array;
    if (!this.code) {
      const nul = indexOfBytes(bytes, unit, start, stop, unit.length);
      return nul < 0 ? stop : nul;
    }
    const end = trimmed(bytes, unit, start, stop);
    // The first release padded with the character's code whatever the encoding, and what it built must still open.
    return end === stop && this.encoded && !this.charset.page ? trimmed(bytes, this.#raw, start, stop) : end;
  }
}

function trimmed(bytes: Uint8Array, unit: Uint8Array, start: number, stop: number): number {
  let end = stop;
  while (unit.length && end - unit.length >= start && indexOfBytes(bytes, unit, end - unit.length, end) >= 0)
    end -= unit.length;
  return end;
}

function paddedStringNode(size: LengthNode, paddingIn: (env: Env) => Padding): Node {
  return node([size], {
    text: false,
    min: size.min + (size.fixed ?? 0),
    size: sizeByLength(size),
    ...countingPrefix(size, (length) => paddedStringNode(length, paddingIn)),
    read(env) {
      const [readSize, padding] = [readerOf(size, env), paddingIn(env)];
      return (s, ctx) => {
        const count = readSize(s, ctx) as number | Fail;
        if (count === FAIL || padding.unit(s) === FAIL) return FAIL;
        const { pos } = s;
        if (pos + count > s.end) return s.short(count);
        chargeFor(s, count);
        const text = padding.charset.read(s, pos, padding.textEnd(s.bytes, pos, pos + count));
        s.pos = pos + count;
        return text;
      };
    },
    write(env) {
      const [readSize, writeSize, padding] = [readerOf(size, env), writerOf(size, env), paddingIn(env)];
      const [{ code, charset }, { fixed }] = [padding, size];
      return (s, ctx, value) => {
        if (typeof value !== "string") return s.refuse("a string", value);
        const fits =
          fixed !== undefined &&
          charset.ascii &&
          !padding.encoded &&
          value.length <= fixed &&
          s.pos + fixed <= s.capacity;
        if (fits && value.charCodeAt(value.length - 1) !== code && copyAscii(value, s.bytes, s.pos)) {
          s.pos += value.length;
          return s.pad(fixed - value.length, code) ? value : FAIL;
        }
        const encoded = charset.encode(s, value);
        const filler = encoded === FAIL ? FAIL : padding.unit(s);
        if (encoded === FAIL || filler === FAIL) return FAIL;
        const used = encoded.length;
        if (padding.textEnd(encoded, 0, used) < used)
          return s.fail(
            "delimiter",
            `the text ${code ? "ends with" : "contains"} its padding ${show(filler)}`,
          );
        const derived = size.prefix || size.slot?.(s, ctx);
        if (derived && writeSize(s, ctx, used) === FAIL) return FAIL;
        const room = derived ? used : (readSize(s, ctx) as number | Fail);
        if (room === FAIL) return FAIL;
        if (used > room) return s.refuse(`at most ${plural(room)}`, used, "length");
        if ((room - used) % filler.length) return s.refuse("room for whole code units", room, "length");
        if (!s.reserve(room) || !s.put(encoded)) return FAIL;
        for (let i = 0; i < room - used; i++) s.bytes[s.pos++] = filler[i % filler.length];
        return value;
      };
    },
  });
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
  const charsetIn = charsetOf(encoding);
  const code = typeof pad === "string" && pad.length === 1 ? pad.charCodeAt(0) : (pad as number);
  demand(Number.isInteger(code) && code >= 0 && code <= 255, "a byte or one character as pad", pad);
  const paddingIn = (env: Env): Padding => {
    const charset = charsetIn(env);
    const encoded =
      typeof pad === "string" && charset.unit === 1 && (!charset.ascii || (charset.page && code > 127));
    return new Padding(code, charset, encoded, typeof encoding === "string" && encoding.endsWith("be"));
  };
  return codec(paddedStringNode(lengthOf(length), paddingIn));
}
