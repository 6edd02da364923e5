import { isBytes } from "../base/any-realm.ts";
import { indexOfBytes } from "../base/byte-search.ts";
import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { show } from "../base/show.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Known, Mixed } from "../engine/codec-types.ts";
import type { Cursor } from "../engine/cursor.ts";
import { inRegion } from "../engine/env.ts";
import { CHANGE_FIELDS, countingBytes, MERGE, type Node, wrapper } from "../engine/node.ts";
import { emitRegion, findDelimiter, readRegion } from "../engine/region.ts";
import { LEAF } from "../engine/trait-rules.ts";
import { literal } from "../struct/literal.ts";

/** Generated code looks this far by itself. Beyond that, a stream must be able to go on with the search. */
const NEAR = 64;

function emitSearch(g: CodeGenerator, delimiter: Uint8Array, shown: string): Code {
  const stop = g.local("delimiterAt", g.js`pos`);
  const limit = g.local("limit", g.js`Math.min(s.end - ${delimiter.length - 1}, pos + ${NEAR})`);
  const differs = g.list(
    Array.from(delimiter, (byte, i) => g.js`bytes[${stop} + ${i}] !== ${byte}`),
    g.js` || `,
  );
  g.line`while (${stop} < ${limit} && (${differs})) ${stop}++;`;
  g.if(
    g.js`${stop} >= ${limit}`,
    () => g.line`${stop} = ${g.call(g.js`${findDelimiter}(s, ${delimiter}, ${shown})`)};`,
  );
  return stop;
}

function terminatedNode(inner: Node, delimiter: Node, shown: string): Node {
  /** Fails if the bytes from `start` have the delimiter before `stop`, where it was written. */
  const checkAlone = (s: Cursor, bytes: Uint8Array, start: number, stop: number): Fail | undefined => {
    if (s.ledger?.markBytesUsed(start, stop, true) || indexOfBytes(s.bytes, bytes, start, s.pos) === stop)
      return undefined;
    return s.fail("delimiter", `the value contains its own delimiter ${shown}`, start);
  };
  const self = wrapper(
    inner,
    {
      mayBeOmitted: false,
      fixedWidth: false,
      openEnd: undefined,
      footer: undefined,
      // The delimiter is looked for first, so its absence is the first failure.
      firstBytes: LEAF.firstBytes,
      allowedRewrites: MERGE | CHANGE_FIELDS,
      mapChildren: (change) => terminatedNode(change(inner), delimiter, shown),
      read(env) {
        const bytes = delimiter.leadingBytes(env);
        const read = readerOf(inner, inRegion(env, false));
        const readDelimiter = readerOf(delimiter, env);
        return (s, ctx) => {
          if (!bytes) return readDelimiter(s, ctx);
          const stop = findDelimiter(s, bytes, shown);
          if (stop === FAIL) return FAIL;
          const value = readRegion(s, ctx, read, stop - s.pos, true);
          return value === FAIL || readDelimiter(s, ctx) === FAIL ? FAIL : value;
        };
      },
      write(env) {
        const bytes = delimiter.leadingBytes(env) as Uint8Array;
        const write = writerOf(inner, inRegion(env, false));
        const writeDelimiter = writerOf(delimiter, env);
        return (s, ctx, value) => {
          const start = s.pos;
          const written = write(s, ctx, value);
          const stop = s.pos;
          if (written === FAIL || writeDelimiter(s, ctx, undefined) === FAIL) return FAIL;
          return checkAlone(s, bytes, start, stop) ?? written;
        };
      },
      size(s, ctx, env) {
        const value = inner.size(s, ctx, inRegion(env, false));
        return value === FAIL || delimiter.size(s, ctx, env) === FAIL ? FAIL : value;
      },
      emit: CODEGEN && {
        read(g, env) {
          const bytes = delimiter.leadingBytes(env);
          if (!bytes) return g.child(delimiter, env);
          const stop = emitSearch(g, bytes, shown);
          const value = emitRegion(g, g.js`${stop} - pos`, true, () => g.child(inner, inRegion(env, false)));
          if (delimiter.fixedWidth) g.line`pos += ${bytes.length};`;
          else g.child(delimiter, env);
          return value;
        },
        write(g, env, value) {
          const [since, start] = [g.clock, g.local("start", g.js`pos`)];
          const written = g.child(inner, inRegion(env, false), value);
          const stop = g.local("delimiterAt", g.js`pos`);
          g.child(delimiter, env, g.js`undefined`);
          g.order.usesBytes(since);
          g.call(g.js`${checkAlone}(s, ${delimiter.leadingBytes(env)}, ${start}, ${stop})`);
          return written;
        },
      },
    },
    [inner, delimiter],
  );
  return countingBytes(self);
}

/**
 * A codec confined to the bytes before `delimiter`, which is consumed too.
 * @example terminated(int(), "\r\n").parse("42\r\n"); // 42
 */
export function terminated<
  O,
  I,
  M extends string,
  T extends string,
  D extends string | Uint8Array,
  C = Context,
  S = unknown,
>(
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
  delimiter: D,
): Codec<O, I, Mixed<M | (D extends string ? "text" : "binary")>, Known<T>, C, S> {
  const usable = (typeof delimiter === "string" || isBytes(delimiter)) && delimiter.length > 0;
  demand(usable, "text or bytes as the delimiter", delimiter);
  const own = typeof delimiter === "string" ? delimiter : new Uint8Array(delimiter);
  return codec(terminatedNode(nodeOf(inner), literal(own), show(own)));
}
