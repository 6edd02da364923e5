// `nullable` with `as`: a marker stands for `null`, unless the codec matches more than the marker does.
import { fixedSize } from "../backpatch/fixed-size.ts";
import { CODEGEN } from "../base/codegen.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { show } from "../base/show.ts";
import { attempting, emitAttempt, emitMayMatch, MISS } from "../engine/attempt.ts";
import { audited, FIELD, withAudit } from "../engine/audit.ts";
import type { Role } from "../engine/audit-notes.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import { Cursor, type Reader, type Scope, type Writer } from "../engine/cursor.ts";
import { dependenciesOf, needsScope } from "../engine/dependencies.ts";
import { type Env, envWith, unaudited } from "../engine/env.ts";
import { choice, type Node, type NodeSpec, wrapper } from "../engine/node.ts";
import { cursorOnOutput } from "../engine/output-cursor.ts";
import { markUsed } from "../engine/units.ts";
import { NO_GLOBALS } from "../struct/scope.ts";

const NULL_OR_NOT: Role = {
  doubt: "; the option as must tell null from every value, whatever follows",
  measure: (value) => (value === null ? 0 : 1),
};

/** Reads the marker, and then the codec from the same place. Gives `MISS` where there is no marker. */
function markerReader(inner: Node, marker: Node, env: Env, canWin: boolean): Reader {
  const readMarker = attempting(readerOf(marker, unaudited(env)), marker, env);
  const read = readerOf(audited(inner, env, FIELD), env);
  const readLonger: Writer = (s, ctx, markerEnd) => {
    const value = read(s, ctx);
    if (value !== FAIL) return s.pos > (markerEnd as number) ? value : s.fail("mismatch", "this is null");
    // A checksum or a callback may well object to the marker.
    s.failure.fatal = s.failure.awaitsInput || s.failure.code === "limit" || s.failure.code === "read-back";
    return FAIL;
  };
  const attempt = attempting(readLonger, inner, env);
  return (s, ctx) => {
    const { pos, separatorDue } = s;
    const found = readMarker(s, ctx, undefined);
    if (found === MISS || found === FAIL) return found;
    if (!canWin) return null;
    const end = s.pos;
    [s.pos, s.separatorDue] = [pos, separatorDue];
    const value = attempt(s, ctx, end);
    if (value === MISS) s.pos = end;
    return value === MISS ? null : value;
  };
}

/** Whether the codec may match more than the marker, where that stands. */
function mayMatchMore(inner: Node, marker: Node, env: Env): boolean {
  const [size, markerSize] = [fixedSize(inner, env), fixedSize(marker, env)];
  if (size !== undefined && markerSize !== undefined) return size > markerSize;
  const bytes = !env.bits && marker.leadingBytes(env);
  if (!bytes || bytes.length !== markerSize || dependenciesOf(inner).defersWork || needsScope(inner))
    return true;
  const s = cursorOnOutput(Object.assign(new Cursor("build", bytes, 0), { pos: markerSize }), 0, true);
  return (
    inner.read(envWith(env, { compiled: false }))(s, NO_GLOBALS) === FAIL &&
    (s.failure.awaitsInput || s.failure.code === "schema")
  );
}

/** Gives what fails if the value that was written from `start` would be read as `null`. */
function markerCheck(
  marker: Node,
  env: Env,
): (s: Cursor, ctx: Scope, start: number, value: unknown) => Fail | undefined {
  const read = readerOf(marker, unaudited(env));
  const leading = (!env.bits && marker.leadingBytes(env)) || new Uint8Array();
  return (s, ctx, start, value) => {
    if (markUsed(s, start, s.pos, true)) return undefined;
    for (let i = 0; i < leading.length && start + i < s.pos; i++)
      if (s.bytes[start + i] !== leading[i]) return undefined;
    const probe = cursorOnOutput(s, start, true);
    const matched = read(probe, ctx) !== FAIL;
    // It depends on what follows.
    s.inDoubt ||= !matched && probe.failure.awaitsInput;
    if (!matched || probe.pos < s.pos) return undefined;
    return s.fail(
      "range",
      () => `${show(value)} is stored as null is, and would be read back as that`,
      start,
      { found: value },
    );
  };
}

export function markedNull(inner: Node, marker: Node, traits: Partial<Node>): Node {
  const innerIn = (env: Env): Node => audited(inner, env, FIELD);
  const either = choice([inner, marker]);
  const spec: NodeSpec = {
    ...traits,
    read(env) {
      const [readNull, read] = [
        markerReader(inner, marker, env, mayMatchMore(inner, marker, env)),
        readerOf(innerIn(env), env),
      ];
      return (s, ctx) => {
        const value = readNull(s, ctx);
        return value === MISS ? read(s, ctx) : value;
      };
    },
    write(env) {
      const [writeMarker, write] = [writerOf(marker, unaudited(env)), writerOf(innerIn(env), env)];
      const [check, doubtful] = [markerCheck(marker, env), mayMatchMore(inner, marker, env)];
      return (s, ctx, value) => {
        const { pos } = s;
        if (value === null) {
          s.inDoubt ||= doubtful;
          return writeMarker(s, ctx, undefined) === FAIL ? FAIL : null;
        }
        const written = write(s, ctx, value);
        return written === FAIL ? FAIL : (check(s, ctx, pos, value) ?? written);
      };
    },
    size(s, ctx, env) {
      const { pos } = s;
      const end = marker.size(s, ctx, env) === FAIL ? -1 : s.pos;
      s.pos = pos;
      if (inner.size(s, ctx, env) === FAIL) return FAIL;
      return s.pos === end ? undefined : s.fail("size", "the size depends on whether the value is null", pos);
    },
    emit: CODEGEN && {
      read(g, env) {
        const value = g.value(MISS);
        const longer = mayMatchMore(inner, marker, env);
        const body = (): void => {
          g.child(marker, unaudited(env));
          g.line`${value} = null;`;
        };
        g.if(emitMayMatch(g, marker, env), () =>
          longer
            ? g.line`${value} = ${g.callNode(either, markerReader(inner, marker, env, true))};`
            : emitAttempt(g, marker, env, { body }),
        );
        g.if(g.js`${value} === ${MISS}`, () => g.line`${value} = ${g.child(innerIn(env), env)};`);
        return value;
      },
      write(g, env, value) {
        const [since, start, written] = [g.clock, g.local("start", g.js`pos`), g.value(null)];
        const writeValue = (): void => {
          g.line`${written} = ${g.child(innerIn(env), env, value)};`;
          g.order.usesBytes(since);
          const first =
            g.order.lastPlaceholder < since && !env.bits ? marker.leadingBytes(env)?.[0] : undefined;
          g.if(first === undefined || g.js`bytes[${start}] === ${first} || pos === ${start}`, () =>
            g.call(
              g.js`${markerCheck(marker, env)}(s, ${needsScope(marker) ? g.scope() : undefined}, ${start}, ${value})`,
            ),
          );
        };
        g.if(g.js`${value} !== null`, writeValue, () => {
          if (mayMatchMore(inner, marker, env)) g.line`s.inDoubt = true;`;
          g.child(marker, unaudited(env), g.js`undefined`);
        });
        return written;
      },
    },
  };
  return withAudit(wrapper(inner, spec, [either]), NULL_OR_NOT);
}
