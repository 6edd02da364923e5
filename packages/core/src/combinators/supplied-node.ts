import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import { readerOf } from "../engine/bind.ts";
import type { Node } from "../engine/node.ts";
import type { Traits } from "../engine/traits.ts";
import { mappedNode } from "./mapped-node.ts";

/** `inner`, built from `source` when no value is given; or, with a `standIn` for one that is, always. */
export function suppliedNode(inner: Node, source: Node, standIn?: Traits["standIn"]): Node {
  const always = !!standIn;
  return mappedNode(inner, {
    operands: [source],
    traits: {
      needsValue: false,
      mayChangeValue: true,
      choosesOwnValue: always || inner.choosesOwnValue,
      standIn: standIn ?? inner.standIn,
      preset: always ? undefined : source.size,
    },
    write(write, env) {
      const supply = readerOf(source, env);
      return (s, ctx, given) => {
        const value = always || given === undefined ? supply(s, ctx) : given;
        return value === FAIL ? FAIL : write(s, ctx, value);
      };
    },
    emitWrite:
      CODEGEN &&
      ((g, env, given, field) => {
        const value = g.value(given);
        g.if(
          always || g.js`${value} === undefined`,
          () => g.line`${value} = ${g.child(source, env, value)};`,
        );
        return g.child(field, env, value);
      }),
  });
}
