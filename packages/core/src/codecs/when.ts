import { CODEGEN } from "../base/codegen.ts";
import type { Context } from "../base/public-types.ts";
import { branchNode, type Selector } from "../combinators/branch-node.ts";
import { NOTHING } from "../combinators/empty-node.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Condition, Known, Mixed } from "../engine/codec-types.ts";
import { conditionOf } from "../struct/operand.ts";

/**
 * One codec if the condition holds; else the other, or nothing.
 * @example struct({ hasId: boolean, id: when("hasId", uint32) });
 */
export function when<O, I, M extends string, T extends string, C = Context, S = unknown>(
  condition: Condition<C>,
  then: Codec<O, I, M, T, NoInfer<C>, S>,
): Codec<O | undefined, I | undefined, M, Known<T>, C, S | undefined>;
export function when<
  O,
  I,
  M extends string,
  T extends string,
  O2,
  I2,
  M2 extends string,
  T2 extends string,
  C = Context,
>(
  condition: Condition<C>,
  then: Codec<O, I, M, T, NoInfer<C>>,
  otherwise: Codec<O2, I2, M2, T2, NoInfer<C>>,
): Codec<O | O2, I | I2, Mixed<M | M2>, Known<T> | Known<T2>, C>;
export function when(condition: unknown, then: unknown, otherwise?: unknown): unknown {
  const branches = [nodeOf(then), otherwise === undefined ? NOTHING : nodeOf(otherwise)];
  const emitPick: Selector["emitPick"] = CODEGEN && ((g, holds) => g.js`${holds} ? 0 : 1`);
  return codec(
    branchNode({ key: conditionOf(condition), pick: (holds) => (holds ? 0 : 1), emitPick }, branches),
  );
}
