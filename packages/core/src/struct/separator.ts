import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Reader } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { CHANGE_FIELDS, type Node, rewriteChildren, SEPARATE, wrapper } from "../engine/node.ts";
import { LEAF } from "../engine/trait-rules.ts";

/** `inner` after `separator`, unless it is the first part present. */
export function preceded(inner: Node, separator: Node): Node {
  const run =
    (bind: typeof writerOf) =>
    (env: Env): Reader => {
      const before = bind(separator, env);
      const body = bind(inner, env);
      return (s, ctx, value?: unknown) => {
        if (s.separatorDue && before(s, ctx, undefined) === FAIL) return FAIL;
        const result = body(s, ctx, value);
        s.separatorDue = true;
        return result;
      };
    };
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env, value?: Code): Code => {
      g.if(g.js`s.separatorDue`, () => g.child(separator, env, value && g.js`undefined`));
      const result = g.child(inner, env, value);
      g.line`s.separatorDue = true;`;
      return result;
    });
  // What it starts with is not known beforehand, and text before it ends at the separator anyway.
  const gap = { ...LEAF, text: inner.text };
  return wrapper(
    inner,
    {
      allowedRewrites: CHANGE_FIELDS,
      mapChildren: (change) => preceded(change(inner), separator),
      read: run(readerOf),
      write: run(writerOf),
      emit: emit && { read: emit, write: emit },
      size(s, ctx, env) {
        if (s.separatorDue) separator.size(s, ctx, env);
        const result = inner.size(s, ctx, env);
        s.separatorDue = true;
        return result;
      },
    },
    [gap, inner],
  );
}

/** Puts the separator inside whatever decides that a part is present, so that an absent part takes none. */
export function separate(part: Node, separator: Node): Node {
  if (part.withSeparator) return part.withSeparator(separator);
  if (!part.mayBeOmitted) return preceded(part, separator);
  return rewriteChildren(part, SEPARATE, (child) => separate(child, separator)) ?? part;
}

export function separatorSize(separator: Node | undefined, env: Env): number {
  return (separator?.leadingBytes(env)?.length ?? 0) * (env.bits ? 8 : 1);
}
