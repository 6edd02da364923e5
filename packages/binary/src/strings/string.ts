import type { Codec, Context, Length } from "@cp/core";
import { countingPrefix, isPlainLength, needsScope, type Ref, sharing } from "@cp/core/internal";
import {
  CODEGEN,
  type Cursor,
  codec,
  type Env,
  FAIL,
  type Fail,
  type LengthNode,
  lengthOrRest,
  type Node,
  node,
  optionsOf,
  readerOf,
  sizeByLength,
  type Writer,
  writerOf,
} from "@cp/core/kit";
import { type Charset, charsetOf, copyAscii, type StringOptions } from "./charset.ts";

function stringNode(size: LengthNode, charsetIn: (env: Env) => Charset): Node {
  // The length of ASCII text is known once it is copied, and a prefix of fixed width leaves room to copy first.
  const skip =
    size.prefix?.number && size.prefix.fixedWidth ? size.min : size.prefix || needsScope(size) ? -1 : 0;
  /** What to write for any value that is not short and plain. */
  const encoder =
    (charset: Charset) =>
    (s: Cursor, value: unknown): Uint8Array | Fail =>
      typeof value === "string" ? charset.encode(s, value) : s.refuse("a string", value);
  return node([size], {
    text: false,
    min: size.min + (size.fixed ?? 0),
    weight: 2 + size.weight,
    ...countingPrefix(size, (length) => stringNode(length, charsetIn)),
    size: sizeByLength(size),
    read(env) {
      const [readSize, charset] = [readerOf(size, env), charsetIn(env)];
      return (s, ctx) => {
        const count = readSize(s, ctx) as number | Fail;
        if (count === FAIL) return FAIL;
        const stop = s.pos + count;
        if (stop > s.end) return s.short(count);
        const text = charset.read(s, s.pos, stop);
        s.pos = stop;
        return text;
      };
    },
    write(env): Writer {
      const [writeSize, charset] = [writerOf(size, env), charsetIn(env)];
      const [quick, encode] = [skip >= 0 && charset.ascii, encoder(charset)];
      return (s, ctx, value) => {
        const text = value as string;
        const start = s.pos + skip;
        if (
          quick &&
          typeof value === "string" &&
          start + text.length <= s.capacity &&
          copyAscii(text, s.bytes, start)
        ) {
          if (writeSize(s, ctx, text.length) === FAIL) return FAIL;
          s.pos = start + text.length;
          return value;
        }
        const count = typeof value === "string" ? charset.shortSize(s, text) : -1;
        const encoded = count < 0 ? encode(s, value) : undefined;
        if (encoded === FAIL || writeSize(s, ctx, encoded?.length ?? count) === FAIL) return FAIL;
        if (encoded) return s.put(encoded) ? value : FAIL;
        if (!s.reserve(count)) return FAIL;
        charset.copyShort(text, s.bytes, s.pos);
        s.pos += count;
        return value;
      };
    },
    emit: CODEGEN && {
      read(g, env) {
        const count = g.child(size, env);
        g.failIf(g.js`pos + ${count} > s.end`, g.js`s.short(${count})`);
        const text = g.call(g.js`${charsetIn(env).read}(s, pos, pos + ${count})`);
        g.line`pos += ${count};`;
        return text;
      },
      write(g, env, value) {
        const charset = charsetIn(env);
        const isString = g.js`typeof ${value} === "string"`;
        const fits = g.js`${isString} && pos + ${skip} + ${value}.length <= s.capacity`;
        const copied =
          skip >= 0 &&
          charset.ascii &&
          g.local("copied", g.js`${fits} && ${copyAscii}(${value}, bytes, pos + ${skip})`);
        const shortSize = g.js`${isString} ? ${charset.shortSize}(s, ${value}) : -1`;
        const [count, encoded] = [
          g.local("count", copied ? g.js`${copied} ? ${value}.length : ${shortSize}` : shortSize),
          g.local("encoded"),
        ];
        g.if(
          g.js`${count} < 0`,
          () =>
            g.line`${encoded} = ${g.call(g.js`${encoder(charset)}(s, ${value})`)}; ${count} = ${encoded}.length;`,
        );
        g.child(size, env, count);
        g.if(!copied || g.js`!${copied}`, () => {
          g.reserve(count);
          g.line`if (${encoded} === undefined) ${charset.copyShort}(${value}, bytes, pos); else bytes.set(${encoded}, pos);`;
        });
        g.line`pos += ${count};`;
        return value;
      },
    },
  });
}

const sharedString = /* @__PURE__ */ sharing((length: number | string | undefined) =>
  stringNode(lengthOrRest(length), charsetOf(undefined)),
);

/**
 * Text of `length` bytes, or the rest. Nothing is trimmed, so `string(uint8)` is a Pascal string.
 * @example string(uint8).build("hi"); // 02 68 69
 */
export function string<N extends string = never, C = Context>(
  length?: Length<N, string, C>,
  options: StringOptions = {},
): Codec<string, string, "binary", Ref<NoInfer<N>>, C> {
  const { encoding } = optionsOf(options, "encoding");
  if (encoding === undefined && isPlainLength(length)) return sharedString(length);
  return codec(stringNode(lengthOrRest(length), charsetOf(encoding)));
}
