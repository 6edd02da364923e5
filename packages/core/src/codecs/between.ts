import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { markerOf } from "../combinators/marker-of.ts";
import { emitSeries, Series } from "../combinators/series.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Known, MediumOf, Mixed, Outward, TagsOf } from "../engine/codec-types.ts";
import type { Reader } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { CHANGE_FIELDS, MERGE, type Node, wrapper } from "../engine/node.ts";

/** Text, bytes, or a codec that builds with no value. */
type Bracket<C> = string | Uint8Array | Codec<unknown, undefined, string, string, C>;

type BracketMedium<B> = B extends string ? "text" : B extends Uint8Array ? "binary" : MediumOf<B>;

function betweenNode(open: Node, inner: Node, close: Node | undefined): Node {
  const series = new Series(close ? [open, inner, close] : [open, inner], 1);
  const run =
    (building: boolean) =>
    (env: Env): Reader => {
      const [before, body, after] = series.bind(env, building);
      return (s, ctx, value?: unknown) => {
        const result = before(s, ctx, undefined) === FAIL ? FAIL : body(s, ctx, value);
        return result === FAIL || after?.(s, ctx, undefined) === FAIL ? FAIL : result;
      };
    };
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env, value?: Code): Code =>
      emitSeries(g, env, series, value && ((index) => (index === 1 ? value : g.js`undefined`)))[1]);
  return wrapper(
    inner,
    {
      mayBeOmitted: false,
      readsElsewhere: false,
      isLineEnd: (close ?? inner).isLineEnd,
      allowedRewrites: MERGE | CHANGE_FIELDS,
      mapChildren: (change) => betweenNode(open, change(inner), close),
      read: run(false),
      write: run(true),
      size: (s, ctx, env) => series.size(s, ctx, env),
      emit: emit && { read: emit, write: emit },
    },
    series.nodes,
  );
}

/**
 * A codec after `open` and before any `close`. The value is that of the codec alone.
 * @example between("[", int(), "]").parse("[7]"); // 7
 */
export function between<
  O,
  I,
  M extends string,
  T extends string,
  Open extends Bracket<NoInfer<C>>,
  Close extends Bracket<NoInfer<C>> = string,
  C = Context,
>(
  open: Open,
  inner: Codec<O, I, M, T, NoInfer<C>>,
  close?: Close,
): Codec<
  O,
  I,
  Mixed<M | BracketMedium<Open | NoInfer<Close>>>,
  Known<T> | Outward<TagsOf<Open | NoInfer<Close>>>,
  C
> {
  return codec(
    betweenNode(
      markerOf(open, "open"),
      nodeOf(inner),
      close === undefined ? undefined : markerOf(close, "close"),
    ),
  );
}
