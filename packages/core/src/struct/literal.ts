import { sameBytes } from "../base/byte-search.ts";
import { CODEGEN } from "../base/codegen.ts";
import { decodeBytes, encodeText, unencodable } from "../base/encodings.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { show } from "../base/show.ts";
import type { Cursor } from "../engine/cursor.ts";
import { encodingClash } from "../engine/encoding-clash.ts";
import type { Env } from "../engine/env.ts";
import { type Node, node } from "../engine/node.ts";
import { matchedBytes } from "../engine/region.ts";

/** Fixed text or bytes: a constant, a separator or a delimiter. */
export function literal(value: string | Uint8Array): Node {
  const text = typeof value === "string";
  const shown = show(value);
  const details = { expected: value };
  const simple = !text || !/[^\0-\x7f]/.test(value);
  const bytesIn = (env: Env): Uint8Array | undefined => (text ? encodeText(value, env.encoding) : value);
  const result = (): unknown => (text ? value : value.slice());
  const unfit = (s: Cursor, env: Env, bytes: Uint8Array | undefined): Fail | false =>
    bytes
      ? !simple && !!s.stringEncoding && s.stringEncoding !== env.encoding && encodingClash(s, env.encoding)
      : s.abort("encoding", unencodable(value as string, env.encoding)[0]);
  const miss = (s: Cursor, bytes: Uint8Array): Fail =>
    s.pos + matchedBytes(s, s.pos, bytes) < s.end
      ? s.mismatch(simple ? shown : `${shown}, which is ${show(bytes)}`, s.pos, details)
      : s.needMoreInput(s.open ? 1 : s.pos + bytes.length - s.end, `expected ${shown}, found the end`);
  const same = (given: unknown): boolean => (text ? given === value : sameBytes(value, given));
  const short = simple && value.length <= 16;

  return node([], {
    text,
    min: value.length,
    fixedWidth: simple,
    isLineEnd: (text ? /[\r\n]/.test(value) : /^(1[03],?)+$/.test(`${value}`)) && "constant",
    needsValue: false,
    mayChangeValue: true,
    choosesOwnValue: true,
    leadingTexts() {
      const start = text ? value : decodeBytes(value, "ascii");
      return start === undefined ? [] : [start];
    },
    leadingBytes: bytesIn,
    firstBytes: (env) => (simple && value.length ? [(bytesIn(env) as Uint8Array)[0]] : undefined),
    preset: result,
    read(env) {
      const bytes = bytesIn(env) as Uint8Array;
      return (s) => {
        if (!simple && unfit(s, env, bytes)) return FAIL;
        if (matchedBytes(s, s.pos, bytes) < bytes.length) return miss(s, bytes);
        s.pos += bytes.length;
        return result();
      };
    },
    write(env) {
      const bytes = bytesIn(env) as Uint8Array;
      return (s, _, given) => {
        if (given !== undefined && !same(given)) return s.refuse(shown, given, "mismatch");
        return (simple || !unfit(s, env, bytes)) && s.put(bytes) ? value : FAIL;
      };
    },
    size(s, _, env) {
      const bytes = bytesIn(env);
      if (!bytes) return unfit(s, env, bytes);
      s.pos += bytes.length;
      return value;
    },
    emit: CODEGEN &&
      short && {
        read(g, env) {
          const bytes = bytesIn(env) as Uint8Array;
          const tests = Array.from(bytes, (byte, i) => g.js`bytes[pos + ${i}] !== ${byte}`);
          if (tests.length) g.failIf(g.list(tests, g.js` || `), g.js`${miss}(s, ${bytes})`);
          g.line`pos += ${value.length};`;
          return text ? g.js`${value}` : g.ifUsed(details, () => g.js`${result}()`);
        },
        mayAccept: (g, _, given) => !text || g.js`${given} === ${value} || ${given} === undefined`,
        write(g, env, given) {
          const differs = text ? g.js`${given} !== ${value}` : g.js`!${same}(${given})`;
          g.failIf(
            g.js`${given} !== undefined && ${differs}`,
            g.js`s.refuse(${shown}, ${given}, "mismatch")`,
          );
          for (const byte of bytesIn(env) as Uint8Array) g.line`bytes[pos++] = ${byte};`;
          return g.js`${value}`;
        },
      },
  });
}
