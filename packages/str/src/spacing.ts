import type { Codec } from "@cp/core";
import { CODEGEN, codec, FAIL, type Node, node, type Reader, takes, writeText } from "@cp/core/kit";
import { asciiOnly } from "./ascii-only.ts";

export type Spacing = Codec<undefined, undefined, "text", never>;

const made: WeakSet<Node> = /* @__PURE__ */ new WeakSet();

export function isSpacing(part: Node | undefined): boolean {
  return !!part && made.has(part);
}

/** Space that has no value: it reads any of its forms, and builds one. */
export function spacing(read: Reader, written: string, spec?: Partial<Node>): Spacing {
  const self = asciiOnly(
    node([], {
      mayBeAbsent: true,
      needsValue: false,
      size: takes(written.length),
      read: () => read,
      write: () => (s) => (writeText(s, written, "utf-8") ? undefined : FAIL),
      emit: CODEGEN && {
        read: (g) => g.call(g.js`${read}(s)`),
        write(g) {
          g.reserve(written.length);
          for (const char of written) g.line`bytes[pos++] = ${char.charCodeAt(0)};`;
          return g.js`undefined`;
        },
      },
      ...spec,
    }),
  );
  made.add(self);
  return codec(self);
}
