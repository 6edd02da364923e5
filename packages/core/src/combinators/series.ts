import { FAIL } from "../base/failure.ts";
import { audited, FIELD } from "../engine/audit.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Scope, Writer } from "../engine/cursor.ts";
import { dependenciesOf } from "../engine/dependencies.ts";
import { type Env, envWith, ITEM, withTerminator } from "../engine/env.ts";
import { nearMissWithin } from "../engine/near-miss.ts";
import type { Node } from "../engine/node.ts";
import { literal } from "../struct/literal.ts";
import { separate, separatorSize } from "../struct/separator.ts";

/**
 * Codecs one after another, with a struct's rules for separators and for where text ends. Unlike a struct it declares
 * no names, so it is no level for `$parent`, and its parts belong to the struct around it.
 */
export class Series {
  /** The parts, each with its separator. */
  readonly nodes: readonly Node[];
  readonly #separator: Node | undefined;

  /** The index of an `indexed` part is on the path. Of any other series, only the part at `main` has a value. */
  constructor(
    parts: readonly Node[],
    readonly main: number | "indexed",
    readonly separator?: string,
  ) {
    parts.find((part) => part.openEnd)?.openEnd?.(parts);
    const gap = separator ? literal(separator) : undefined;
    this.#separator = gap;
    this.nodes = gap ? parts.map((part) => separate(part, gap)) : parts;
  }

  envOf(index: number, outer: Env): Env {
    const { nodes, main, separator } = this;
    const hasValue = main === "indexed" || index === main;
    const env = hasValue
      ? withTerminator(outer, separator)
      : envWith(outer, { writesLength: false, returnWritten: false });
    return nodes[index].asksWhatFollows?.inRow(env, nodes, index, !!separator) ?? env;
  }

  /** What runs a part, which in a read-back must be read from where it was written. */
  nodeAt(index: number, env: Env): Node {
    return audited(this.nodes[index], env, FIELD);
  }

  /** The reader, or the writer, of each part. They must be run in order. */
  bind(env: Env, building: boolean): Writer[] {
    const gap = this.#separator;
    return this.nodes.map((_, index) => {
      const [node, inside] = [this.nodeAt(index, env), this.envOf(index, env)];
      const read = building ? undefined : readerOf(node, inside);
      if (this.main !== "indexed") return read ?? writerOf(node, inside);
      const run: Writer = read
        ? (env.hook?.(read, node, ITEM, separatorSize(gap, env)) ?? read)
        : writerOf(node, inside);
      const { defersWork } = dependenciesOf(node);
      return (s, ctx, value) => {
        const { trail, nearMiss } = s;
        if (gap && !index) s.separatorDue = false;
        if (defersWork) s.trail = { key: index, up: trail };
        const result = run(s, ctx, value);
        s.trail = trail;
        nearMissWithin(s, nearMiss, index);
        return result === FAIL ? s.within(index) : result;
      };
    });
  }

  /** A `Sizer`, which gives the value of the `main` part where that is fixed. */
  size(s: Cursor, ctx: Scope, env: Env): unknown {
    let known: unknown;
    if (this.#separator) s.separatorDue = false;
    for (const [index, node] of this.nodes.entries()) {
      const { trail } = s;
      if (this.main === "indexed") s.trail = { key: index, up: trail };
      const value = node.size(s, ctx, env);
      s.trail = trail;
      if (value === FAIL) return this.main === "indexed" ? s.within(index) : FAIL;
      if (index === this.main) known = value;
    }
    return known;
  }
}

/** Emits the parts, and gives their results. `supplied` gives the value of each when building. */
export function emitSeries(
  g: CodeGenerator,
  env: Env,
  series: Series,
  supplied?: (index: number) => Code,
): Code[] {
  if (series.separator) g.line`s.separatorDue = false;`;
  return series.nodes.map((_, index) =>
    g.at(series.main === "indexed" ? index : undefined, () =>
      g.child(series.nodeAt(index, env), series.envOf(index, env), supplied?.(index)),
    ),
  );
}
