import type { Codec } from "@cp/core";
import { CODEGEN, codec, FAIL, type Node, node, takes } from "@cp/core/kit";

/** One byte that stands for a value. `encode` gives `undefined` for a value that it has no byte for. */
export function byteCodec<T>(
  wanted: string,
  decode: (byte: number) => T,
  encode: (value: unknown) => number | undefined,
  number?: Node["number"],
): Codec<T, T, "binary", never> {
  return codec(
    node([], {
      text: false,
      min: 1,
      fixedWidth: true,
      number,
      size: takes(1),
      read: () => (s) => (s.pos < s.end ? decode(s.bytes[s.pos++]) : s.short(1)),
      write: () => (s, _, value) => {
        const byte = encode(value);
        return byte === undefined ? s.refuse(wanted, value) : s.pad(1, byte) ? value : FAIL;
      },
      emit: CODEGEN && {
        read: (g) => g.value(g.js`${decode}(bytes[pos++])`),
        write(g, _, value) {
          const byte = g.local("byte", g.js`${encode}(${value})`);
          g.failIf(g.js`${byte} === undefined`, g.js`s.refuse(${wanted}, ${value})`);
          g.line`bytes[pos++] = ${byte};`;
          return value;
        },
      },
    }),
  );
}
