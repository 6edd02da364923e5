import { demand } from "../base/demand.ts";
import { type EnumOptions, enumNode, type OpenValue } from "../combinators/enum-node.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward } from "../engine/codec-types.ts";

/**
 * The members of a TypeScript `enum`.
 * @example nativeEnum(uint8, Color).parse(Uint8Array.of(0)); // Color.Red
 */
export function nativeEnum<
  O,
  I,
  M extends string,
  T extends string,
  E extends Record<string, string | number>,
  const F = never,
  Open extends boolean = false,
>(
  inner: Codec<O, I, M, T>,
  members: E,
  options: EnumOptions<F, Open> = {},
): Codec<
  E[keyof E] | F | OpenValue<O, Open> | Extract<O, undefined>,
  E[keyof E] | F | OpenValue<I, Open> | Extract<I, undefined>,
  M,
  Outward<T>
> {
  demand(typeof members === "object" && members, "an enum", members);
  // A numeric enum also maps each number back to its name.
  const isReverse = (key: string, value: string | number): boolean =>
    typeof members[value] === "number" && `${members[value]}` === key;
  const values = Object.entries(members).filter(([key, value]) => !isReverse(key, value));
  return codec(
    enumNode(
      nodeOf(inner),
      values.map(([, value]) => [value, value]),
      options,
    ),
  );
}
