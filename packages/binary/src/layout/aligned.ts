import type { Codec, Context } from "@cp/core";
import { CHANGE_FIELDS, type Known, LEAF, MERGE, markUsed, PART, withAudit } from "@cp/core/internal";
import {
  CODEGEN,
  type Code,
  type CodeGenerator,
  type Cursor,
  codec,
  type Env,
  FAIL,
  type LengthNode,
  type Node,
  nodeOf,
  type Reader,
  readerOf,
  type Scope,
  wrapper,
  writerOf,
} from "@cp/core/kit";
import { align, emitAlign, type Modulus, modulusOf } from "./align.ts";
import { type Filler, type FillOptions, fillerOf } from "./filler.ts";

function alignedNode(modulus: LengthNode, content: Node, filler: Filler): Node {
  const inner = withAudit(content, PART);
  const around =
    (body: (s: Cursor, ctx: Scope, value: unknown) => unknown, readModulus: Reader): Reader =>
    (s, ctx, value?: unknown) => {
      const start = s.pos;
      const result = body(s, ctx, value);
      markUsed(s, start, s.pos, false);
      return result === FAIL ? FAIL : (align(s, s.pos - start, readModulus(s, ctx), filler) ?? result);
    };
  const sizeOf =
    (part: Node, env: Env): Reader =>
    (s, ctx) =>
      part.size(s, ctx, env);
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env, value?: Code): Code => {
      const [since, start] = [g.clock, g.local("start", g.js`pos`)];
      const result = g.child(inner, env, value);
      g.order.usesSize(since);
      if (value && g.order.lastLedgerHole >= since) g.line`${markUsed}(s, ${start}, pos, false);`;
      emitAlign(g, env, g.js`pos - ${start}`, modulus, filler);
      return result;
    });
  return wrapper(
    inner,
    {
      text: false,
      mayBeOmitted: false,
      fixedWidth: false,
      allowedRewrites: MERGE | CHANGE_FIELDS,
      mapChildren: (change) => alignedNode(modulus, change(content), filler),
      emit: emit && { read: emit, write: emit },
      read: (env) => around(readerOf(inner, env), readerOf(modulus, env)),
      write: (env) => around(writerOf(inner, env), readerOf(modulus, env)),
      size: (s, ctx, env) => around(sizeOf(inner, env), sizeOf(modulus, env))(s, ctx),
    },
    [inner, modulus, LEAF],
  );
}

/**
 * A codec, then filler until its size is a multiple of `modulus`.
 * @example aligned(4, string(uint8)).build("hi"); // 02 68 69 00
 */
export function aligned<O, I, M extends string, T extends string, C = Context, S = unknown>(
  modulus: Modulus<C>,
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
  options: FillOptions = {},
): Codec<O, I, "binary", Known<T>, C, S> {
  return codec(alignedNode(modulusOf(modulus), nodeOf(inner), fillerOf(options)));
}
