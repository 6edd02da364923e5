import { fixedSize } from "../backpatch/fixed-size.ts";
import { holeAt } from "../backpatch/hole.ts";
import type { Ledger } from "../backpatch/ledger.ts";
import { standIn } from "../backpatch/stand-in.ts";
import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Span } from "../engine/codec-types.ts";
import type { Reader, Writer } from "../engine/cursor.ts";
import { type Env, envWith, unaudited } from "../engine/env.ts";
import { type Node, wrapper } from "../engine/node.ts";
import { padUnits, placeOf, sharedIn } from "../engine/units.ts";
import type { StructReference } from "../struct/layout.ts";
import { structAround } from "../struct/locals.ts";
import { UP } from "../struct/scope.ts";
import { referenceTo, SCOPING } from "../struct/scoping.ts";
import { emitInlineSpanRead, emitInlineSpanWrite, type SpanSpec } from "./inline-span.ts";
import { checkSpan, type Measure, placeReference, spanNames } from "./span.ts";
import { SpanUse } from "./span-use.ts";
import { targetReference } from "./target-span.ts";
import { SpanToVerify, SpanToWrite } from "./waiting-span.ts";

/** Where pointers are not followed, the length of a target cannot be verified. */
function lenient(measure: Measure): Measure {
  return {
    ...measure,
    judge: (s, ctx, expected, ...rest) => expected && measure.judge(s, ctx, expected, ...rest),
  };
}

function spanReader({ inner, names, measure: given }: SpanSpec, env: Env): Reader {
  const measure = env.probing && !given.content ? lenient(given) : given;
  const read = readerOf(inner, env);
  if (measure.unverified) return read;
  return (s, ctx) => {
    const { pos } = s;
    const found = read(s, ctx);
    if (found === FAIL || found === undefined) return found;
    const span = new SpanUse(s, ctx, names, measure, placeOf(s, pos));
    const known = span.locate(s);
    if (known === FAIL || (known && span.verify(s, found) === FAIL)) return FAIL;
    if (!known) new SpanToVerify(s, span, found);
    return found;
  };
}

function spanWriter({ inner, names, measure }: SpanSpec, env: Env): Writer {
  const { content } = measure;
  const write = writerOf(inner, envWith(env, { writesLength: !content }));
  const width = fixedSize(inner, env);
  return (s, ctx, supplied) => {
    const span = new SpanUse(s, ctx, names, measure, placeOf(s));
    const known = span.locate(s);
    if (known === FAIL) return FAIL;
    const { start, end } = span;
    const ledger = s.ledger as Ledger | undefined;
    const holes = known ? ledger?.holesIn(start, end, content) : undefined;
    if (!known || (content && holes?.some((hole) => !hole.exact) && span.owner[UP])) {
      const hole = holeAt(s, width, inner.sharedBytes);
      return hole.open(s) ? new SpanToWrite(s, span, hole, write, supplied).pending : FAIL;
    }
    const doubt = ledger?.markBytesUsed(start, end, content);
    // Another pass may have to wait here, and tickets must be drawn alike in all.
    if (ledger && (ledger.fixedHoles.last || ledger.variableHoles.last)) ledger.tickets++;
    const value = span.measured(s);
    // A length that is only a guess might not even fit the field.
    if (doubt && !content) return padUnits(s, sharedIn(inner, env) ? 0 : (width ?? 1)) ? value : FAIL;
    return value === FAIL ? FAIL : write(s, ctx, value);
  };
}

/** A hole in the ledger slows its neighbours, so a field that may never be reached leaves that to a cautious build. */
function emitRestart(g: CodeGenerator, env: Env): Code | undefined {
  if (env.cautious || (structAround(g)?.began.block ?? g.block) === g.block) return undefined;
  g.failIf(g.js`true`, g.js`s.restartCautiously()`);
  return g.js`undefined`;
}

/** Calls the reader or writer that finds the span through the scopes. */
function emitThroughScopes(g: CodeGenerator, spec: SpanSpec, run: Writer, value?: Code): Code {
  g.sharePlaces();
  // What it covers may start anywhere, but not after the ends that this function knows of.
  const first = spec.names && structAround(g)?.ownerOf(spec.names[0])?.places.get(spec.names[0]);
  const since = first
    ? (first.opened?.clock ?? g.clock)
    : spec.names
      ? undefined
      : structAround(g)?.began.clock;
  if (spec.measure.content) g.order.usesBytes(since);
  g.order.leavesHole(g.clock);
  return g.callInPlace(g.js`${run}(s, ${g.scope()}, ${value})`);
}

/**
 * A field whose value follows from a span of its neighbours, which may lie before it, after it or around it.
 * Without `over`, the span runs from the start of the struct up to the field.
 */
export function spanField(inner: Node, over: Span | undefined, measure: Measure): Node {
  const names = over === undefined ? undefined : spanNames(over);
  const references = names?.map(
    (name): StructReference => ({
      ...placeReference(name, !measure.content),
      verify: (fields) => checkSpan(names, fields),
    }),
  ) ?? [referenceTo("$", { changesField: true })];
  if (names && names[0] === names[1]) references.push(targetReference(names[0], measure.content));
  const parts = [inner, ...(measure.operands ?? [])];
  const self = wrapper(inner, {
    references: [...inner.references, ...references],
    usesContext: measure.usesContext || parts.some((part) => part.usesContext) ? SCOPING : undefined,
    usesPosition: parts.some((part) => part.usesPosition),
    defersWork: SCOPING,
    fixedWidth: false,
    mayChangeValue: true,
    choosesOwnValue: true,
    needsValue: false,
    mayBePending: true,
    standIn,
    read: (env) => spanReader(spec, unaudited(env)),
    write: (env) => spanWriter(spec, unaudited(env)),
    emit: CODEGEN && {
      read(g, outer) {
        const env = unaudited(outer);
        return measure.unverified
          ? g.child(inner, env)
          : (emitInlineSpanRead(g, env, spec) ?? emitThroughScopes(g, spec, spanReader(spec, env)));
      },
      write(g, outer, value) {
        const env = unaudited(outer);
        return (
          emitInlineSpanWrite(g, env, spec, value) ??
          emitRestart(g, env) ??
          emitThroughScopes(g, spec, spanWriter(spec, env), value)
        );
      },
    },
  });
  const spec: SpanSpec = { self, inner, names, measure };
  return self;
}
