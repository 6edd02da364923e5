import { isBytes } from "../base/any-realm.ts";
import { CODEGEN } from "../base/codegen.ts";
import { SchemaError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import type { DeferredSite } from "../combinators/deferred-value.ts";
import { Deferred, RawContent } from "../combinators/deferred-value.ts";
import { misplaced } from "../combinators/empty-node.ts";
import { sizedNode } from "../combinators/sized-node.ts";
import { readBackNote } from "../engine/audit.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import { codec, runnerOf } from "../engine/codec.ts";
import type { Codec, Length, Outward, Ref } from "../engine/codec-types.ts";
import type { Writer } from "../engine/cursor.ts";
import { dependenciesOf, needsPlan, needsScope } from "../engine/dependencies.ts";
import type { Env } from "../engine/env.ts";
import { factsIn, inRegion, unaudited } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { node, wrapper } from "../engine/node.ts";
import { needRest, readRegion } from "../engine/region.ts";
import type { Runner } from "../engine/runner.ts";
import type { LengthNode } from "../references/length.ts";
import { countedByLength, lengthOrRest } from "../references/length.ts";
import { keepScope } from "../struct/keep-scope.ts";
import { SCOPING } from "../struct/scoping.ts";

/** What `bytes()` is, which core has no other need of. */
const RAW: Runner = /* @__PURE__ */ codec(
  /* @__PURE__ */ node([], {
    text: false,
    read: () => (s) => {
      if (s.open) return needRest(s);
      const { pos, end } = s;
      s.pos = end;
      return s.view(pos, end - pos);
    },
    write: () => (s, _, value) =>
      isBytes(value) ? (s.put(value) ? value : FAIL) : s.refuse("a Uint8Array or a Deferred", value),
  }),
);

/** Writes a value, or what a `Deferred` stands for. */
function contentNode(runner: Runner): Node {
  const { node: inner } = runner;
  return wrapper(inner, {
    fixedWidth: false,
    read: (env) => readerOf(inner, env),
    write(env) {
      const [write, site] = [writerOf(inner, env), { runner, isRaw: runner === RAW, env }];
      return (s, ctx, value) => {
        if (!(value instanceof Deferred)) return write(s, ctx, value);
        const content = Deferred["~unpack"](value, s as never, site as never);
        const done =
          content instanceof RawContent
            ? s.put(content.bytes)
            : content !== FAIL && write(s, ctx, content) !== FAIL;
        return done ? value : FAIL;
      };
    },
  });
}

/** Skips the bytes of a content, given their number. */
function skipperOf(runner: Runner, outer: Env): Writer {
  const env = inRegion(factsIn(unaudited(outer)), true);
  const site: DeferredSite = { runner, isRaw: runner === RAW, env };
  const needs = dependenciesOf(runner.node);
  const usesScope = needsScope(needs);
  // A read-back must see all that was written.
  const check = outer.readBack && readerOf(runner.node, inRegion(outer, true));
  return (s, ctx, given) => {
    const size = given as number;
    if (s.pos + size > s.end) return s.short(size);
    // Its pointers may lead anywhere, so it counts as having read to the end.
    if (needs.placesTargets) {
      if (!s.progress?.open) s.reach = s.inputEnd;
      else if (s.source) s.reach = s.source.inputEnd - s.originOffset + s.origin;
      else return needRest(Object.assign(s, { region: 0 }));
    }
    const value = new Deferred([s, usesScope && keepScope(ctx), site, size] as never);
    if (!check) s.pos += size;
    else if (readRegion(s, ctx, check, size, true) === FAIL) {
      // A usual parse would not look, and so would not back off.
      const note = readBackNote(s.failure);
      if (s.failure.code !== "read-back") Object.assign(s.failure, { fatal: true, code: "read-back", note });
      return FAIL;
    }
    return value;
  };
}

function deferredNode(length: LengthNode, runner: Runner): Node {
  const whole = sizedNode(length, contentNode(runner), true);
  return wrapper(whole, {
    text: false,
    min: length.min + (length.fixed ?? 0),
    // A `Deferred` knows its path.
    defersWork: SCOPING,
    earlyExit: false,
    mayBeAbsent: false,
    canGive: undefined,
    integer: undefined,
    countedBy: runner === RAW ? countedByLength(length) : undefined,
    inBits: () => misplaced("deferred cannot be used inside bitwise"),
    read(env) {
      const [readLength, skip] = [readerOf(length, env), skipperOf(runner, env)];
      return (s, ctx) => {
        const size = readLength(s, ctx);
        return size === FAIL ? FAIL : skip(s, ctx, size);
      };
    },
    write: (env) => writerOf(whole, env),
    emit: CODEGEN && {
      read(g, env) {
        const scope = needsScope(dependenciesOf(runner.node)) && g.scope();
        return g.callInPlace(g.js`${skipperOf(runner, env)}(s, ${scope}, ${g.child(length, env)})`);
      },
      write: (g, env, value) => g.child(whole, env, value),
    },
  });
}

/**
 * Skips `length` bytes, or the rest, and gives a `Deferred` that reads them later. Building takes the value or a `Deferred`.
 * @example struct({ size: uint32, content: deferred("size") });
 */
export function deferred<N extends string = never, C = Context>(
  length?: Length<N, string, C>,
): Codec<Deferred, Uint8Array | Deferred<unknown>, "binary", Ref<NoInfer<N>>, C>;
export function deferred<O, I, T extends string, N extends string = never, C = Context>(
  length: Length<N, string, C> | undefined,
  content: Codec<O, I, string, T, NoInfer<C>>,
): Codec<Deferred<O>, I | Deferred<O>, "binary", Exclude<Outward<T>, "stop"> | Ref<NoInfer<N>>, C>;
export function deferred(length?: unknown, content: unknown = RAW): unknown {
  const runner = runnerOf(content);
  if (runner.node.references.some(needsPlan))
    throw new SchemaError("a span or offsetOf cannot reach out of deferred, which is read after the rest");
  return codec(deferredNode(lengthOrRest(length), runner));
}
