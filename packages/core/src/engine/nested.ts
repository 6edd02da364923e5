import type { Code } from "./code.ts";
import type { CodeGenerator } from "./code-generator.ts";
import type { Cursor, Scope, Writer } from "./cursor.ts";

/** Runs one level deeper, within the limits. */
export function nested(s: Cursor, ctx: Scope, run: Writer, value?: unknown): unknown {
  const depth = s.depth;
  if (depth >= s.options.depth) return s.exceed("depth");
  if (s.mode === "parse" && --s.steps < 0) return s.exceed("steps");
  s.depth = depth + 1;
  const result = run(s, ctx, value);
  s.depth = depth;
  return result;
}

/** Counts one step of a parse. */
export function emitStep(g: CodeGenerator): void {
  if (!g.building) g.failIf(g.js`--s.steps < 0`, g.js`s.exceed("steps")`);
}

/** `nested` in generated code. The level is added to the cursor only around calls. */
export function emitNested(g: CodeGenerator, body: () => Code): Code {
  g.failIf(g.js`s.depth + ${g.depth} >= s.options.depth`, g.js`s.exceed("depth")`);
  emitStep(g);
  return g.with({ depth: g.depth + 1 }, body);
}
