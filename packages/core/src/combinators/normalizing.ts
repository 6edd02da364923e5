import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import type { ValueChange } from "./mapped-node.ts";
import type { Mapper } from "./mapper.ts";

/**
 * A change of values for which several values build alike, made to give callbacks the one that parsing would. `encode`
 * and the change's `decode` must be pure.
 */
export function normalizing(change: ValueChange, encode: Mapper): ValueChange {
  const { write, emitWrite } = change;
  const decode = change.decode as Mapper;
  const normal = (s: Cursor, ctx: Scope, value: unknown): unknown => {
    const raw = encode(s, ctx, value, s.pos);
    return raw === FAIL ? FAIL : decode(s, ctx, raw, s.pos);
  };
  return {
    ...change,
    traits: { ...change.traits, mayChangeValue: true },
    write(writeRaw, env, inner) {
      const mapped = write(writeRaw, env, inner);
      if (!env.returnWritten) return mapped;
      return (s, ctx, value) => {
        const written = mapped(s, ctx, value);
        return written === value && value !== undefined ? normal(s, ctx, value) : written;
      };
    },
    emitWrite:
      CODEGEN &&
      emitWrite &&
      ((g, env, value, inner) => {
        const mapped = emitWrite(g, env, value, inner);
        if (!env.returnWritten) return mapped;
        const written = g.value(mapped);
        g.if(
          g.js`${written} === ${value} && ${value} !== undefined`,
          () => g.line`${written} = ${g.call(g.js`${normal}(s, ctx, ${value})`)};`,
        );
        return written;
      }),
  };
}
