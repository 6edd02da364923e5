import { CODEGEN } from "../base/codegen.ts";
import { withAudit } from "../engine/audit.ts";
import type { Role } from "../engine/audit-notes.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import { copyNode, type Node, wrapper } from "../engine/node.ts";
import { leastSize } from "./array-reader.ts";

const SPARE_BITS: Role = {
  doubt: ", as the spare bits of the last byte would be taken for an item; give the list a length",
};

/** The version for a bit stream of a list that has no length. If spare bits after it could hold an item, it is read back. */
export function endingByItself(list: Node, item: Node): Node {
  const plain = copyNode(list, { inBits: undefined });
  const doubtful = wrapper(plain, {
    read: (env) => readerOf(plain, env),
    write(env) {
      const [write, least] = [writerOf(plain, env), leastSize(item, env)];
      return (s, ctx, value) => {
        const written = write(s, ctx, value);
        s.inDoubt ||= (-s.pos & 7) >= (least || 1);
        return written;
      };
    },
    emit: CODEGEN && {
      read: (g, env) => g.child(plain, env),
      write(g, env, value) {
        const written = g.child(plain, env, value);
        g.line`if ((-pos & 7) >= ${leastSize(item, env) || 1}) s.inDoubt = true;`;
        return written;
      },
    },
  });
  return withAudit(doubtful, SPARE_BITS);
}
