import { CODEGEN } from "../base/codegen.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { own } from "../base/own.ts";
import { show } from "../base/show.ts";
import { audited, branchRole } from "../engine/audit.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Reader } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { CHANGE_FIELDS, choice, MERGE, type Node, SEPARATE, wrapper } from "../engine/node.ts";
import { mergedNames } from "../struct/layout.ts";
import { refuseUnwritten, type Values } from "../struct/row.ts";
import { NOTHING } from "./empty-node.ts";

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

function misledChoice(s: Cursor): Fail {
  return s.abort(
    "stale",
    "this value would be left out, going by a supplied field that is derived from it; supply one that selects it",
  );
}

/** One of `branches`, chosen by a key: the inside of `switchOn`, `when` and the like. */
export function branchNode(selector: Selector, branches: readonly Node[]): Node {
  const { key, pick, emitPick } = selector;
  const chosen = choice(branches);
  const merged = [...new Set(branches.flatMap(mergedNames))];
  const mayDerive = chosen.references.some(({ changesField }) => changesField);
  /** Gives what fails if the branch at `index` has no place for a value that it must not lose. */
  const refuseLoss = (
    env: Env,
    index: number,
  ): ((s: Cursor, value: unknown, guessed: boolean) => Fail | undefined) | undefined => {
    const left = merged.filter((name) => !mergedNames(branches[index]).includes(name));
    const writesNothing = !merged.length && branches[index] === NOTHING;
    if (!(mayDerive && (left.length || writesNothing)) && !(left.length && env.readBack === "all"))
      return undefined;
    return (s, value, guessed) => {
      const lost = writesNothing ? [value] : left.map((name) => own(value as object, name));
      if (
        guessed &&
        mayDerive &&
        lost.some((each) => each !== undefined && (each as string | null)?.length !== 0)
      )
        return misledChoice(s);
      return env.readBack === "all" ? refuseUnwritten(s, value as Values, left) : undefined;
    };
  };
  const run =
    (bind: typeof writerOf) =>
    (env: Env): Reader => {
      const readKey = readerOf(key, env);
      const runs = branches.map((branch, index) => bind(audited(branch, env, branchRole(index)), env));
      const checks = branches.map((_, index) => (bind === writerOf ? refuseLoss(env, index) : undefined));
      return (s, ctx, value?: unknown) => {
        s.guessed = false;
        const found = readKey(s, ctx);
        if (found === FAIL) return FAIL;
        const index = pick(found);
        return index < 0
          ? noCase(s, found)
          : (checks[index]?.(s, value, s.guessed) ?? runs[index](s, ctx, value));
      };
    };
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env, value?: Code): Code => {
      if (value && mayDerive) g.line`s.guessed = false;`;
      const found = g.child(key, env, value);
      const result = g.value();
      g.enclose(g.js`switch (${emitPick ? emitPick(g, found) : g.js`${pick}(${found})`})`, () => {
        branches.forEach((branch, index) => {
          g.enclose(g.js`case ${index}:`, () => {
            const check = value && refuseLoss(env, index);
            if (check)
              g.if(env.readBack === "all" || g.js`s.guessed`, () =>
                g.call(g.js`${check}(s, ${value}, s.guessed)`),
              );
            const taken = audited(branch, env, branchRole(index));
            g.line`${result} = ${g.with({ inBranch: true }, () => g.child(taken, env, value))}; break;`;
          });
        });
        g.line`default: s.pos = pos; ${noCase}(s, ${found}); ${g.fail()}`;
      });
      return result;
    });
  return wrapper(
    chosen,
    {
      branches: true,
      allowedRewrites: SEPARATE | MERGE | CHANGE_FIELDS,
      mapChildren: (change) => branchNode(selector, branches.map(change)),
      read: run(readerOf),
      write: run(writerOf),
      emit: emit && { read: emit, write: emit },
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
