import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import { FAIL, type Failure } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { ChoiceMemo } from "../combinators/choice-memo.ts";
import { attempting, emitAttempt, emitMayMatch, MISS } from "../engine/attempt.ts";
import { audited, branchRole } from "../engine/audit.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type {
  AnyCodec,
  Codec,
  Input,
  MediumOf,
  Mixed,
  Output,
  Outward,
  TagsOf,
} from "../engine/codec-types.ts";
import type { Cursor, Reader, Writer } from "../engine/cursor.ts";
import { type Env, envWith } from "../engine/env.ts";
import { emitStep } from "../engine/nested.ts";
import { choice, type Node, SEPARATE, unsized } from "../engine/node.ts";

function further(a: Failure, b: Failure | undefined): boolean {
  return !b || a.offset > b.offset || (a.offset === b.offset && a.keys.length > b.keys.length);
}

/** Records the failure of the alternative that got furthest, and gives its index. Those not tried have none. */
function blame(s: Cursor, failures: readonly (Failure | undefined)[]): number {
  let best: Failure | undefined;
  let cut: Failure | undefined;
  for (const failure of failures) {
    if (failure && further(failure, best)) best = failure;
    if (failure?.code === "end-of-input" && failure.region === s.region && further(failure, cut))
      cut = failure;
  }
  // An alternative that ran out of input has got as far as any can.
  s.failure = cut ?? (best as Failure);
  return failures.indexOf(s.failure);
}

function oneOfReader(choices: readonly Node[], env: Env): Reader {
  const attempts = choices.map((each, i) =>
    attempting(readerOf(audited(each, env, branchRole(i)), env), each, env),
  );
  return (s, ctx) => {
    if (--s.steps < 0) return s.exceed("steps");
    let failures: Failure[] | undefined;
    for (const attempt of attempts) {
      const result = attempt(s, ctx, undefined);
      if (result !== MISS) return result;
      failures ??= [];
      failures.push(s.failure);
    }
    blame(s, failures as Failure[]);
    return FAIL;
  };
}

function oneOfWriter(choices: readonly Node[], env: Env, memo: ChoiceMemo | undefined): Writer {
  const attempts = choices.map((each, i) =>
    attempting(writerOf(audited(each, env, branchRole(i)), env), each, env, true),
  );
  return (s, ctx, value) => {
    const [only, { steps }] = [memo?.recall(s, value), s];
    let failures: Failure[] | undefined;
    for (let i = only ?? 0; i <= (only ?? attempts.length - 1); i++) {
      const result = attempts[i](s, ctx, value);
      if (result !== MISS) {
        memo?.keep(s, value, i, steps);
        return result;
      }
      s.steps--;
      failures ??= [];
      failures[i] = s.failure;
    }
    const index = blame(s, failures as Failure[]);
    memo?.keep(s, value, index, steps);
    return FAIL;
  };
}

/**
 * Alternatives whose guard is false would only back off. They are passed over, and run in a second round only if their
 * failure is wanted.
 */
function emitAlternatives(
  g: CodeGenerator,
  choices: readonly Node[],
  env: Env,
  value?: Code,
  memo?: ChoiceMemo,
): Code {
  emitStep(g);
  const guards = choices.map((each) =>
    value ? ((each.emit || undefined)?.mayAccept?.(g, env, value) ?? true) : emitMayMatch(g, each, env),
  );
  const [result, label, second] = [g.value(), g.name("alternatives"), g.name("secondRound")];
  const failures = choices.map(() => g.local("failure"));
  const [only, steps] = memo
    ? [g.local("only", g.js`${memo}.recall(s, ${value})`), g.local("steps", g.js`s.steps`)]
    : [];
  const keep = (index: unknown): Code =>
    memo ? g.js`${memo}.keep(s, ${value}, ${index}, ${steps})` : g.js`${index}`;
  const twice = guards.some((guard) => guard !== true);
  const emitOne = (each: Node, i: number): void =>
    g.if(!twice || g.js`${second} ? ${failures[i]} === undefined : ${guards[i]}`, () =>
      emitAttempt(g, each, env, {
        body: () => g.line`${result} = ${g.child(audited(each, env, branchRole(i)), env, value)};`,
        onMatch: () => (memo ? g.line`${keep(i)}; break ${label};` : g.line`break ${label};`),
        onMiss() {
          if (value) g.line`s.steps--;`;
          g.line`${failures[i]} = s.failure;`;
        },
      }),
    );
  g.enclose(twice ? g.js`${label}: for (let ${second} = false; ; ${second} = true)` : g.js`${label}:`, () => {
    for (const [i, each] of choices.entries())
      g.if(!only || g.js`${only} === undefined || ${only} === ${i}`, () => emitOne(each, i));
    g.failIf(twice ? second : g.js`true`, keep(g.js`${blame}(s, [${g.list(failures)}])`));
  });
  return result;
}

function oneOfNode(choices: readonly Node[]): Node {
  const memos = new Map<Env, ChoiceMemo>();
  const strict = (env: Env): Env => envWith(env, { refusesSpareKeys: true });
  /** Only inside another `oneOf` is a value met again. */
  const memoIn = (env: Env): ChoiceMemo | undefined => {
    if (env.refusesSpareKeys && !memos.has(env) && ChoiceMemo.suits(self))
      memos.set(env, new ChoiceMemo(choices.length));
    return memos.get(env);
  };
  const self: Node = choice(choices, {
    needsValue: choices.every((each) => each.needsValue),
    weight: choices.reduce((total, each) => total + each.weight + 1, 0),
    allowedRewrites: SEPARATE,
    mapChildren: (change) => oneOfNode(choices.map(change)),
    read: (env) => oneOfReader(choices, env),
    write: (env) => oneOfWriter(choices, strict(env), memoIn(env)),
    size(s, ctx, env) {
      const { pos, separatorDue } = s;
      const ends = new Set<number>();
      for (const each of choices) {
        [s.pos, s.separatorDue] = [pos, separatorDue];
        if (each.placesTargets) return unsized(s);
        if (each.size(s, ctx, env) === FAIL) return FAIL;
        ends.add(s.pos);
      }
      return ends.size > 1 ? s.fail("size", "the alternatives differ in size", pos) : undefined;
    },
    emit: CODEGEN && {
      read: (g, env) => emitAlternatives(g, choices, env),
      write: (g, env, value) => emitAlternatives(g, choices, strict(env), value, memoIn(env)),
    },
  });
  return self;
}

/**
 * The first alternative that matches, or that accepts the whole value.
 * @example oneOf([int(), constant("N/A")]).parse("N/A"); // "N/A"
 */
export function oneOf<const X extends readonly AnyCodec<NoInfer<C>>[], C = Context>(
  choices: X,
): Codec<Output<X[number]>, Input<X[number]>, Mixed<MediumOf<X[number]>>, Outward<TagsOf<X[number]>>, C> {
  demand(Array.isArray(choices) && choices.length > 0, "an array of alternatives", choices);
  return codec(oneOfNode(choices.map(nodeOf)));
}
