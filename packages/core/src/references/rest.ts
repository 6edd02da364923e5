import { CODEGEN } from "../base/codegen.ts";
import type { Node } from "../engine/node.ts";
import { node } from "../engine/node.ts";
import { needRest } from "../engine/region.ts";
import { EMPTY_TEXT } from "../engine/trait-rules.ts";

/** The rest of the input or region, as a length in bytes. */
export const REST: Node = /* @__PURE__ */ node([], {
  anyUnit: true,
  leadingTexts: () => EMPTY_TEXT,
  read: () => (s) => (s.open ? needRest(s) : s.end - s.pos),
  write: () => () => undefined,
  emit: CODEGEN && {
    read(g) {
      g.failIf(g.js`s.open`, g.js`${needRest}(s)`);
      return g.local("count", g.js`s.end - pos`);
    },
    write: (_g, _env, count) => count,
  },
});
