import type { Callback, Context } from "@cp/core";
import { type BitStream, isCount, misplaced, operand } from "@cp/core/internal";
import {
  CODEGEN,
  type Code,
  type CodeGenerator,
  type Cursor,
  demand,
  type Env,
  FAIL,
  type Fail,
  type Node,
  type NodeSpec,
  node,
  type Reader,
  readerOf,
  wrapper,
} from "@cp/core/kit";

/** A number of bits: fixed, the name of a field, or a callback. It is never derived. */
export type Width<C = Context> = number | string | Callback<number | bigint, C>;

const WANTED = "from 0 to 53 bits";

function checkWidth(s: Cursor, width: unknown): number | Fail {
  if (width === FAIL) return FAIL;
  const count = typeof width === "bigint" ? Number(width) : width;
  return isCount(count) && count <= 53 ? count : s.refuse(`a width ${WANTED}`, width, "length");
}

/** A width as an operand, whose reader gives it in either direction. */
export function widthOperand(width: unknown): Node {
  const usable =
    typeof width === "string"
      ? /^\D/.test(width)
      : typeof width === "function" || (isCount(width) && width <= 53);
  demand(usable, `${WANTED}, a name or a callback`, width);
  const source = operand(width);
  const run =
    (read: Reader): Reader =>
    (s, ctx) =>
      checkWidth(s, read(s, ctx));
  const emit =
    CODEGEN &&
    ((g: CodeGenerator, env: Env): Code => {
      if (typeof width === "number") return g.js`${width}`;
      const count = g.local("width", g.child(source, env, g.building ? g.js`undefined` : undefined));
      g.if(
        g.js`typeof ${count} !== "number" || (${count} & 31) !== ${count}`,
        () => g.line`${count} = ${g.call(g.js`${checkWidth}(s, ${count})`)};`,
      );
      return count;
    });
  return wrapper(source, {
    read: (env) => run(readerOf(source, env)),
    write: (env) => run(readerOf(source, env)),
    size: (s, ctx, env) => checkWidth(s, source.size(s, ctx, env)),
    emit: emit && { read: emit, write: emit },
  });
}

/** A number that has a meaning only in a bit stream, where `spec` says what it does. */
export function onlyInBits(
  name: string,
  operands: readonly Node[],
  min: number,
  spec: (stream: BitStream) => NodeSpec,
): Node {
  const { read, write, size } = misplaced(
    `${name} needs a bitwise around it, with no codec of bytes such as tunnel in between`,
  );
  const traits: Partial<Node> = { text: false, integer: "number", selfDelimiting: true, min, weight: 2 };
  return node(operands, {
    ...traits,
    read,
    write,
    size,
    inBits: (stream) => node(operands, { ...traits, anyUnit: true, ...spec(stream) }),
  });
}
