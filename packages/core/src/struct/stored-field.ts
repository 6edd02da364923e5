import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Reader, Writer } from "../engine/cursor.ts";
import { dependenciesOf } from "../engine/dependencies.ts";
import { type Env, envWith } from "../engine/env.ts";
import { type Node, wrapper } from "../engine/node.ts";
import type { FieldReference, RootScoping } from "../engine/traits.ts";
import { sharedIn } from "../engine/units.ts";
import { type PlaceLocals, type StructLocals, scopeKey, structAround } from "./locals.ts";
import { closePlace, openPlace, skipPlaces, tellEnd, tellStart } from "./places.ts";
import { PLACES, type StructScope, WATCHERS } from "./scope.ts";
import { separatorSize } from "./separator.ts";

/** A field of a struct that has a scope. */
export interface Stored {
  name: string;
  /** Its number among the struct's fields. */
  number: number;
  recordsPosition: boolean;
  /** A later field may look inside its value. */
  exposed: boolean;
  /** The struct's fields that may be pending. */
  pending: ReadonlySet<string>;
  scoping: RootScoping;
}

/** The reference of a field whose place is recorded in the scope of the struct around it. */
export interface PlaceRecord extends FieldReference {
  recordsPosition?: boolean;
}

/** The code around a field whose place is recorded. It calls out only if something outside is watching. */
function emitPlaced(
  g: CodeGenerator,
  struct: StructLocals,
  stored: Stored,
  lead: number,
  sharedBytes: number,
  field: () => Code,
): Code {
  const place = struct.places.get(stored.name) as PlaceLocals;
  const share = (end: Code | number, tell: unknown): void => {
    if (!struct.shared) return;
    const [places, index] = [g.js`${struct.scope()}[${PLACES}]`, 2 * stored.number];
    g.if(g.js`${places} !== undefined`, () => {
      g.line`${places}[${index}] = ${place.start}; ${places}[${index + 1}] = ${end};`;
      g.if(g.js`${struct.scope()}[${WATCHERS}] !== undefined`, () =>
        g.callInPlace(g.js`${tell}(s, ${struct.scope()})`, false),
      );
    });
  };
  const before = g.declarations();
  place.opened = { block: g.block, clock: g.clock };
  if (g.bits) g.learn(struct.plan, "has bit fields");
  g.line`${place.start} = ${g.place(lead ? g.js`(s.separatorDue ? pos + ${lead} : pos)` : undefined)};`;
  struct.openFields++;
  for (const listener of struct.listeners) listener.fieldStarts();
  share(-1, tellStart);
  const result = field();
  struct.openFields--;
  if (lead) g.line`if (${place.start} > ${g.place()}) ${place.start} = ${g.place()};`;
  g.line`${place.end} = ${sharedBytes ? g.js`pos + ${sharedBytes}` : g.place()};`;
  place.closed = { block: g.block, clock: g.clock };
  // This lifts what a `spanLength` has confined the field to.
  if (!g.building && (struct.shared || g.order.lastEffect >= place.opened.clock))
    g.line`s.end = ${before("outerEnd", g.js`s.end`)}; s.region = ${before("region", g.js`s.region`)};`;
  for (const listener of [...struct.listeners]) listener.fieldEnds(stored.name);
  share(place.end, tellEnd);
  return result;
}

/**
 * A field whose value goes into the scope, whose place is recorded if a span names it, and which is on the
 * trail while it runs if it may leave work for later.
 */
export function storedField(inner: Node, separator: Node | undefined, stored: Stored): Node {
  const { name, number, recordsPosition, exposed, scoping } = stored;

  const bind =
    (building: boolean) =>
    (env: Env): Reader => {
      const [lead, sharedBytes] = [separatorSize(separator, env), sharedIn(inner, env)];
      const read = building ? undefined : readerOf(inner, env);
      const run: Writer = read
        ? (env.hook?.(read, inner, name, lead) ?? read)
        : writerOf(inner, exposed ? envWith(env, { returnWritten: true }) : env);
      const key = scopeKey(stored, name, building);
      const { defersWork } = dependenciesOf(inner);
      return (s, ctx, value?: unknown) => {
        const { trail, end, region } = s;
        if (defersWork) s.trail = { key: name, up: trail };
        if (recordsPosition) openPlace(s, ctx as StructScope, number, lead);
        const result = run(s, ctx, value);
        s.trail = trail;
        if (result === FAIL) return FAIL;
        if (recordsPosition) {
          s.end = end;
          s.region = region;
          if (closePlace(s, ctx as StructScope, number, sharedBytes)) return FAIL;
        }
        ctx[key] = result;
        return result;
      };
    };
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env, value?: Code): Code => {
      const struct = structAround(g) as StructLocals;
      const returnWritten = env.returnWritten || (g.building && exposed && struct.isObserved(name));
      const run = (): Code => g.child(inner, envWith(env, { returnWritten }), value);
      const result = recordsPosition
        ? emitPlaced(g, struct, stored, separatorSize(separator, env), sharedIn(inner, env), run)
        : run();
      struct.store(name, result);
      return result;
    });
  const reference: PlaceRecord = { name: "$", scoping, recordsPosition };
  return wrapper(inner, {
    references: [...inner.references, reference],
    fixedWidth: false,
    read: bind(false),
    write: bind(true),
    emit: emit && { read: emit, write: emit },
    size(s, ctx, env) {
      const known = inner.size(s, ctx, env);
      if (known !== FAIL && known !== undefined) ctx[name] = known;
      return known;
    },
  });
}

/**
 * A part that merges `names` into a struct that has a scope. If it gives up, the values that it had set go.
 * `placed` are the numbers of those whose place is recorded.
 */
export function storedMerge(
  inner: Node,
  names: readonly string[],
  placed: readonly number[],
  scoping: RootScoping,
): Node {
  const bind =
    (bindInner: typeof writerOf) =>
    (env: Env): Reader => {
      const run = bindInner(inner, env);
      return (s, ctx, value?: unknown) => {
        const result = run(s, ctx, value);
        if (result === undefined) for (const name of names) ctx[name] = undefined;
        if (result === FAIL) return FAIL;
        return placed.length && skipPlaces(s, ctx as StructScope, placed, result === undefined)
          ? FAIL
          : result;
      };
    };
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env, value?: Code): Code => {
      const struct = structAround(g) as StructLocals;
      const result = g.child(inner, env, value);
      const gaveUp = inner.mayBeAbsent && g.js`${result} === undefined`;
      g.if(gaveUp, () => {
        for (const name of names) struct.store(name, undefined);
      });
      const unsure = placed
        .map((number) => struct.plan.declared[number])
        .filter((name) => !struct.places.get(name)?.closed?.block.open);
      for (const name of unsure) {
        const place = struct.places.get(name) as PlaceLocals;
        g.line`if (${gaveUp} || ${place.end} < 0) ${place.start} = ${place.end} = ${g.place()};`;
        place.closed = { block: g.block, clock: g.clock };
        place.opened = { block: g.block, clock: place.opened?.clock ?? g.clock };
      }
      for (const name of unsure) for (const listener of [...struct.listeners]) listener.fieldEnds(name);
      if (unsure.length && struct.shared)
        g.if(g.js`${struct.scope()}[${PLACES}] !== undefined`, () =>
          g.callInPlace(g.js`${skipPlaces}(s, ${struct.scope()}, ${placed}, ${gaveUp})`, false),
        );
      return result;
    });
  return wrapper(inner, {
    references: [...inner.references, { name: "$", scoping }],
    fixedWidth: false,
    read: bind(readerOf),
    write: bind(writerOf),
    emit: emit && { read: emit, write: emit },
  });
}
