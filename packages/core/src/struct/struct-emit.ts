import { own } from "../base/own.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { needsScope } from "../engine/dependencies.ts";
import { exitedEarly, type Field, fieldsOf, keyOf, type Part } from "./layout.ts";
import {
  copySpareKey,
  namesAfter,
  partEnv,
  partNode,
  type Row,
  refuseUnwritten,
  spareKey,
  valuesOf,
} from "./row.ts";

export function emitSupplied(g: CodeGenerator, values: Code, name: string): Code {
  return name in Object.prototype ? g.js`${own}(${values}, ${name})` : g.js`${values}[${name}]`;
}

/** The object to build from. Arrays and views have a length; an object that has one passes the full test. */
export function emitValues(g: CodeGenerator, value: Code): Code {
  const values = g.local("values", value);
  const unusual = g.js`typeof ${values} !== "object" || ${values} === null || (${values}.length ?? ${values}.byteLength) !== undefined && ${values}.constructor !== Object`;
  g.if(unusual, () => g.line`${values} = ${g.call(g.js`${valuesOf}(s, ${values})`)};`);
  return values;
}

/** Emits `body` for each key of `values` that is none of the fields. */
function emitSpareKeys(
  g: CodeGenerator,
  values: Code,
  fields: readonly Field[],
  body: (key: Code) => void,
): void {
  const key = g.name("key");
  const spare = g.list([...fields.map(({ name }) => g.js`${key} !== ${name}`), true], g.js` && `);
  g.enclose(g.js`for (const ${key} in ${values}) if (${spare})`, () => body(key));
}

/** Emits the parts, and gives their results. `each` is told of one as soon as it is there. */
function emitParts(
  g: CodeGenerator,
  row: Row,
  values?: Code,
  each?: (index: number, result: Code) => void,
): Code[] {
  const { parts, nodes } = row;
  const emitPart = (i: number): Code => {
    const { name, fields } = parts[i];
    const nameless = values && (fields.length ? values : g.js`undefined`);
    const given = values && name !== undefined ? g.local(name, emitSupplied(g, values, name)) : nameless;
    const result = g.at(name, () => g.child(partNode(row, i), partEnv(row, i), given));
    each?.(i, result);
    return result;
  };
  if (row.separator) g.line`s.separatorDue = false;`;
  const firstExit = nodes.findIndex((node) => node.earlyExit);
  const results = (firstExit < 0 ? parts : parts.slice(0, firstExit)).map((_, i) => emitPart(i));
  if (firstExit < 0) return results;
  if (!values) results.push(...parts.slice(firstExit).map(({ name }) => g.local(name)));
  const [end, region] = [g.local("outerEnd", g.js`s.end`), g.local("region", g.js`s.region`)];
  const label = g.name("fields");
  g.enclose(g.js`${label}:`, () => {
    for (let i = firstExit; i < parts.length; i++) {
      const run = (): void => {
        const result = emitPart(i);
        if (!values) g.line`${results[i]} = ${result};`;
      };
      const exit = (): void => {
        g.line`if (!${exitedEarly}(s, ${end}, ${region})) ${g.fail()}`;
        const unwritten = values ? namesAfter(row, i) : [];
        if (unwritten.length) g.line`if (${refuseUnwritten}(s, ${values}, ${unwritten})) ${g.fail()}`;
        g.line`pos = s.pos; break ${label};`;
      };
      if (nodes[i].earlyExit) g.catching(run, exit);
      else run();
    }
  });
  return results;
}

/** Adds the fields of a merged part, any of which it may lack, to the result. */
function emitMerge(
  g: CodeGenerator,
  result: Code,
  { repeatsNames }: Part,
  names: string[],
  merged: Code,
): void {
  if (repeatsNames || names.some((name) => name in Object.prototype))
    g.line`Object.assign(${result}, ${merged});`;
  else {
    g.if(g.js`${merged} !== undefined`, () => {
      for (const name of names) g.line`if (${name} in ${merged}) ${result}[${name}] = ${merged}[${name}];`;
    });
  }
}

export function emitStructRead(g: CodeGenerator, row: Row): Code {
  const results = emitParts(g, row);
  let mayHaveEnded = false;
  const shown = row.parts.flatMap((part, i) => {
    mayHaveEnded ||= row.nodes[i].earlyExit;
    const fields = part.fields.filter((field) => keyOf(field) !== undefined);
    const certain = !mayHaveEnded && !fields.some((field) => field.mayBeAbsent);
    return fields.length ? { part, names: fields.map(({ name }) => name), certain, value: results[i] } : [];
  });
  // The literal ends at the first key that may be absent, to keep the keys in order.
  const firstUncertain = row.create ? 0 : shown.findIndex(({ certain }) => !certain);
  const entries = shown
    .splice(0, firstUncertain < 0 ? shown.length : firstUncertain)
    .flatMap(({ part, names, value }) =>
      names.map((name) =>
        part.name === undefined ? g.js`${name}: ${value}[${name}]` : g.js`${name}: ${value}`,
      ),
    );
  const result = g.value(row.create ? g.js`${row.create}()` : g.js`{ ${g.list(entries)} }`);
  for (const { part, names, certain, value } of shown) {
    if (part.name === undefined) emitMerge(g, result, part, names, value);
    else g.if(certain || g.js`${value} !== undefined`, () => g.line`${result}[${part.name}] = ${value};`);
  }
  return result;
}

/** The test that a value has the first field that the struct needs, if nothing can go wrong before that. */
export function emitHasNeededField(g: CodeGenerator, { parts, nodes }: Row, value: Code): Code | true {
  const index = nodes.findIndex((node) => node.needsValue || !node.fixedWidth);
  const { name, node } = parts[index] ?? {};
  // What is made of parts may turn out to need no value after all.
  const sure =
    name !== undefined &&
    node.needsValue &&
    (node.fixedWidth || !(node.layout ?? node.mapChildren ?? needsScope(node)));
  return !sure || g.js`${value}?.[${name}] !== undefined`;
}

/** `supplied` has been through `emitValues`. */
export function emitStructWrite(g: CodeGenerator, row: Row, supplied: Code): Code {
  const { parts, nodes, merged, returned } = row;
  if (row.env.refusesSpareKeys && !merged) {
    emitSpareKeys(g, supplied, fieldsOf(parts), (key) =>
      g.failIf(
        g.js`${supplied}[${key}] !== undefined && Object.hasOwn(${supplied}, ${key})`,
        g.js`${spareKey}(s, ${key})`,
      ),
    );
  }
  let values = supplied;
  if (returned && !merged) {
    const entries = returned.map(({ name }) => g.js`${name}: ${emitSupplied(g, supplied, name)}`);
    values = g.local("written", g.js`{ ${g.list(entries)} }`);
    if (!row.env.refusesSpareKeys)
      emitSpareKeys(g, supplied, returned, (key) => g.line`${copySpareKey}(${supplied}, ${key}, ${values});`);
  }
  emitParts(g, row, values, (i, written) => {
    const { name } = parts[i];
    if (returned && name !== undefined && nodes[i].mayChangeValue) g.line`${values}[${name}] = ${written};`;
  });
  return values;
}
