import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import type { Fail } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import { codec } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";
import type { Env } from "../engine/env.ts";
import { node, takes } from "../engine/node.ts";
import { EMPTY_TEXT } from "../engine/trait-rules.ts";
import { isCount } from "../references/length.ts";
import { REST } from "../references/rest.ts";

/**
 * A length in bytes: what is left of the input or region, less `size`.
 * @example struct({ data: bytes(allBut(2)), crc: uint16 });
 */
export function allBut(size: number): Codec<number, number | undefined, "text", never> {
  demand(isCount(size), "a whole number of bytes", size);
  const keptIn = (env: Env): number => (env.bits ? size * 8 : size);
  return codec(
    node([], {
      anyUnit: true,
      measuresRest: true,
      needsValue: false,
      leadingTexts: () => EMPTY_TEXT,
      size: takes(0),
      read(env) {
        const [rest, kept] = [REST.read(env), keptIn(env)];
        return (s, ctx) => {
          const left = rest(s, ctx) as number | Fail;
          return left === FAIL ? FAIL : left < kept ? s.short(kept) : left - kept;
        };
      },
      write: () => (_s, _ctx, count) => count,
      emit: CODEGEN && {
        read(g, env) {
          const count = g.local("count", g.js`${g.child(REST, env)} - ${keptIn(env)}`);
          g.failIf(g.js`${count} < 0`, g.js`s.short(${keptIn(env)})`);
          return count;
        },
        write: (_g, _env, count) => count,
      },
    }),
  );
}
