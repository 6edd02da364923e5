import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import type { CodecError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { show } from "../base/show.ts";
import { toError } from "../base/to-error.ts";
import { pathOf } from "../base/trail.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";
import { type Cursor, RESTART, type Reader, type Writer } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { CHANGE_FIELDS, MERGE, NARROW, type Node, SEPARATE, wrapper } from "../engine/node.ts";
import { frameOffsetOf } from "../engine/region.ts";
import { LEAF } from "../engine/trait-rules.ts";
import { placeOf } from "../engine/units.ts";
import { callUser } from "../engine/user-state.ts";
import { fieldsSoFar } from "../struct/fields-so-far.ts";
import { SCOPING } from "../struct/scoping.ts";
import { separate, separatorSize } from "../struct/separator.ts";

/** Told of a failure, with the enclosing struct's fields so far and the offset at which the codec started. */
export type DebugHook = (error: CodecError, context: Record<string, Context>, position: number) => void;

function printAndPause(error: CodecError, context: object, position: number): void {
  console.error(
    "%s",
    `${error.name}: ${error.message}\n  started at byte ${position}, with ${show(context)}`,
  );
  // biome-ignore lint/suspicious/noDebugger: pausing here is what `debug` is for
  debugger;
}

/** The failure as an error, before the enclosing fields have added their names to it. */
function errorSoFar(s: Cursor): CodecError {
  const { failure } = s;
  const parsing = s.mode === "parse";
  const path = failure.path ?? [...pathOf(s.trail), ...[...failure.keys].reverse()];
  // The buffer behind a string is longer than the string.
  const bytes = parsing && failure.bytes === s.bytes ? s.bytes.subarray(0, s.inputEnd) : failure.bytes;
  return toError({ ...failure, path, bytes }, parsing && s.stringEncoding, frameOffsetOf(s));
}

/** `separator` is the struct's, where `inner` reads that itself. */
function debugNode(inner: Node, hook: DebugHook, separator?: Node): Node {
  /** Passes on the failure of the codec that started at the position `start`. */
  const report: Writer = (s, ctx, start) => {
    // None of these is an error: a stream that waits, a `stopIf`, a build that is about to be tried again.
    const { awaitsInput, code, problem } = s.failure;
    if (awaitsInput || code === "stop" || problem === RESTART || s.ledger?.needsAnotherPass) return FAIL;
    const position = (start as number) + (s.progress?.offset ?? 0);
    callUser(s, () => hook(errorSoFar(s), fieldsSoFar(ctx), position), ctx);
    return FAIL;
  };
  const run =
    (bind: typeof writerOf) =>
    (env: Env): Reader => {
      const [body, gap] = [bind(inner, env), separatorSize(separator, env)];
      return (s, ctx, value?: unknown) => {
        const start = Math.floor(placeOf(s, s.pos + (s.separatorDue ? gap : 0))) - s.origin;
        const result = body(s, ctx, value);
        return result === FAIL ? report(s, ctx, start) : result;
      };
    };
  const emit = (g: CodeGenerator, env: Env, value?: Code): Code => {
    const start = g.local(
      "start",
      g.js`Math.floor(${g.place(g.js`(pos + (s.separatorDue ? ${separatorSize(separator, env)} : 0))`)}) - s.origin`,
    );
    const result = g.value();
    g.catching(
      () => g.line`${result} = ${g.child(inner, env, value)};`,
      () => {
        g.line`pos = s.pos;`;
        g.callInPlace(g.js`${report}(s, ${g.scope()}, ${start})`);
      },
    );
    return result;
  };
  return wrapper(inner, {
    usesContext: SCOPING,
    defersWork: SCOPING,
    fixedWidth: false,
    number: inner.number,
    // The hook is to hear of every failure, even a foregone one.
    firstBytes: LEAF.firstBytes,
    allowedRewrites: SEPARATE | MERGE | CHANGE_FIELDS | NARROW,
    mapChildren: (change) => debugNode(change(inner), hook, separator),
    withSeparator:
      inner.withSeparator || inner.mayBeOmitted
        ? (gap) => debugNode(separate(inner, gap), hook, gap)
        : undefined,
    read: run(readerOf),
    write: run(writerOf),
    emit: CODEGEN && { read: emit, write: emit },
  });
}

/**
 * The same codec, which calls `hook` when it fails to parse or build. By default that prints the error,
 * context and position, and pauses an attached debugger.
 * @example struct({ length: uint8, body: debug(sized("length", Body)) });
 */
export function debug<O, I, M extends string, T extends string, C = Context, S = unknown>(
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
  hook: DebugHook = printAndPause,
): Codec<O, I, M, T, C, S> {
  demand(typeof hook === "function", "a function as the hook", hook);
  return codec(debugNode(nodeOf(inner), hook));
}
