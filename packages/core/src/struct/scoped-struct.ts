import { CODEGEN } from "../base/codegen.ts";
import { SchemaError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import { descend, own } from "../base/own.ts";
import { show } from "../base/show.ts";
import { pathOf } from "../base/trail.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Reader, Scope, Writer } from "../engine/cursor.ts";
import { dependenciesOf, needsScope } from "../engine/dependencies.ts";
import type { Env } from "../engine/env.ts";
import { envWith } from "../engine/env.ts";
import { copyNode, type Node } from "../engine/node.ts";
import type { RootScoping } from "../engine/traits.ts";
import { placeOf } from "../engine/units.ts";
import { type Field, fieldsOf, type Layout, type StructReference } from "./layout.ts";
import { StructLocals, scopeKey } from "./locals.ts";
import { Pending, storeOf } from "./pending.ts";
import { type Plan, planOf } from "./plan.ts";
import { type Values, valuesOf } from "./row.ts";
import { INDEX, LIST, NO_GLOBALS, scopeClass, structOf, TASKS } from "./scope.ts";
import { sizeScope } from "./size-scope.ts";
import { emitHasNeededField, emitStructRead, emitStructWrite, emitValues } from "./struct-emit.ts";
import { runTasks } from "./tasks.ts";
import { finishWritten } from "./written-value.ts";

/** What remains of a reference outside a struct with these fields. */
function outside(reference: StructReference, fields: readonly Field[]): StructReference[] {
  const { name } = reference;
  const [head] = name.split(".");
  if (head === "$parent") return [{ ...reference, verify: undefined, name: name.slice(8) }];
  if (!fields.some((field) => field.name === head)) return head === "$" ? [] : [reference];
  if (name.includes("._")) {
    throw new SchemaError(
      `${show(name)} is hidden, so it is not in the value of ${show(head)}; unhide it, or merge its struct in`,
    );
  }
  reference.verify?.(fields);
  return [];
}

function scopedReader({ body, prototypes }: Plan, env: Env): Reader {
  const read = body.read(env);
  const Context = scopeClass(prototypes[0]);
  return (s, outer = NO_GLOBALS) => {
    const ctx = new Context(structOf(outer), outer[INDEX], placeOf(s), outer[LIST]);
    const result = read(s, ctx);
    return result === FAIL || (ctx[TASKS] && runTasks(s, ctx[TASKS])) ? FAIL : result;
  };
}

/** The fields that may be pending in the value that the struct gives back. */
function pendingInWritten({ body, pending }: Plan, env: Env): string[] {
  return env.returnWritten && body.mayChangeValue ? [...pending] : [];
}

function scopedWriter(plan: Plan, env: Env): Writer {
  const { body, prototypes, stored } = plan;
  const write = body.write(env);
  const Context = scopeClass(prototypes[1]);
  const keys = stored.map((name) => scopeKey(plan, name, true));
  const standIns = [...plan.standIns].map(([name, standIn]) => [storeOf(name), standIn] as const);
  const inherited = stored.some((name) => name in Object.prototype);
  const pending = pendingInWritten(plan, env);
  return (s, outer = NO_GLOBALS, value) => {
    const values = valuesOf(s, value);
    if (values === FAIL) return FAIL;
    const ctx = new Context(structOf(outer), outer[INDEX], placeOf(s), outer[LIST]);
    for (let i = 0; i < keys.length; i++)
      ctx[keys[i]] = inherited ? own(values, stored[i]) : values[stored[i]];
    for (const [key, standIn] of standIns) if (ctx[key] !== undefined) ctx[key] = standIn(s, ctx, ctx[key]);
    const written = write(s, ctx, values);
    if (written === FAIL || (ctx[TASKS] && runTasks(s, ctx[TASKS]))) return FAIL;
    return pending.length ? finishWritten(written as Values, pending) : written;
  };
}

function emitScoped(g: CodeGenerator, env: Env, self: Node, plan: Plan, value?: Code): Code {
  if (g.knows(plan, "runs plainly"))
    return g.callNode(self, g.bind(self, envWith(env, { compiled: false })), value);
  const values = value && emitValues(g, value);
  const enclosure = new StructLocals(g, plan, !needsScope(self), values);
  const row = plan.body.rowIn(env);
  const result = g.with({ enclosure }, () => {
    const whole = values ? emitStructWrite(g, row, values) : emitStructRead(g, row);
    enclosure.finish();
    return whole;
  });
  const pending = values ? pendingInWritten(plan, env) : [];
  if (!pending.length) return result;
  const waiting = g.list(
    pending.map((name) => g.js`${result}[${name}] instanceof ${Pending}`),
    g.js` || `,
  );
  return g.value(g.js`${waiting} ? ${finishWritten}(${result}, ${pending}) : ${result}`);
}

/** A struct whose fields are kept in a scope, where its parts and those nested in them can find them. */
export function scopedStruct(layout: Layout, bare: Node, scoping: RootScoping): Node {
  const fields = fieldsOf(layout.parts);
  const references: readonly StructReference[] = bare.references;
  const plans: Plan[] = [];
  // Planning waits for the first use, when every `lazy` can be resolved. The two plans seldom differ.
  let differ: boolean | undefined;
  const plan = (cautious = true): Plan => {
    differ ??=
      references.some(({ guess }) => guess) || !!(bare.innerStandIn && dependenciesOf(bare).usesContext);
    const index = differ && !cautious ? 1 : 0;
    plans[index] ??= planOf(layout, cautious, scoping);
    return plans[index];
  };
  const self: Node = copyNode(bare, {
    fixedWidth: false,
    references: references.flatMap((reference) => outside(reference, fields)),
    mayChangeValue: bare.mayChangeValue || references.some(({ apply, guess }) => apply ?? guess),
    read: (env) => scopedReader(plan(), env),
    write: (env) => scopedWriter(plan(env.cautious), env),
    emit: CODEGEN && {
      read: (g, env) => emitScoped(g, env, self, plan()),
      write: (g, env, value) => emitScoped(g, env, self, plan(env.cautious), value),
      mayAccept: (g, env, value) => emitHasNeededField(g, plan(env.cautious).body.rowIn(env), value),
    },
    size(s, outer: Scope | undefined, env) {
      // The context may be flat, or shaped like the value.
      const globals = s.options.context;
      const given = descend(globals, pathOf(s.trail) as string[]);
      const { body, declared } = plan();
      return body.size(
        s,
        sizeScope(s, {}, { outer: outer ?? sizeScope(s, globals), names: declared, given }),
        env,
      );
    },
  });
  return self;
}
