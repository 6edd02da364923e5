import { FAIL, type Fail } from "../base/failure.ts";
import { own } from "../base/own.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Cursor, Reader, Scope, Writer } from "../engine/cursor.ts";
import { nearMissWithin } from "../engine/near-miss.ts";
import { exitedEarly, type Field, fieldsOf, keyOf } from "./layout.ts";
import {
  copySpareKey,
  namesAfter,
  partEnv,
  partNode,
  type Row,
  refuseSpareKey,
  refuseUnwritten,
  type Values,
  valuesOf,
} from "./row.ts";
import { separatorSize } from "./separator.ts";

/** Copied, not written as a literal, for the reason given at `fieldPart`. */
const STEP = { read: undefined, key: undefined, merges: false, node: undefined, name: undefined };

function failIn(s: Cursor, name: string | undefined): Fail {
  return name === undefined ? FAIL : s.within(name);
}

export function structReader(row: Row): Reader {
  const { parts, create, separator, env } = row;
  const steps = parts.map((part, i) => {
    const { name, fields, storedInScope } = part;
    const node = partNode(row, i);
    const merges = name === undefined && fields.length > 0;
    const read = readerOf(node, partEnv(row, i));
    const hooked = !storedInScope && !merges && env.hook?.(read, node, name, separatorSize(separator, env));
    return { ...STEP, read: hooked || read, key: keyOf(part), merges, node, name };
  });
  return (s, ctx) => {
    const result = (create?.() ?? {}) as Values;
    const { end, region } = s;
    if (separator) s.separatorDue = false;
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i];
      const { nearMiss } = s;
      const value = step.read(s, ctx);
      if (step.name !== undefined) nearMissWithin(s, nearMiss, step.name);
      if (value === FAIL)
        return step.node.earlyExit && exitedEarly(s, end, region) ? result : failIn(s, step.name);
      if (step.merges) Object.assign(result, value);
      else if (step.key !== undefined && (value !== undefined || !step.node.mayBeAbsent))
        result[step.key] = value;
    }
    return result;
  };
}

function copyOf(values: Values, fields: readonly Field[]): Values {
  const copy: Values = {};
  for (const { name } of fields) copy[name] = own(values, name);
  for (const key in values) if (!Object.hasOwn(copy, key)) copySpareKey(values, key, copy);
  return copy;
}

export function structWriter(row: Row): Writer {
  const { parts, nodes, merged, separator, returned, env } = row;
  const steps = parts.map(({ name, fields }, i) => ({
    write: writerOf(partNode(row, i), partEnv(row, i)),
    inherited: name !== undefined && name in Object.prototype,
    merges: name === undefined && fields.length > 0,
    returns: returned && name !== undefined && nodes[i].mayChangeValue,
    node: nodes[i],
    name,
  }));
  const allowed = env.refusesSpareKeys && !merged && fieldsOf(parts);
  return (s, ctx, value) => {
    const supplied = valuesOf(s, value);
    if (supplied === FAIL || (allowed && refuseSpareKey(s, supplied, allowed))) return FAIL;
    // A merged struct is given the copy that the enclosing one has made.
    const values = returned && !merged ? copyOf(supplied, returned) : supplied;
    if (separator) s.separatorDue = false;
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i];
      const { name } = step;
      const given =
        name === undefined
          ? step.merges
            ? values
            : undefined
          : step.inherited
            ? own(values, name)
            : values[name];
      const written = step.write(s, ctx, given);
      if (written === FAIL)
        return step.node.earlyExit && s.failure.code === "stop"
          ? (refuseUnwritten(s, values, namesAfter(row, i)) ?? values)
          : failIn(s, name);
      if (step.returns) values[name as string] = written;
    }
    return values;
  };
}

export function structSize(s: Cursor, ctx: Scope, { parts, nodes, env }: Row): unknown {
  const { trail } = s;
  s.separatorDue = false;
  for (const [i, { name }] of parts.entries()) {
    if (name !== undefined) s.trail = { key: name, up: trail };
    const failed = nodes[i].size(s, ctx, env) === FAIL;
    s.trail = trail;
    if (failed) return nodes[i].earlyExit && s.failure.code === "stop" ? undefined : failIn(s, name);
  }
  return undefined;
}
