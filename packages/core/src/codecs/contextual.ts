import { CODEGEN } from "../base/codegen.ts";
import { demand, optionsOf } from "../base/demand.ts";
import { SchemaError } from "../base/errors.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Callback, Context } from "../base/public-types.ts";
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
import { codec } from "../engine/codec.ts";
import type { AnyCodec, Codec, Input, Output } from "../engine/codec-types.ts";
import type { Cursor, Reader, Scope, Writer } from "../engine/cursor.ts";
import { dependenciesOf, needsScope } from "../engine/dependencies.ts";
import { type Env, envWith } from "../engine/env.ts";
import { emitNested, nested } from "../engine/nested.ts";
import type { Node } from "../engine/node.ts";
import type { Runner } from "../engine/runner.ts";
import { callUser } from "../engine/user-state.ts";
import { called } from "../struct/operand.ts";
import { referenceTo, SCOPING } from "../struct/scoping.ts";

/** A place where a codec is chosen remembers this many that keep coming up. */
const REMEMBERED = 8;

function wantsOnlyValues(part: Node): boolean {
  const { defersWork, usesPosition, references } = dependenciesOf(part);
  return !defersWork && !usesPosition && !references.some(({ changesField }) => changesField);
}

/** The functions of the codecs that one `contextual` is given, in one `Env` and direction. */
class Chooser {
  readonly #plain: Env;
  readonly #codecs: unknown[] = [];
  readonly #runs: Writer[] = [];

  constructor(
    readonly bind: typeof writerOf,
    /** The structs around have assumed that the codec will want no more of them than values. */
    readonly hopeful: boolean,
    readonly env: Env,
    readonly partOf: (chosen: Runner) => Node,
  ) {
    this.#plain = envWith(env, { compiled: false });
  }

  /** The function of a codec that has come up before and depends on nothing around it. */
  independent(chosen: unknown): Writer | undefined {
    const codecs = this.#codecs;
    for (let i = 0; i < codecs.length; i++) if (codecs[i] === chosen) return this.#runs[i];
    return undefined;
  }

  /** Runs what the callback gave. */
  run(s: Cursor, ctx: Scope, given: unknown, value: unknown): unknown {
    const chosen = asRunner(s, given);
    if (chosen === FAIL) return FAIL;
    // A codec that a callback has just made is not worth compiling until it has come up a few times.
    const busy = this.env.compiled && chosen.warm(1).compiled;
    const part = this.partOf(chosen);
    if (part.references.some(({ hooksField }) => hooksField))
      return s.abort(
        "schema",
        "offsetOf cannot name a field outside the codec that contextual gives",
        s.pos,
        undefined,
        SchemaError,
      );
    if (this.hopeful && !wantsOnlyValues(part)) return s.restartCautiously();
    const run = this.bind(part, busy ? this.env : this.#plain);
    if (busy && this.#codecs.length < REMEMBERED && !needsScope(part) && !part.defersWork) {
      this.#codecs.push(chosen);
      this.#runs.push(run);
    }
    return nested(s, ctx, run, value);
  }
}

function contextualNode(choose: Callback<unknown>, text: boolean, separator?: Node): Node {
  const [source, partOf] = [called(choose), separating(separator)];
  const run =
    (bind: typeof writerOf) =>
    (env: Env): Reader => {
      const chooser = new Chooser(bind, bind === writerOf && !env.cautious, env, partOf);
      return (s, ctx, value?: unknown) => chooser.run(s, ctx, callUser(s, choose, ctx, env), value);
    };
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env, value?: Code): Code => {
      const chooser = new Chooser(g.bind, g.building && !env.cautious, env, partOf);
      const [chosen, result] = [g.child(source, env, value), g.value()];
      const quick = g.local("run", g.js`${chooser}.independent(${chosen})`);
      const general: Writer = (s, ctx, pair) => chooser.run(s, ctx, ...(pair as [unknown, unknown]));
      const emitGeneral = (): Code =>
        chooser.hopeful
          ? g.callInPlace(g.js`${chooser}.run(s, ${g.scope()}, ${chosen}, ${value})`, false)
          : g.callNode(self, general, g.js`[${chosen}, ${value}]`);
      g.if(
        g.js`${quick} !== undefined`,
        () =>
          g.line`${result} = ${emitNested(g, () => g.callInPlace(g.js`${quick}(s, ctx, ${value})`, false))};`,
        () => g.line`${result} = ${emitGeneral()};`,
      );
      return result;
    });
  const partAt = (s: Cursor, ctx: Scope): Node | Fail => {
    const chosen = asRunner(s, callUser(s, choose, ctx));
    return chosen === FAIL ? FAIL : partOf(chosen);
  };
  const self = dynamicNode(partAt, {
    text,
    references: [
      referenceTo("$guess", {
        guess: (parts) => anyReferences(parts, true),
        changesField: true,
        tentative: true,
      }),
    ],
    usesContext: SCOPING,
    defersWork: SCOPING,
    usesPosition: true,
    earlyExit: true,
    weight: 2,
    withSeparator: (gap) => contextualNode(choose, text, gap),
    read: run(readerOf),
    write: run(writerOf),
    emit: emit && { read: emit, write: emit },
  });
  return self;
}

/**
 * The codec that a callback chooses, each time.
 * @example contextual((ctx) => uint(ctx.bitDepth));
 */
export function contextual<X extends AnyCodec, Text extends boolean = false, C = Context>(
  choose: Callback<X, C>,
  options: MediumOptions<Text> = {},
): Codec<Output<X>, Input<X>, MediumFor<Text>, never, C> {
  const { text } = optionsOf(options, "text");
  demand(typeof choose === "function", "a callback", choose);
  return codec(contextualNode(choose, !!text));
}
