import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import { readerOf } from "../engine/bind.ts";
import type { Node } from "../engine/node.ts";
import { mappedNode } from "./mapped-node.ts";

/** `inner`, built from `source` when no value is given, or `always`. */
export function suppliedNode(inner: Node, source: Node, always: boolean): Node {
  return mappedNode(inner, {
    operands: [source],
    traits: {
      needsValue: false,
      mayChangeValue: true,
      choosesOwnValue: always || inner.choosesOwnValue,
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
