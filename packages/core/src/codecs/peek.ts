import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { readerOf } from "../engine/bind.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Settled } from "../engine/codec-types.ts";
import { TARGET, unaudited } from "../engine/env.ts";
import { type Node, SEPARATE, takes, wrapper } from "../engine/node.ts";
import { lookedAhead } from "../struct/looked-ahead.ts";

function peekNode(inner: Node): Node {
  return wrapper(
    inner,
    {
      text: true,
      mayBeOmitted: true,
      readsElsewhere: true,
      needsValue: false,
      choosesOwnValue: true,
      isLineEnd: false,
      countedBy: undefined,
      standIn: undefined,
      leadingTexts: () => [...inner.leadingTexts(), ""],

      allowedRewrites: SEPARATE,
      mapChildren: (change) => peekNode(change(inner)),
      read(env) {
        const bare = readerOf(inner, unaudited(env));
        const read = env.hook?.(bare, inner, TARGET) ?? bare;
        return (s, ctx) => {
          const { pos, separatorDue } = s;
          const value = read(s, ctx);
          if (value === FAIL) return FAIL;

          s.pos = pos;
          s.separatorDue = separatorDue;
          return value;
        };
      },
      write: () => (_s, _ctx, value) => value,
      size: takes(0),
      emit: CODEGEN && {
        read(g, env) {
          const [start, due] = [g.local("start", g.js`pos`), g.local("due", g.js`s.separatorDue`)];
          const value = g.child(inner, unaudited(env));
          g.line`pos = ${start}; s.separatorDue = ${due};`;
          return value;
        },
        write: (_g, _env, value) => value,
      },
    },
    [lookedAhead(inner)],
  );
}

/**
 * Reads without moving on. It builds nothing, but a supplied value is in `ctx`.
 * @example struct({ kind: peek(uint8), body: switchOn("kind", { 1: Ping, 2: Pong }) });
 */
export function peek<O, C = Context, I = never>(
  inner: Codec<O, I, string, string, NoInfer<C>>,
): Codec<O, O | Settled<I> | undefined, "text", never, C> {
  return codec(peekNode(nodeOf(inner)));
}
