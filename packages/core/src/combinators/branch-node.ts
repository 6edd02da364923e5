import { CODEGEN } from "../base/codegen.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { show } from "../base/show.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Reader } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { CHANGE_FIELDS, choice, MERGE, type Node, SEPARATE, wrapper } from "../engine/node.ts";

/** Picks a branch by a key. */
export interface Selector {
  key: Node;
  /** The index of the branch, or -1. */
  pick(key: unknown): number;
  /** The same as an expression. */
  emitPick?: ((g: CodeGenerator, key: Code) => Code) | false;
}

function noCase(s: Cursor, key: unknown): Fail {
  return s.fail("no-case", () => `there is no case for ${show(key)}`, s.pos, { found: key });
}

/** One of `branches`, chosen by a key: the inside of `switchOn`, `when` and the like. */
export function branchNode(selector: Selector, branches: readonly Node[]): Node {
  const { key, pick, emitPick } = selector;
  const run =
    (bind: typeof writerOf) =>
    (env: Env): Reader => {
      const readKey = readerOf(key, env);
      const runs = branches.map((branch) => bind(branch, env));
      return (s, ctx, value?: unknown) => {
        const found = readKey(s, ctx);
        if (found === FAIL) return FAIL;
        const index = pick(found);
        return index < 0 ? noCase(s, found) : runs[index](s, ctx, value);
      };
    };
  const emit = (g: CodeGenerator, env: Env, value?: Code): Code => {
    const found = g.child(key, env, value);
    const result = g.value();
    g.enclose(g.js`switch (${emitPick ? emitPick(g, found) : g.js`${pick}(${found})`})`, () => {
      branches.forEach((branch, index) => {
        g.enclose(g.js`case ${index}:`, () => g.line`${result} = ${g.child(branch, env, value)}; break;`);
      });
      g.line`default: s.pos = pos; ${noCase}(s, ${found}); ${g.fail()}`;
    });
    return result;
  };
  const chosen = choice(branches);
  return wrapper(
    chosen,
    {
      branches: true,
      allowedRewrites: SEPARATE | MERGE | CHANGE_FIELDS,
      mapChildren: (change) => branchNode(selector, branches.map(change)),
      read: run(readerOf),
      write: run(writerOf),
      emit: CODEGEN && { read: emit, write: emit },
      size(s, ctx, env) {
        const found = key.size(s, ctx, env);
        if (found !== FAIL)
          return pick(found) < 0 ? noCase(s, found) : branches[pick(found)].size(s, ctx, env);
        // The key does not matter if every branch has the same size.
        const { pos, separatorDue, failure } = s;
        const ends = branches.map((branch) => {
          [s.pos, s.separatorDue] = [pos, separatorDue];
          return branch.placesTargets || branch.size(s, ctx, env) === FAIL ? Number.NaN : s.pos;
        });
        s.failure = failure;
        return ends.every((end) => end === s.pos) ? undefined : FAIL;
      },
    },
    [key, chosen],
  );
}
