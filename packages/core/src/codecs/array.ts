import { isPlainObject } from "../base/any-realm.ts";
import { CODEGEN } from "../base/codegen.ts";
import { optionsOf } from "../base/demand.ts";
import { FAIL } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { countedReader, emitCounted, emitToEnd, toEndReader } from "../combinators/array-reader.ts";
import { endingByItself } from "../combinators/ending-by-itself.ts";
import { itemsSize, type List, listEnv, listNode, listOf } from "../combinators/list.ts";
import { emitItemCount, emitItemsWrite, itemsOf, itemsWriter } from "../combinators/list-writer.ts";
import { writerOf } from "../engine/bind.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, EachItem, Length, Mixed, Outward, Ref } from "../engine/codec-types.ts";
import { type Node, unsized } from "../engine/node.ts";
import { countedByLength, type LengthNode, lengthOf } from "../references/length.ts";
import { preceded } from "../struct/separator.ts";

function arrayNode(list: List, length: LengthNode | undefined): Node {
  const { item, separator, leadingSeparator } = list;
  const count = length?.fixed;
  const adjacent = !separator && !leadingSeparator;
  const fixedWidth = adjacent && item.fixedWidth && count !== undefined && item.min > 0;
  const self: Node = listNode(list, count ?? 0, length ? [length] : [], {
    fixedWidth,
    countedBy: length && countedByLength(length),
    mayBeOmitted: !length?.prefix,
    inBits: length ? undefined : () => endingByItself(self, item),
    withSeparator: (gap) =>
      length?.prefix ? preceded(self, gap) : arrayNode({ ...list, leadingSeparator: gap }, length),
    read: (env) =>
      length ? countedReader(list, length, listEnv(list, env)) : toEndReader(list, listEnv(list, env)),
    write(env) {
      const writeLength = length && writerOf(length, env);
      // As generated code does, so that both fail alike at the limit.
      const reserves = item.fixedWidth && !fixedWidth && !env.bits;
      const writeItems = itemsWriter(list, listEnv(list, env), { uncounted: length ? undefined : 0 });
      return (s, ctx, value) => {
        const items = itemsOf(s, value);
        if (items === FAIL || writeLength?.(s, ctx, items.length) === FAIL) return FAIL;
        return reserves && !s.reserve(items.length * item.min) ? FAIL : writeItems(s, ctx, items);
      };
    },
    size(s, ctx, env) {
      const items = length ? length.size(s, ctx, env) : unsized(s);
      return items === FAIL ? FAIL : itemsSize(list, items as number, s, ctx, env);
    },
    emit: CODEGEN && {
      read: (g, env) =>
        length ? emitCounted(g, list, length, listEnv(list, env)) : emitToEnd(g, list, listEnv(list, env)),
      write(g, env, value) {
        const items = emitItemCount(g, value);
        if (length) g.child(length, env, items);
        if (item.fixedWidth && !env.bits) g.reserve(g.js`${items} * ${item.min}`);
        const hasRoom = adjacent && item.fixedWidth;
        const rules = { uncounted: length ? undefined : 0 };
        return g.with({ hasRoom }, () =>
          emitItemsWrite(g, list, listEnv(list, env), value, fixedWidth ? (count as number) : items, rules),
        );
      },
    },
  });
  return self;
}

/** Options of `array`. */
export interface ArrayOptions {
  /** Stands between the items. */
  separator?: string;
}

/**
 * Exactly `length` items, or without a length, items to the end of the input or region.
 * @example array(uint16, uint8).build([1, 2]); // 02 00 01 00 02
 */
export function array<
  O,
  I,
  M extends string,
  T extends string,
  N extends string = never,
  LM extends string = "text",
  C = Context,
  S = unknown,
>(
  item: Codec<O, I, M, T, NoInfer<C>, S>,
  length?: Length<N, LM, C>,
  options?: ArrayOptions,
): Codec<
  O[],
  readonly I[],
  Mixed<M | NoInfer<LM>>,
  Exclude<Outward<T>, "stop"> | Ref<NoInfer<N>>,
  C,
  EachItem<S>
>;
export function array<O, I, M extends string, T extends string, C = Context, S = unknown>(
  item: Codec<O, I, M, T, NoInfer<C>, S>,
  options: ArrayOptions,
): Codec<O[], readonly I[], M, Exclude<Outward<T>, "stop">, C, EachItem<S>>;
export function array(item: unknown, length?: unknown, options: ArrayOptions = {}): unknown {
  const skipped = isPlainObject(length);
  const list = listOf(
    nodeOf(item),
    optionsOf(skipped ? (length as ArrayOptions) : options, "separator").separator,
  );
  return codec(arrayNode(list, skipped || length === undefined ? undefined : lengthOf(length, "items")));
}
