import { CODEGEN } from "../base/codegen.ts";
import { demand, optionsOf } from "../base/demand.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import {
  anyReferences,
  asRunner,
  dynamicNode,
  type MediumFor,
  type MediumOptions,
  separating,
} from "../combinators/dynamic-node.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { codec, runnerOf } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";
import type { Cursor, Reader, Writer } from "../engine/cursor.ts";
import { MOST_LAZIES } from "../engine/dependencies.ts";
import type { Env } from "../engine/env.ts";
import { emitNested, nested } from "../engine/nested.ts";
import type { Node } from "../engine/node.ts";
import type { Runner } from "../engine/runner.ts";
import type { FieldReference } from "../engine/traits.ts";
import { callUser } from "../engine/user-state.ts";
import type { StructReference } from "../struct/layout.ts";
import { referenceTo } from "../struct/scoping.ts";

/** A codec that is defined when it is first asked for. */
class Definer {
  #defined: unknown;

  constructor(readonly define: () => unknown) {}

  readonly get = (): unknown => {
    this.#defined ??= this.define();
    return this.#defined;
  };

  /** For looking ahead. What goes wrong here is reported when the codec runs, with a path. */
  tryGet(): Runner | undefined {
    try {
      return runnerOf(this.get());
    } catch {
      return undefined;
    }
  }

  readonly resolve = (): Node | undefined => this.tryGet()?.node;

  runner(s: Cursor): Runner | Fail {
    return asRunner(s, this.#defined ?? callUser(s, this.get));
  }
}

/** The lazy codecs that a search has been through, while one is under way. */
let visited: Set<Definer> | undefined;

/** What `find` finds in a lazy codec, before it runs; `undefined` if that cannot be told. */
function search<T>(definer: Definer, find: (defined: Runner) => readonly T[]): readonly T[] | undefined {
  const outer = visited;
  visited ??= new Set();
  try {
    if (visited.has(definer)) return [];
    const defined = visited.add(definer).size <= MOST_LAZIES && definer.tryGet();
    return defined ? find(defined) : undefined;
  } finally {
    visited = outer;
  }
}

/** Whether a lazy codec may be met again inside itself. */
function mayRecur({ resolve }: Definer): boolean {
  const found = new Set<FieldReference["resolve"]>([resolve]);
  for (const each of found) {
    const target = found.size <= MOST_LAZIES && each?.();
    if (!target || target.references.some((reference) => reference.resolve === resolve)) return true;
    for (const reference of target.references) if (reference.resolve) found.add(reference.resolve);
  }
  return false;
}

function lazyNode(definer: Definer, text: boolean, separator?: Node): Node {
  const partOf = separating(separator);
  const partAt = (s: Cursor): Node | Fail => {
    const defined = definer.runner(s);
    return defined === FAIL ? FAIL : partOf(defined);
  };
  // It binds when it first runs, as the function that it would bind to may be the one being made.
  const run =
    (bind: typeof writerOf) =>
    (env: Env): Reader => {
      let bound: Writer | undefined;
      return (s, ctx, value?: unknown) => {
        if (!bound) {
          const part = partAt(s);
          if (part === FAIL) return FAIL;
          bound = bind(part, env);
        }
        return nested(s, ctx, bound, value);
      };
    };
  const emit = (g: CodeGenerator, env: Env, value?: Code): Code =>
    mayRecur(definer)
      ? g.callNode(self, run(g.bind)(env), value)
      : emitNested(g, () => g.child(partOf(definer.tryGet() as Runner), env, value));
  const guess: StructReference["guess"] = (parts) =>
    search(definer, ({ node }) =>
      node.references.flatMap((each: StructReference) => each.guess?.(parts) ?? each),
    ) ?? anyReferences(parts, false);
  const self = dynamicNode(partAt, {
    text,
    references: [
      referenceTo("$guess", { guess, resolve: definer.resolve, changesField: true, tentative: true }),
    ],
    withSeparator: (gap) => lazyNode(definer, text, gap),
    alignment: (env) => search(definer, ({ node }) => [node.alignment(env)])?.[0] ?? 1,
    leadingTexts: () => search(definer, (defined) => partOf(defined).leadingTexts()) ?? [],
    read: run(readerOf),
    write: run(writerOf),
    emit: CODEGEN && { read: emit, write: emit },
  });
  return self;
}

/**
 * A codec that is defined later, for recursion.
 * @example const Tree: Codec<Tree> = struct({ children: array(lazy(() => Tree), uint8) });
 */
export function lazy<O, I, Text extends boolean = false>(
  define: () => Codec<O, I>,
  options: MediumOptions<Text> = {},
): Codec<O, I, MediumFor<Text>, never> {
  const { text } = optionsOf(options, "text");
  demand(typeof define === "function", "a function that gives a codec", define);
  return codec(lazyNode(new Definer(define), !!text));
}
