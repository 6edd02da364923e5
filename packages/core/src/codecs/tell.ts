import { standIn } from "../backpatch/stand-in.ts";
import { CODEGEN } from "../base/codegen.ts";
import { emptyNode } from "../combinators/empty-node.ts";
import { codec } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";
import { emitPosition, positionOf } from "../engine/user-state.ts";

/**
 * The position, from the start of the input, stream frame or `tunnel`. It takes no space.
 * @example struct({ name: cString(), end: tell });
 */
export const tell: Codec<number, number | undefined, "text", never> = /* @__PURE__ */ codec(
  /* @__PURE__ */ emptyNode([], {
    mayChangeValue: true,
    choosesOwnValue: true,
    standIn,
    usesPosition: true,
    ignoresCursor: false,
    read: () => positionOf,
    write: () => positionOf,
    emit: CODEGEN && { read: emitPosition, write: emitPosition },
  }),
);
