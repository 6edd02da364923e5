import { CODEGEN } from "../base/codegen.ts";
import { demand, optionsOf } from "../base/demand.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Context, State } from "../base/public-types.ts";
import { plural } from "../base/show.ts";
import { endingByItself } from "../combinators/ending-by-itself.ts";
import { itemsSize, type List, listEnv, listNode, listOf } from "../combinators/list.ts";
import {
  emitItemCount,
  emitItemsWrite,
  type ItemRules,
  itemsOf,
  itemsWriter,
} from "../combinators/list-writer.ts";
import { emitMapper, mapperOf } from "../combinators/mapper.ts";
import { markerOf } from "../combinators/marker-of.ts";
import {
  beforeReader,
  emitBeforeRead,
  emittedOutputCheck,
  MAY_END_EARLY,
  outputCheckOf,
} from "../combinators/repeat-before.ts";
import { emitRepeatRead, type RepeatRule, repeatReader } from "../combinators/repeat-reader.ts";
import { withAudit } from "../engine/audit.ts";
import type { Code } from "../engine/code.ts";
import { codec, isCodec, nodeOf } from "../engine/codec.ts";
import type { AnyCodec, Codec, EachItem, Outward } from "../engine/codec-types.ts";
import type { Cursor } from "../engine/cursor.ts";
import { needsScope } from "../engine/dependencies.ts";
import { type Node, unsized } from "../engine/node.ts";
import { isCount } from "../references/length.ts";
import { lookedAhead } from "../struct/looked-ahead.ts";

function repeatNode(list: List, rule: RepeatRule): Node {
  const { min, max, until, before } = rule;
  // With `before`, the list may also end without an item that satisfies `until`.
  const needsLast = !!until && !before;
  const least = Math.max(min, +needsLast);
  const wrongCount = (s: Cursor, count: number): Fail =>
    s.refuse(
      count < least ? `at least ${plural(least, "item")}` : `at most ${plural(max, "item")}`,
      count,
      "length",
    );
  const misplacedLast = (s: Cursor, isLast: unknown, start: number): Fail =>
    s.fail(
      "mismatch",
      isLast ? "this item satisfies until, but is not the last" : "the last item must satisfy until",
      start,
    );
  const uncounted = before ? 0 : until ? undefined : min;
  const operands = [...(until ? [until.traits] : []), ...(before ? [lookedAhead(before)] : [])];
  const self: Node = listNode(list, least, operands, {
    inBits: needsLast ? undefined : () => endingByItself(self, list.item),
    mayBeOmitted: true,
    withSeparator: (leadingSeparator) => repeatNode({ ...list, leadingSeparator }, rule),
    read: (env) => (before ? beforeReader : repeatReader)(list, rule, listEnv(list, env)),
    write(env) {
      const inspect: ItemRules["inspect"] =
        until &&
        ((s, scope, item, isFinal, start) => {
          const isLast = until(s, scope, item, start, env);
          return (
            isLast === FAIL ||
            (!isLast === isFinal && (needsLast || isLast) && misplacedLast(s, isLast, start))
          );
        });
      const writeItems = itemsWriter(list, listEnv(list, env), {
        uncounted,
        inspect,
        checkOutput: before && outputCheckOf(list, before, env),
      });
      return (s, ctx, value) => {
        const items = itemsOf(s, value);
        if (items === FAIL) return FAIL;
        return items.length < least || items.length > max
          ? wrongCount(s, items.length)
          : writeItems(s, ctx, items);
      };
    },
    size: (s, ctx, env) => (min === max ? itemsSize(list, min, s, ctx, env) : unsized(s)),
    emit: CODEGEN && {
      read: (g, env) => (before ? emitBeforeRead : emitRepeatRead)(g, list, rule, listEnv(list, env)),
      write(g, env, value) {
        const [start, count] = [g.local("start", g.js`pos`), emitItemCount(g, value)];
        g.failIf(g.js`${count} < ${least} || ${count} > ${max}`, g.js`${wrongCount}(s, ${count})`);
        const inspect =
          until &&
          ((item: Code, index: Code): void => {
            const isLast = emitMapper(g, until, item, start);
            g.failIf(
              needsLast
                ? g.js`!${isLast} === (${index} === ${count} - 1)`
                : g.js`${isLast} && ${index} < ${count} - 1`,
              g.js`${misplacedLast}(s, ${isLast}, ${start})`,
            );
          });
        const checkOutput = before && emittedOutputCheck(g, list, before, env);
        return emitItemsWrite(g, list, listEnv(list, env), value, count, { uncounted, inspect, checkOutput });
      },
    },
  });
  return before ? withAudit(self, MAY_END_EARLY) : self;
}

/** Options of `repeat`. */
export interface RepeatOptions<O, C = Context> {
  min?: number;
  /** Inclusive. */
  max?: number;
  /** The item that satisfies this is the last. */
  until?: (item: O, ctx: NoInfer<C>, state: State) => unknown;
  /** The list ends where this matches, which is not consumed, or at the end. A bad item is then an error. */
  before?: string | Uint8Array | AnyCodec<NoInfer<C>>;
  /** Stands between the items. */
  separator?: string;
  /** Input that ends inside an item ends the list, and is no error. */
  partial?: boolean;
}

/**
 * As many items as match.
 * @example repeat(Chunk, { until: (chunk) => chunk.type === "IEND" });
 */
export function repeat<O, I, M extends string, T extends string, C = Context, S = unknown>(
  item: Codec<O, I, M, T, NoInfer<C>, S>,
  options: RepeatOptions<NoInfer<O>, C> = {},
): Codec<O[], readonly I[], M, Exclude<Outward<T>, "stop">, C, EachItem<S>> {
  const {
    min = 0,
    max = Number.POSITIVE_INFINITY,
    until,
    before,
    separator,
    partial = false,
  } = optionsOf(options, "min max until before separator partial");
  demand(isCount(min), "a whole number as min", min);
  demand(
    (isCount(max) || max === Number.POSITIVE_INFINITY) && max >= min,
    `a whole number from ${min} as max`,
    max,
  );
  const end = isCodec(before)
    ? nodeOf(before)
    : before === undefined
      ? undefined
      : markerOf(before, "before");
  demand(!end || isCodec(before) || end.min, "something that is not empty as before", before);
  const rule = { min, max, partial, until: until && mapperOf(until), before: end };
  const usesScope = !!(rule.until?.traits.usesContext ?? (end && needsScope(end)));
  return codec(repeatNode({ ...listOf(nodeOf(item), separator), usesScope }, rule));
}
