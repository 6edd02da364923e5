import { type Codec, type Context, SchemaError } from "@cp/core";
import {
  type BitStream,
  CHANGE_FIELDS,
  copyNode,
  countingBytes,
  type Known,
  LEAF,
  MERGE,
  markUsed,
  PART,
  withAudit,
} from "@cp/core/internal";
import {
  CODEGEN,
  type Code,
  type CodeGenerator,
  type Cursor,
  codec,
  demand,
  type Env,
  envWith,
  FAIL,
  type Node,
  nodeOf,
  optionsOf,
  type Reader,
  readerOf,
  type Writer,
  wrapper,
  writerOf,
} from "@cp/core/kit";
import { emitWriteBits } from "./bit-emit.ts";
import { writeBits } from "./bit-io.ts";
import { byteView } from "./byte-view.ts";
import { LSB_FIRST, MSB_FIRST } from "./streams.ts";

/** Options of `bitwise`. */
export interface BitwiseOptions {
  /** The end of each byte, and of each number, that comes first. Default `"msb"`. */
  first?: "msb" | "lsb";
}

/** Runs a reader or writer with the cursor counting in bits, and goes on to the next byte boundary. */
function inStream(stream: BitStream, run: Writer): Reader {
  return (s, ctx, value?: unknown) => {
    const { end } = s;
    [s.bits, s.pos, s.end, s.bitOrigin] = [stream, s.pos * 8, end * 8, s.pos * 8];
    return leave(s, run(s, ctx, value), end);
  };
}

/** A `stopIf` travels as a failure, and the output goes on after it. */
function leave(s: Cursor, result: unknown, end: number): unknown {
  const spare = (8 - (s.pos % 8)) % 8;
  const padded =
    s.mode !== "build" ||
    !spare ||
    (result === FAIL && s.failure.code !== "stop") ||
    writeBits(s, spare, 0, !!s.bits?.lsb);
  [s.bits, s.pos, s.end] = [undefined, Math.ceil(s.pos / 8), end];
  return padded ? result : FAIL;
}

/** One in another stream, of the other order. */
function atBoundary(self: Node, outer: BitStream): Node {
  const view = byteView(self, outer);
  const checked =
    (bind: typeof writerOf) =>
    (env: Env): Reader => {
      const run = bind(view, env);
      return (s, ctx, value?: unknown) =>
        s.pos % 8
          ? s.abort(
              "schema",
              "a bitwise with another first must start at a byte boundary",
              s.pos,
              undefined,
              SchemaError,
            )
          : run(s, ctx, value);
    };
  return copyNode(view, { read: checked(readerOf), write: checked(writerOf) });
}

/** One in a stream of the same order, where it changes nothing. */
function unchanged(inner: Node): Node {
  return wrapper(inner, {
    read: (env) => readerOf(inner, env),
    write: (env) => writerOf(inner, env),
    emit: CODEGEN && {
      read: (g, env) => g.child(inner, env),
      write: (g, env, value) => g.child(inner, env, value),
    },
  });
}

function bitwiseNode(inner: Node, stream: BitStream): Node {
  const inside = (env: Env): Env => envWith(env, { bits: stream, little: stream.lsb, regionSize: undefined });
  const part = withAudit(inner, PART);
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env, value?: Code): Code => {
      const [end, result] = [g.local("outerEnd", g.js`s.end`), g.value()];
      g.line`s.bits = ${stream}; s.bitOrigin = pos *= 8; s.end = ${end} * 8;`;
      g.catching(
        () =>
          g.with({ bits: stream, hasRoom: false }, () => {
            const since = g.clock;
            g.line`${result} = ${g.child(part, inside(env), value)};`;
            if (!value) return;
            g.order.usesSize(since);
            g.line`${markUsed}(s, s.bitOrigin, pos, false);`;
            g.if(g.js`pos % 8 !== 0`, () =>
              emitWriteBits(g, inside(env), g.js`0`, g.local("spare", g.js`8 - pos % 8`), stream.lsb),
            );
          }),
        () => g.line`${leave}(s, ${FAIL}, ${end}); ${g.fail()}`,
      );
      g.line`s.bits = undefined; pos = Math.ceil(pos / 8); s.end = ${end};`;
      return result;
    });
  const self: Node = wrapper(inner, {
    text: false,
    min: Math.ceil(inner.min / 8),
    fixedWidth: false,
    sharedBytes: 0,
    mayBeOmitted: false,
    isLineEnd: false,
    leadingTexts: LEAF.leadingTexts,
    leadingBytes: LEAF.leadingBytes,
    firstBytes: LEAF.firstBytes,
    allowedRewrites: MERGE | CHANGE_FIELDS,
    mapChildren: (change) => bitwiseNode(change(inner), stream),
    inBits: (outer) =>
      outer === stream ? unchanged(inner) : atBoundary(copyNode(self, { inBits: undefined }), outer),
    read: (env) => inStream(stream, readerOf(part, inside(env))),
    write(env) {
      const write = writerOf(part, inside(env));
      return inStream(stream, (s, ctx, value) => {
        const written = write(s, ctx, value);
        markUsed(s, s.bitOrigin, s.pos, false);
        return written;
      });
    },
    size: (s, ctx, env) => inStream(stream, () => inner.size(s, ctx, inside(env)))(s, ctx),
    emit: emit && { read: emit, write: emit },
  });
  return countingBytes(self);
}

/**
 * A codec that is read from a stream of bits, which then goes on to the next byte boundary.
 * @example bitwise(struct({ width: uint(5), count: uint(11), values: array(int("width"), "count") }));
 */
export function bitwise<O, I, M extends string, T extends string, C = Context, S = unknown>(
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
  options: BitwiseOptions = {},
): Codec<O, I, "binary", Known<T>, C, S> {
  const { first = "msb" } = optionsOf(options, "first");
  demand(first === "msb" || first === "lsb", '"msb" or "lsb" as first', first);
  if (nodeOf(inner).placesTargets)
    throw new SchemaError("what jumps, such as at, cannot be used inside bitwise");
  return codec(bitwiseNode(nodeOf(inner), first === "lsb" ? LSB_FIRST : MSB_FIRST));
}
