// Span fields in generated code, where the ends of the span are variables of the same function.

import { fixedSize } from "../backpatch/fixed-size.ts";
import { InlineHole, isSelfContained, turnOf } from "../backpatch/inline-hole.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { type Env, envWith, PLAIN } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { type PlaceLocals, type StructLocals, structAround } from "../struct/locals.ts";
import { CHECKSUMS } from "../struct/tasks.ts";
import { type Measure, reversedSpan, type SpanNames } from "./span.ts";

/** A span field, as its node has it. */
export interface SpanSpec {
  self: Node;
  inner: Node;
  names: SpanNames | undefined;
  measure: Measure;
}

/** A span whose ends are known at this point of the code, and when they came to be. */
interface Known {
  start: Code;
  end: Code;
  since: number;
  until: number;
}

interface Ends {
  owner: StructLocals;
  first: PlaceLocals;
  last: PlaceLocals;
  /** One struct holds both ends. */
  together: boolean;
}

function endsOf(g: CodeGenerator, names: SpanNames): Ends | undefined {
  const [from, owner] = names.map((name) => structAround(g)?.ownerOf(name));
  const [first, last] = [from?.places.get(names[0]), owner?.places.get(names[1])];
  // Places inside bytes, and the targets of pointers, are left to the scopes.
  if (names[0] === names[1] && owner?.plan.elsewhere.has(names[0])) return undefined;
  if ([from, owner].some((struct) => struct && g.knows(struct.plan, "has bit fields"))) return undefined;
  return owner && first && last && { owner, first, last, together: from === owner };
}

function knownSpan({ first, last }: Ends): Known | undefined {
  if (!first.opened?.block.open || !last.closed?.block.open) return undefined;
  return { start: first.start, end: last.end, since: first.opened.clock, until: last.closed.clock };
}

/** The span, if it lies wholly before the field. */
function spanBehind(g: CodeGenerator, { names }: SpanSpec, fieldStart: Code): Known | undefined {
  const ends = names && endsOf(g, names);
  if (names) return ends && knownSpan(ends);
  const struct = structAround(g);
  if (struct?.bits) return undefined;
  return struct && { start: struct.start, end: fieldStart, since: struct.began.clock, until: g.clock };
}

function emitMeasure(
  g: CodeGenerator,
  { names, measure }: SpanSpec,
  { start, end }: Known,
  fieldStart: Code,
  fieldEnd: Code,
): Code {
  if (names) g.failIf(g.js`${start} > ${end}`, g.js`${reversedSpan}(s, ${names}, ${fieldStart})`);
  if (!measure.content) return g.local("size", g.js`${end} - ${start}`);
  const values = (measure.operands ?? []).map((operand) => g.child(operand, PLAIN));
  return g.call(
    g.js`${g.named("measure", measure.of)}(s, ${g.list([start, end, fieldStart, fieldEnd, ...values])})`,
  );
}

/**
 * Has `work` emitted once the span is complete: at the end of its last field for a length, else at the end of its
 * struct. It runs at the field's path and in its scope.
 */
function whenComplete(
  g: CodeGenerator,
  spec: SpanSpec,
  ends: Ends,
  work: (span: Known) => void,
  fieldStarts?: (waiting: Code | true) => void,
): void {
  const { owner, first, last } = ends;
  const { block, keys, enclosure, attempts, depth, clock } = g;
  const atField = (span: Known): void => {
    // Its variables must be in reach, and nothing may back off from the work alone.
    if (!block.open || g.attempts > attempts) InlineHole.giveUp(g, spec.self);
    g.with({ keys, enclosure, depth }, () => work(span));
  };
  const since = (): number => first.opened?.clock ?? clock;
  let done: Code | undefined;
  let surelyDone = false;
  const waiting = (): Code | true => (done ? g.js`!${done}` : true);
  if (!spec.measure.content) {
    owner.listeners.push({
      fieldStarts: () =>
        surelyDone || (block.open ? fieldStarts?.(waiting()) : InlineHole.giveUp(g, spec.self)),
      fieldEnds(name) {
        if (surelyDone || !last.closed || !spec.names?.includes(name)) return;
        const span = knownSpan(ends);
        surelyDone = !!span && g.block === block;
        if (span && surelyDone) return g.if(waiting(), () => atField(span));
        done ??= owner.declare("measured", false);
        g.if(g.js`!${done} && ${first.start} >= 0 && ${last.end} >= 0`, () => {
          g.line`${done} = true;`;
          atField({ start: first.start, end: last.end, since: since(), until: g.clock });
        });
      },
    });
  }
  owner.atEnd(spec.measure.content ? CHECKSUMS : Number.NEGATIVE_INFINITY, () => {
    if (surelyDone) return;
    g.if(waiting(), () => {
      // A field that was never reached counts as being here.
      const orHere = (place: Code): Code => g.local("place", g.js`${place} < 0 ? pos : ${place}`);
      atField(
        knownSpan(ends) ?? {
          start: orHere(first.start),
          end: orHere(last.end),
          since: since(),
          until: g.clock,
        },
      );
    });
  });
}

/** The ends of a span that is still to be completed, if this function can wait for it. */
function endsAhead(g: CodeGenerator, { names }: SpanSpec): Ends | undefined {
  const ends = names && endsOf(g, names);
  return ends?.together && !ends.last.closed && ends.owner.attempts === g.attempts ? ends : undefined;
}

/** Reads and verifies the field; or gives nothing, having emitted nothing that matters, if that needs the scopes. */
export function emitInlineSpanRead(g: CodeGenerator, env: Env, spec: SpanSpec): Code | undefined {
  const { self, inner, measure } = spec;
  if (inner.mayBeAbsent || env.bits || !InlineHole.isPossible(g, self, env, 0)) return undefined;
  const fieldStart = g.local("fieldStart", g.js`pos`);
  const behind = spanBehind(g, spec, fieldStart);
  const ends = behind ? undefined : endsAhead(g, spec);
  if (!behind && !ends) return undefined;
  const found = g.child(inner, env);
  const fieldEnd = g.local("fieldEnd", g.js`pos`);
  const verify = (span: Known): void => {
    const expected = emitMeasure(g, spec, span, fieldStart, fieldEnd);
    g.if(g.js`${expected} !== ${found}`, () => {
      const scope = measure.usesContext ? g.scope() : undefined;
      g.callInPlace(g.js`${measure.judge}(s, ${scope}, ${expected}, ${found}, ${fieldStart}, ${span.start})`);
    });
  };
  if (behind) verify(behind);
  if (!ends) return found;
  const size = measure.content ? undefined : g.local("size", g.js`Number(${found})`);
  const confine = (waiting: Code | true): void => {
    const { start, opened } = ends.first;
    if (!opened) return;
    const limit = g.js`${start} + ${size}`;
    g.order.lastEffect = g.clock;
    const tests = [waiting, opened.block.open || g.js`${start} >= 0`, g.js`${limit} <= s.end`].filter(
      (test) => test !== true,
    );
    g.line`if (${g.list(tests, g.js` && `)}) { s.end = Math.max(${limit}, pos); s.region++; }`;
  };
  whenComplete(g, spec, ends, verify, confine);
  if (size && ends.owner.openFields) confine(true);
  return found;
}

/** Notes that the code acts on a span; false if the ledger may have holes in it that only the scopes can wait for. */
function useSpan(
  g: CodeGenerator,
  { measure }: SpanSpec,
  { since, until }: Known,
  own?: InlineHole,
): boolean {
  if (measure.content) g.order.usesBytes(since, until, own);
  else g.order.usesSize(since, until);
  return (measure.content ? g.order.lastPlaceholder : g.order.lastLedgerHole) < since;
}

/** As `emitInlineSpanRead`, for building. */
export function emitInlineSpanWrite(
  g: CodeGenerator,
  outer: Env,
  spec: SpanSpec,
  supplied: Code,
): Code | undefined {
  const { self, inner, measure } = spec;
  const env = envWith(outer, { writesLength: !measure.content });
  if (env.bits || !InlineHole.isPossible(g, self, env, 0)) return undefined;
  const behind = spanBehind(g, spec, g.js`pos`);
  if (behind)
    return useSpan(g, spec, behind)
      ? g.child(inner, env, emitMeasure(g, spec, behind, g.js`pos`, g.js`pos`))
      : undefined;
  const [ends, width] = [endsAhead(g, spec), fixedSize(inner, env)];
  const movable =
    !measure.content && !inner.mayChangeValue && ends?.owner === structAround(g) && !ends?.first.opened;
  if (
    !ends ||
    !isSelfContained(inner) ||
    (width === undefined && !movable) ||
    !InlineHole.isPossible(g, self, env, width)
  )
    return undefined;
  const { owner } = ends;
  const hole = new InlineHole(g, self, owner.declare, width, inner.sharedBytes);
  const pending = hole.placeholder(owner, supplied);
  const size = hole.movesBytes ? owner.declare("size") : undefined;
  whenComplete(g, spec, ends, (span) => {
    if (!useSpan(g, spec, span, hole)) hole.giveUp();
    const value = emitMeasure(g, spec, span, hole.start, g.js`${hole.start} + ${width ?? 1}`);
    if (size) g.line`${size} = ${value};`;
    hole.settle(size ?? hole.fill(inner, env, value));
    hole.filled = !size && g.block === hole.block;
    if (measure.content) hole.checkGuess();
  });
  owner.atEnd(measure.content ? CHECKSUMS : turnOf(hole), () => {
    if (size && owner.shared) hole.giveUp();
    if (size || (hole.pending && !measure.content)) {
      hole.atField(() => {
        hole.checkGuess();
        if (size) hole.fill(inner, env, size);
      });
    }
    hole.close();
  });
  return pending;
}
