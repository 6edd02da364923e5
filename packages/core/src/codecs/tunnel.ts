import { failAtOffset } from "../backpatch/hole.ts";
import { isSelfContained } from "../backpatch/inline-hole.ts";
import type { Ledger } from "../backpatch/ledger.ts";
import { beginLayout, endLayout } from "../backpatch/own-layout.ts";
import { Scratch } from "../backpatch/scratch.ts";
import { isBytes } from "../base/any-realm.ts";
import { CODEGEN } from "../base/codegen.ts";
import { copyBytes } from "../base/copy-bytes.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { QUOTED_AFTER } from "../base/to-error.ts";
import { emitMapper, type Mapper, type Mapping, mapperOf, mappersOf } from "../combinators/mapper.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward } from "../engine/codec-types.ts";
import type { Cursor, Writer } from "../engine/cursor.ts";
import { withoutExtent } from "../engine/dependencies.ts";
import { type Env, envWith, inWholeInput, unaudited } from "../engine/env.ts";
import { mentionNearMiss } from "../engine/near-miss.ts";
import { CHANGE_FIELDS, type Node, wrapper } from "../engine/node.ts";
import { emitLayer, readLayer } from "../engine/region.ts";
import { inUnit, placeOf } from "../engine/units.ts";

/** The content's own positions mean nothing outside, so the error points at the tunnel. */
function failInside(s: Cursor, start: number, inner?: Node, what = "tunnel"): Fail {
  const { failure } = s;
  if (inner) mentionNearMiss(s, failure.bytes, ` (in the ${what}'s content)`);
  failure.note = `${failure.note ?? ""} (at byte ${Math.floor(failure.offset)} of the ${what}'s content)`;
  // Where the input is text, a message quotes the failure's bytes as text. Binary content is none, but its tunnel is.
  if (inner && !inner.text && !failure.text) {
    const { bytes, pos, expectation, code, details } = failure;
    if (expectation && code !== "end-of-input")
      failure.details = { found: new Uint8Array(bytes.subarray(pos, pos + QUOTED_AFTER[0])), ...details };
    Object.assign(failure, { bytes: s.bytes, pos: Math.floor(placeOf(s, start)) });
  }
  failure.inBits = !!s.bits;
  return failAtOffset(s, placeOf(s, start) - s.origin);
}

/** The content is bytes, whatever is around it. */
function contentEnv(env: Env): Env {
  return envWith(inWholeInput(env, true), { bits: undefined });
}

/** What goes into a tunnel, or comes out of it: its bytes and their value. */
export interface Passage {
  start: number;
  content: unknown;
  value: unknown;
}

function admitContent(s: Cursor, content: unknown, start: number, depth: number): Uint8Array | Fail {
  if (!isBytes(content)) return s.refuse("bytes for the tunnel", content, "type", start);
  // What was decompressed is input too; but not behind a jump, which could come back for more.
  if (!depth && s.options.steps === undefined) s.steps += 16 * content.length;
  return content;
}

/** Gives the value of a passage's content. */
function contentReader(inner: Node, env: Env): Writer {
  const read = readerOf(inner, contentEnv(env));
  return (s, ctx, passage) => {
    const { start, content } = passage as Passage;
    const bytes = admitContent(s, content, start, s.depth);
    if (bytes === FAIL) return FAIL;
    const value = inUnit(s, undefined, () => readLayer(s, ctx, read, bytes));
    return value === FAIL ? failInside(s, start, inner) : value;
  };
}

/**
 * Sets the content of a passage, and gives its value as written. The content has targets of its own. For a `"frame"`
 * it is not copied, but left in its `Scratch`.
 */
export function contentWriter(write: Writer, what: "tunnel" | "frame" = "tunnel"): Writer {
  const inBytes: Writer = (s, ctx, given) => {
    const passage = given as Passage;
    const { stringEncoding } = s;
    const outer = beginLayout(s);
    if (s.ledger) (s.ledger as Ledger).lastPointer = -1;
    const scratch = new Scratch();
    s.stringEncoding = undefined;
    s.layer++;
    scratch.enter(s, 0);
    let written = write(s, ctx, passage.value);
    if (endLayout(s, outer, written !== FAIL)) written = FAIL;
    scratch.leave(s);
    s.layer--;
    s.stringEncoding = stringEncoding;

    if (written !== FAIL) passage.content = what === "frame" ? scratch : scratch.copy(s);
    return written;
  };
  return (s, ctx, passage) => {
    const written = inUnit(s, undefined, () => inBytes(s, ctx, passage));
    return written === FAIL ? failInside(s, s.pos, undefined, what) : written;
  };
}

/** `contentWriter` in generated code, for content that has no targets or holes. It is left beyond the output. */
export function emitContent(
  g: CodeGenerator,
  inner: Node,
  env: Env,
  value: Code,
  what = "tunnel",
): [written: Code, start: Code, end: Code] {
  const [back, origin, encoding] = [
    g.local("back", g.js`pos`),
    g.local("origin", g.js`s.origin`),
    g.local("encoding", g.js`s.stringEncoding`),
  ];
  const [start, written] = [g.local("start", g.js`s.origin = pos = Math.max(pos, s.reach)`), g.value()];
  const leave = g.js`s.origin = ${origin}; s.stringEncoding = ${encoding};`;
  g.line`s.stringEncoding = undefined;`;
  g.catching(
    () => g.line`${written} = ${g.child(inner, env, value)};`,
    () => g.line`${leave} ${failInside}(s, ${back}, undefined, ${what}); ${g.fail()}`,
  );
  const end = g.local("end", g.js`pos`);
  g.line`pos = ${back}; ${leave}`;
  return [written, start, end];
}

function tunnelNode(outer: Node, inner: Node, decode: Mapper, encode: Mapper): Node {
  return wrapper(
    inner,
    {
      text: outer.text,
      placesTargets: outer.placesTargets,
      mayBeOmitted: false,
      openEnd: undefined,
      isLineEnd: false,
      encoding: outer.encoding,
      leadingTexts: outer.leadingTexts,
      allowedRewrites: CHANGE_FIELDS,
      mapChildren: (change) => tunnelNode(outer, change(inner), decode, encode),
      size: outer.size,
      read(env) {
        const readOuter = readerOf(outer, unaudited(env));
        const read = contentReader(inner, env);
        return (s, ctx) => {
          const start = s.pos;
          const raw = readOuter(s, ctx);
          const content = raw === FAIL ? FAIL : decode(s, ctx, raw, start, env);
          return content === FAIL ? FAIL : read(s, ctx, { start, content, value: undefined });
        };
      },
      write(env) {
        const writeOuter = writerOf(outer, unaudited(env));
        const write = contentWriter(writerOf(inner, contentEnv(env)));
        return (s, ctx, value) => {
          const passage: Passage = { start: s.pos, content: undefined, value };
          const written = write(s, ctx, passage);
          const raw = written === FAIL ? FAIL : encode(s, ctx, passage.content, s.pos, env);
          return raw === FAIL || writeOuter(s, ctx, raw) === FAIL ? FAIL : written;
        };
      },
      emit: CODEGEN && {
        read(g, env) {
          const start = g.local("start", g.js`pos`);
          const content = emitMapper(g, decode, g.child(outer, unaudited(env)), start);
          if (isSelfContained(inner) && !env.bits) {
            const bytes = g.call(g.js`${admitContent}(s, ${content}, ${start}, s.depth + ${g.depth})`);
            return emitLayer(
              g,
              bytes,
              () => g.child(inner, contentEnv(env)),
              () => g.line`${failInside}(s, ${start}, ${inner}); ${g.fail()}`,
            );
          }
          const read = contentReader(inner, env);
          return g.callNode(inner, read, g.js`{ start: ${start}, content: ${content}, value: undefined }`);
        },
        write(g, env, value) {
          if (isSelfContained(inner) && !env.bits) {
            const [written, start, end] = emitContent(g, inner, contentEnv(env), value);
            const content = g.local("content", g.js`new Uint8Array(${end} - ${start})`);
            g.line`${copyBytes}(bytes, ${start}, ${end}, ${content}, 0);`;
            g.child(outer, unaudited(env), emitMapper(g, encode, content, g.js`pos`));
            return written;
          }
          const passage = g.local("passage", g.js`{ start: pos, content: undefined, value: ${value} }`);
          const written = g.callNode(inner, contentWriter(writerOf(inner, contentEnv(env))), passage);
          g.child(outer, unaudited(env), emitMapper(g, encode, g.js`${passage}.content`, g.js`pos`));
          return written;
        },
      },
    },
    [outer, withoutExtent(inner), decode.traits, encode.traits],
  );
}

/**
 * Maps the bytes that `outer` yields, then applies `inner` to all of them.
 * @example tunnel(bytes(), string(), { decode: (data) => inflateSync(data), encode: (data) => deflateSync(data) });
 */
export function tunnel<O, I, M extends string, T extends string, U extends string, C = Context, S = unknown>(
  outer: Codec<Uint8Array, Uint8Array, M, T, NoInfer<C>>,
  inner: Codec<O, I, string, U, NoInfer<C>, S>,
): Codec<O, I, M, Outward<T> | Outward<U>, C, S>;
export function tunnel<
  O,
  I,
  M extends string,
  T extends string,
  U extends string,
  A,
  B,
  C = Context,
  S = unknown,
>(
  outer: Codec<A, B, M, T, NoInfer<C>>,
  inner: Codec<O, I, string, U, NoInfer<C>, S>,
  mapping: Mapping<NoInfer<A>, NoInfer<B>, Uint8Array, Uint8Array, C>,
): Codec<O, I, M, Outward<T> | Outward<U>, C, S>;
export function tunnel(
  outer: unknown,
  inner: unknown,
  mapping?: Mapping<never, unknown, unknown, never>,
): unknown {
  const unchanged = mapperOf((value) => value);
  const [decode, encode] = mapping ? mappersOf(mapping) : [unchanged, unchanged];
  return codec(tunnelNode(nodeOf(outer), nodeOf(inner), decode, encode));
}
