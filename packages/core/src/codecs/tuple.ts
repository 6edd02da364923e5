import { CODEGEN } from "../base/codegen.ts";
import { demand, optionsOf } from "../base/demand.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { plural } from "../base/show.ts";
import { emitItemCount, itemsOf } from "../combinators/list-writer.ts";
import { emitSeries, Series } from "../combinators/series.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type {
  AnyCodec,
  Codec,
  Input,
  MediumOf,
  Mixed,
  Output,
  Outward,
  TagsOf,
} from "../engine/codec-types.ts";
import type { Cursor } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { type Node, sequence } from "../engine/node.ts";
import { EMPTY_TEXT, leadingTextsOf } from "../engine/trait-rules.ts";
import { Pending } from "../struct/pending.ts";
import type { ArrayOptions } from "./array.ts";

/** As in a list, an item that is derived later stays as it was supplied. */
function settled(written: unknown, supplied: unknown): unknown {
  return written instanceof Pending ? supplied : written;
}

function tupleNode(items: readonly Node[], separator: string | undefined): Node {
  const series = new Series(items, "indexed", separator);
  const { length } = items;
  const miscount = (s: Cursor, found: number): Fail =>
    s.fail("length", `expected ${plural(length, "item")}, found ${found}`, s.pos, {
      expected: length,
      found,
    });
  const returnsCopy = (env: Env): boolean => env.returnWritten && items.some((item) => item.mayChangeValue);
  return sequence(series.nodes, {
    needsValue: true,
    encoding: items[0]?.encoding,
    // No separator is due before the first item.
    leadingTexts: () => leadingTextsOf(items, EMPTY_TEXT),
    read(env) {
      const readers = series.bind(env, false);
      return (s, ctx) => {
        const values: unknown[] = [];
        for (const read of readers) {
          const value = read(s, ctx, undefined);
          if (value === FAIL) return FAIL;
          values.push(value);
        }
        return values;
      };
    },
    write(env) {
      const [writers, copies] = [series.bind(env, true), returnsCopy(env)];
      return (s, ctx, value) => {
        const values = itemsOf(s, value);
        if (values === FAIL) return FAIL;
        if (values.length > length) return miscount(s, values.length);
        const copy: unknown[] | undefined = copies ? [] : undefined;
        for (let i = 0; i < length; i++) {
          const written = writers[i](s, ctx, values[i]);
          if (written === FAIL) return FAIL;
          copy?.push(settled(written, values[i]));
        }
        return copy ?? values;
      };
    },
    size: (s, ctx, env) => series.size(s, ctx, env),
    emit: CODEGEN && {
      read: (g, env) => g.value(g.js`[${g.list(emitSeries(g, env, series))}]`),
      write(g, env, values) {
        const count = emitItemCount(g, values);
        g.failIf(g.js`${count} > ${length}`, g.js`${miscount}(s, ${count})`);
        const written = emitSeries(g, env, series, (index) => g.local("item", g.js`${values}[${index}]`));
        if (!returnsCopy(env)) return values;
        const copy = written.map((item, i) =>
          items[i].mayBePending ? g.js`${settled}(${item}, ${values}[${i}])` : item,
        );
        return g.value(g.js`[${g.list(copy)}]`);
      },
    },
  });
}

/** Items at the end that need no value may be left off. */
type Shortened<I> = I extends readonly [...infer Head, infer Last]
  ? undefined extends Last
    ? I | Shortened<readonly [...Head]>
    : I
  : I;

/**
 * One value of each codec, as a typed array.
 * @example tuple([int(), float()], { separator: "," }).parse("1,2.5"); // [1, 2.5]
 */
export function tuple<const X extends readonly AnyCodec<NoInfer<C>>[], C = Context>(
  items: X,
  options: ArrayOptions = {},
): Codec<
  { -readonly [K in keyof X]: Output<X[K]> },
  Shortened<{ readonly [K in keyof X]: Input<X[K]> }>,
  Mixed<MediumOf<X[number]>>,
  Outward<TagsOf<X[number]>>,
  C
> {
  const { separator } = optionsOf(options, "separator");
  demand(Array.isArray(items), "an array of codecs", items);
  demand(typeof (separator ?? "") === "string", "a string as the separator", separator);
  return codec(tupleNode(Array.from(items, nodeOf), separator));
}
