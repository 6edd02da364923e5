import type { Codec } from "@cp/core";
import { CODEGEN, codec, FAIL, type Node, node, takes } from "@cp/core/kit";

/** One byte that stands for a value. `encode` gives `undefined` for a value that it has no byte for. */
function byteCodec<T>(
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

/**
 * One byte, true unless it is zero; in `bits`, one bit.
 * @example boolean.build(true); // 01
 */
export const boolean: Codec<boolean, boolean, "binary", never> = /* @__PURE__ */ byteCodec(
  "true or false",
  (byte) => byte !== 0,
  (value) => (typeof value === "boolean" ? (value ? 1 : 0) : undefined),
  { kind: "boolean", bits: 1 },
);

/**
 * One byte as a character from U+0000 to U+00FF.
 * @example char.build("A"); // 41
 */
export const char: Codec<string, string, "binary", never> = /* @__PURE__ */ byteCodec(
  "one character up to U+00FF",
  (byte) => String.fromCharCode(byte),
  (value) =>
    typeof value === "string" && value.length === 1 && value < "\u0100" ? value.charCodeAt(0) : undefined,
);
