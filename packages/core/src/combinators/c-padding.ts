import { CODEGEN } from "../base/codegen.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Reader, Writer } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { CHANGE_FIELDS, MERGE, type Node, node, wrapper } from "../engine/node.ts";
import { LEAF } from "../engine/trait-rules.ts";

/** How many bytes lead from `offset` to a multiple of `alignment`, which is a power of two. */
export function gapAt(offset: number, alignment: number): number {
  return -offset & (alignment - 1);
}

/** Skips `size` bytes, or writes zeros. */
function skip(s: Cursor, size: number): Fail | undefined {
  if (s.mode === "build") return s.pad(size) ? undefined : FAIL;
  if (s.mode === "parse" && s.pos + size > s.end) return s.short(size);
  s.pos += size;
  return undefined;
}

/** `skip` in generated code, of a size that is known or is in a variable. */
function emitSkip(g: CodeGenerator, size: number | Code): Code {
  if (g.building) {
    g.reserve(size);
    if (typeof size === "number") for (let i = 0; i < size; i++) g.line`bytes[pos++] = 0;`;
    else g.line`for (let i = ${size}; i > 0; i--) bytes[pos++] = 0;`;
  } else {
    if (!g.hasRoom) g.failIf(g.js`pos + ${size} > s.end`, g.js`s.short(${size})`);
    g.line`pos += ${size};`;
  }
  return g.js`undefined`;
}

/** Padding whose size is known once the `Env` is. `fixed` is that size, if it is always the same. */
export function paddingNode(sizeIn: (env: Env) => number, fixed: number | undefined): Node {
  const run = (env: Env): Reader => {
    const size = sizeIn(env);
    return (s) => skip(s, size);
  };
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env): Code => (sizeIn(env) ? emitSkip(g, sizeIn(env)) : g.js`undefined`));
  return node([], {
    text: false,
    min: fixed ?? 0,
    fixedWidth: fixed !== undefined,
    mayBeAbsent: true,
    needsValue: false,
    weight: 0.25,
    read: run,
    write: run,
    size: (s, _, env) => skip(s, sizeIn(env)),
    emit: emit && { read: emit, write: emit },
  });
}

/** `inner`, whose size depends on its value, then padding until that size is a multiple of an alignment. */
export function roundedUp(inner: Node, alignmentIn: Node["alignment"]): Node {
  const around =
    (body: Writer, alignment: number): Reader =>
    (s, ctx, value?: unknown) => {
      const start = s.pos;
      const result = body(s, ctx, value);
      s.ledger?.markBytesUsed(start, s.pos, false);
      return result === FAIL ? FAIL : (skip(s, gapAt(s.pos - start, alignment)) ?? result);
    };
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env, value?: Code): Code => {
      const [since, start] = [g.clock, g.local("start", g.js`pos`)];
      const result = g.child(inner, env, value);
      g.order.usesSize(since);
      if (value && g.order.lastLedgerHole >= since) g.line`s.ledger?.markBytesUsed(${start}, pos, false);`;
      emitSkip(g, g.local("gap", g.js`(${start} - pos) & ${alignmentIn(env) - 1}`));
      return result;
    });
  return wrapper(
    inner,
    {
      text: false,
      allowedRewrites: MERGE | CHANGE_FIELDS,
      mapChildren: (change) => roundedUp(change(inner), alignmentIn),
      read: (env) => around(readerOf(inner, env), alignmentIn(env)),
      write: (env) => around(writerOf(inner, env), alignmentIn(env)),
      size: (s, ctx, env) => around(() => inner.size(s, ctx, env), alignmentIn(env))(s, ctx),
      emit: emit && { read: emit, write: emit },
    },
    [inner, LEAF],
  );
}
