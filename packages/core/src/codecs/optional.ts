import { CODEGEN } from "../base/codegen.ts";
import { demand, optionsOf } from "../base/demand.ts";
import { own } from "../base/own.ts";
import type { Context } from "../base/public-types.ts";
import { NOTHING } from "../combinators/empty-node.ts";
import { attempting, emitAttempt, emitMayMatch, MISS } from "../engine/attempt.ts";
import { withAudit } from "../engine/audit.ts";
import type { Role } from "../engine/audit-notes.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Known } from "../engine/codec-types.ts";
import { CHANGE_FIELDS, choice, MERGE, type Node, SEPARATE, wrapper } from "../engine/node.ts";
import { mergedNames } from "../struct/layout.ts";
import { emitSupplied } from "../struct/struct-emit.ts";

const PRESENCE: Role = { measure: (value) => (value === undefined ? 0 : 1) };

function optionalNode(inner: Node, always: boolean): Node {
  const { countedBy } = inner;
  const plain = wrapper(
    inner,
    {
      mayBeAbsent: true,
      mayBeOmitted: true,
      whenWritten: { traits: inner, always },
      branches: true,
      needsValue: always && inner.needsValue,
      choosesOwnValue: always && inner.choosesOwnValue,
      preset: always ? inner.preset : undefined,
      countedBy: countedBy && { ...countedBy, certain: false },
      allowedRewrites: SEPARATE | MERGE | CHANGE_FIELDS,
      mapChildren: (change) => optionalNode(change(inner), always),
      read(env) {
        const attempt = attempting(readerOf(inner, env), inner, env);
        return (s, ctx) => {
          const value = attempt(s, ctx, undefined);
          return value === MISS ? undefined : value;
        };
      },
      write(env) {
        const write = writerOf(inner, env);
        if (always) return write;
        const names = mergedNames(inner);
        return (s, ctx, value) => {
          const given = names.length
            ? names.some((name) => own(value as object, name) !== undefined)
            : value !== undefined;
          return given ? write(s, ctx, value) : undefined;
        };
      },
      size: always ? inner.size : (s) => s.fail("size", "the size depends on whether the value is there"),
      emit: CODEGEN && {
        read(g, env) {
          const value = g.value();
          const body = (): void => g.line`${value} = ${g.child(inner, env)};`;
          g.if(emitMayMatch(g, inner, env), () => emitAttempt(g, inner, env, { body }));
          return value;
        },
        write(g, env, value) {
          if (always) return g.child(inner, env, value);
          const names = mergedNames(inner);
          const given = names.length ? names.map((name) => emitSupplied(g, value, name)) : [value];
          const written = g.value();
          g.if(
            g.list(
              given.map((each) => g.js`${each} !== undefined`),
              g.js` || `,
            ),
            () => g.line`${written} = ${g.child(inner, env, value)};`,
          );
          return written;
        },
      },
    },
    [choice([inner, NOTHING])],
  );
  return withAudit(plain, PRESENCE);
}

/** Options of `optional`. */
export interface OptionalOptions<B> {
  /** `"always"` writes the part even when no value is given: a checksum, a constant or a default. */
  build?: B;
}

/**
 * Absent, with its separator, where it does not match or has no value to build.
 * @example struct({ x: int(), y: optional(int()) }, { separator: "," }).parse("1"); // { x: 1 }
 */
export function optional<
  O,
  I,
  M extends string,
  T extends string,
  B extends "always" | undefined = undefined,
  C = Context,
  S = unknown,
>(
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
  options: OptionalOptions<B> = {},
): Codec<O | undefined, B extends "always" ? I : I | undefined, M, Known<T>, C, S | undefined> {
  const { build } = optionsOf(options, "build");
  demand(build === undefined || build === "always", '"always" as build', build);
  return codec(optionalNode(nodeOf(inner), build === "always"));
}
