import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import { ORDERS } from "./build-order.ts";
import type { Findings } from "./code-generator.ts";
import { CodeGenerator } from "./code-generator.ts";
import { Cursor, type Reader, type Writer } from "./cursor.ts";
import { versionFor } from "./dependencies.ts";
import type { Env } from "./env.ts";
import type { Node } from "./node.ts";
import { emitterOf } from "./node.ts";

/** Writes drafts of a function until one assumes nothing wrong, and evaluates that. */
function generate(building: boolean, draft: (g: CodeGenerator) => void): unknown {
  const findings: Findings = new Map();
  for (;;) {
    const g = new CodeGenerator(building, findings, building ? writerOf : readerOf);
    draft(g);
    if (g.outdated) continue;
    const run = g.run() as object;
    ORDERS.set(run, g.order);
    return run;
  }
}

/** The generated reader, or writer, of a node. */
function compile(node: Node, env: Env, building: boolean): Writer {
  return generate(building, (g) => {
    const value = building ? g.js`value` : undefined;
    g.enclose(g.js`return function generated(s, ctx${value ? g.js`, value` : g.js``})`, () => {
      g.line`let bytes = s.bytes, pos = s.pos;`;
      const result = g.with({ bits: env.bits }, () => g.child(node, env, value));
      g.line`s.pos = pos; return ${result};`;
    });
  }) as Writer;
}

function remember<T>(runs: Map<Env, T>, env: Env, run: T): T {
  runs.set(env, run);
  return run;
}

/** The reader of a node in an `Env`: generated if the `Env` asks for that and the node can, else plain. */
export function readerOf(given: Node, env: Env): Reader {
  const node = versionFor(given, env);
  node.readers ??= new Map();
  const generated = CODEGEN && env.compiled && emitterOf(node, false) && compile;
  return (
    node.readers.get(env) ??
    remember(
      node.readers,
      env,
      generated
        ? (generated(node, env, false) as Reader)
        : (env.binder?.(node as never, env) ?? node.read(env)),
    )
  );
}

/** As `readerOf`, for building. */
export function writerOf(given: Node, env: Env): Writer {
  const node = versionFor(given, env);
  node.writers ??= new Map();
  const generated = CODEGEN && env.compiled && emitterOf(node, true) && compile;
  return (
    node.writers.get(env) ??
    remember(node.writers, env, generated ? generated(node, env, true) : node.write(env))
  );
}

/** A whole parse from `offset`, or a whole build. On a failure it only gives `FAIL`; the ordinary call finds out why. */
export type WholeCall = (given: unknown, offset?: number) => unknown;

/** The whole call of a fixed-width node. Its cursor never leaves it, so V8 does not even make one. */
export function compileWholeCall(node: Node, env: Env, building: boolean, takesOffset = false): WholeCall {
  return generate(building, (g) => {
    g.enclose(g.js`return function generated(value, offset)`, () => {
      g.line`let pos = ${takesOffset ? g.js`offset` : 0};`;
      g.line`if (${building} || pos + ${node.min} <= value.length)`;
      g.enclose(g.js`try`, () => {
        g.line`let bytes = ${building ? g.js`new Uint8Array(${node.min})` : g.js`value`}, ctx;`;
        g.line`const s = new ${Cursor}(${building ? "build" : "parse"}, bytes, bytes.length);`;
        g.line`s.capacity = bytes.length; s.steps = 1e6;`;
        const result = g.with({ hasRoom: true }, () =>
          g.child(node, env, building ? g.js`value` : undefined),
        );
        g.line`return ${building ? g.js`bytes` : result};`;
      });
      g.line`catch {} return ${FAIL};`;
    });
  }) as WholeCall;
}
