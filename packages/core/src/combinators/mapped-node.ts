import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Reader, Scope, Writer } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { NARROW, type Node, SEPARATE, wrapper } from "../engine/node.ts";
import type { Traits } from "../engine/traits.ts";
import { Pending } from "../struct/pending.ts";
import { emitMapper, type Mapper } from "./mapper.ts";

/** How a wrapper changes values, and nothing else. */
export interface ValueChange {
  /** Not called for an absent value. */
  decode?: Mapper;
  /** Gives the wrapper's writer, from the inner codec's. */
  write(write: Writer, env: Env, inner: Node): Writer;
  emitWrite: ((g: CodeGenerator, env: Env, value: Code, inner: Node) => Code) | false;
  /** The callbacks and names that it runs. */
  operands?: readonly Traits[];
  traits: Partial<Traits>;
}

/** The inside of `adapt`, `enumOf`, `constant`, `withDefault` and `rebuild`. */
export function mappedNode(inner: Node, change: ValueChange): Node {
  const { decode, emitWrite, operands = [], traits } = change;
  const { preset } = inner;
  return wrapper(
    inner,
    {
      countedBy: undefined,
      selfDelimiting: inner.selfDelimiting,
      allowedRewrites: SEPARATE | NARROW,
      mapChildren: (rewrite) => mappedNode(rewrite(inner), change),
      preset:
        preset &&
        ((s, ctx, env) => {
          const value = preset(s, ctx, env);
          return value === FAIL || !decode ? value : decode(s, ctx, value, s.pos);
        }),
      read(env): Reader {
        const read = readerOf(inner, env);
        if (!decode) return read;
        return (s, ctx) => {
          const { pos } = s;
          const value = read(s, ctx);
          return value === FAIL || value === undefined ? value : decode(s, ctx, value, pos, env);
        };
      },
      write: (env) => change.write(writerOf(inner, env), env, inner),
      size: (s, ctx, env) => (inner.size(s, ctx, env) === FAIL ? FAIL : undefined),
      emit: CODEGEN &&
        emitWrite && {
          read(g, env) {
            if (!decode) return g.child(inner, env);
            const start = g.local("start", g.js`pos`);
            const value = g.value(g.child(inner, env));
            g.if(
              g.js`${value} !== undefined`,
              () => g.line`${value} = ${emitMapper(g, decode, value, start)};`,
            );
            return value;
          },
          write: (g, env, value) => emitWrite(g, env, value, inner),
        },
      ...traits,
    },
    [inner, ...operands],
  );
}

/** What a mapping wrapper gives for a `value` that its inner codec has `written`: what parsing would, where that differs. */
function mappedResult(
  inner: Node,
  decode: Mapper,
  env: Env,
): (s: Cursor, ctx: Scope, value: unknown, written: unknown, pos: number) => unknown {
  return (s, ctx, value, written, pos) => {
    if (written === FAIL || written === undefined) return written;
    if (!(written instanceof Pending))
      return value === undefined || inner.choosesOwnValue ? decode(s, ctx, written, pos, env) : value;
    const { view } = written;
    written.view = (known) => {
      const decoded = decode(s, ctx, view ? view(known) : known, pos);
      if (decoded === FAIL) throw s.failure;
      return decoded;
    };
    return written;
  };
}

/** The writer of a wrapper that maps values each way. */
export function mappingWriter(write: Writer, inner: Node, decode: Mapper, encode: Mapper, env: Env): Writer {
  const resultOf = mappedResult(inner, decode, env);
  return (s, ctx, value) => {
    const { pos } = s;
    if (value === undefined && inner.needsValue) return s.refuse("a value", value);
    const raw = value === undefined ? undefined : encode(s, ctx, value, pos, env);
    return raw === FAIL ? FAIL : resultOf(s, ctx, value, write(s, ctx, raw), pos);
  };
}

/** `mappingWriter` in generated code. */
export function emitMapping(
  g: CodeGenerator,
  env: Env,
  value: Code,
  inner: Node,
  decode: Mapper,
  encode: Mapper,
): Code {
  const [start, raw] = [g.local("start", g.js`pos`), g.local("raw")];
  if (inner.needsValue) g.failIf(g.js`${value} === undefined`, g.js`s.refuse("a value", undefined)`);
  g.if(
    inner.needsValue || g.js`${value} !== undefined`,
    () => g.line`${raw} = ${emitMapper(g, encode, value, start)};`,
  );
  const written = g.child(inner, env, raw);
  if (inner.needsValue && !inner.choosesOwnValue && !inner.mayBePending && !inner.mayBeAbsent) return value;
  const result = g.value(value);
  const unusual =
    inner.choosesOwnValue ||
    g.js`${value} === undefined || ${written} === undefined || ${written} instanceof ${Pending}`;
  g.if(unusual, () => {
    if (decode.traits.usesPosition) g.order.usesBytes();
    const scope = decode.traits.usesContext ? g.scope() : undefined;
    g.line`${result} = ${g.call(g.js`${mappedResult(inner, decode, env)}(s, ${scope}, ${value}, ${written}, ${start})`)};`;
  });
  return result;
}
