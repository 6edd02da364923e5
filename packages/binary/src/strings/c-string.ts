import type { Codec } from "@cp/core";
import { asciiText, copyNode } from "@cp/core/internal";
import { CODEGEN, codec, type Node, optionsOf } from "@cp/core/kit";
import { charsetOf, copyAscii, type StringOptions } from "./charset.ts";
import { asciiEnd, endedNode } from "./ended-node.ts";

/**
 * Text ended by one zero code unit.
 * @example cString().build("hi"); // 68 69 00
 */
export function cString(options: StringOptions = {}): Codec<string, string, "binary", never> {
  const plain = endedNode("\0", optionsOf(options, "encoding"));
  const charsetIn = charsetOf(options.encoding);
  const emit: Node["emit"] = CODEGEN && {
    read(g, env) {
      if (!charsetIn(env).ascii) return g.child(plain, env);
      const [text, stop] = [g.value(), g.local("nul", g.js`${asciiEnd}(bytes, pos, s.end)`)];
      g.if(
        g.js`${stop} >= 0`,
        () => g.line`${text} = ${asciiText}(bytes, pos, ${stop}); pos = ${stop} + 1;`,
        () => g.line`${text} = ${g.child(plain, env)};`,
      );
      return text;
    },
    write(g, env, value) {
      const fits = g.js`typeof ${value} === "string" && pos + ${value}.length < s.capacity`;
      g.if(
        charsetIn(env).ascii && g.js`${fits} && ${copyAscii}(${value}, bytes, pos)`,
        () => g.line`pos += ${value}.length; bytes[pos++] = 0;`,
        () => g.child(plain, env, value),
      );
      return value;
    },
  };
  return codec(copyNode(plain, { emit }));
}
