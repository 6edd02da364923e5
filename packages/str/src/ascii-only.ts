import { SchemaError } from "@cp/core";
import { copyNode, extendsAscii } from "@cp/core/internal";
import { CODEGEN, type Env, type Node } from "@cp/core/kit";

function checked(env: Env): Env {
  if (extendsAscii(env.encoding)) return env;
  throw new SchemaError(
    `the encoding ${env.encoding} does not extend ASCII, so it serves only the strings of @cp/binary`,
  );
}

/** Every codec of this package looks for ASCII's digits, blanks or line ends, and so refuses an encoding without them. */
export function asciiOnly(plain: Node): Node {
  const { read, write } = plain.emit || {};
  return copyNode(plain, {
    read: (env) => plain.read(checked(env)),
    write: (env) => plain.write(checked(env)),
    emit: CODEGEN &&
      plain.emit && {
        ...plain.emit,
        read: read && ((g, env) => read(g, checked(env))),
        write: write && ((g, env, value) => write(g, checked(env), value)),
      },
  });
}
