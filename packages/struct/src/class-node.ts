import {
  CHANGE_FIELDS,
  cLayout,
  emitSupplied,
  type Field,
  fieldsOf,
  own,
  Pending,
  refuseSpareKey,
  structNode,
  UNOBSERVED,
  valuesOf,
  withPart,
} from "@cp/core/internal";
import {
  CODEGEN,
  type Code,
  type CodeGenerator,
  type Cursor,
  demand,
  type Env,
  FAIL,
  type Node,
  readerOf,
  type Scope,
  show,
  wrapper,
  writerOf,
} from "@cp/core/kit";
import { describe, type FieldPart, formatClass, type StructClass } from "./registry.ts";

interface Maker {
  Class: StructClass;
  parts: readonly FieldPart[];
  fields: readonly Field[];
  /** A new instance, as the constructor leaves it. */
  make(): Record<string, unknown>;
}

/** A class as the engine sees it. */
export interface Shape extends Maker {
  node: Node;
  /** Its codecs, once `codecOf` has made them. */
  text?: unknown;
  binary?: unknown;
}

function makerOf(Class: StructClass, bare: boolean | undefined): () => object {
  if (!bare) return () => new Class();
  // Unlike `Object.create`, a constructor gets instances with room for their fields inside them.
  function Bare(): void {}
  Bare.prototype = Class.prototype;
  return () => new (Bare as unknown as StructClass)();
}

/**
 * What to write for a value that is not an instance: its fields, with the class's initialisers as defaults.
 * When `oneOf` is choosing (`strict`), an instance goes by its class, since its other properties are no fields.
 */
function fieldsFor(s: Cursor, { Class, fields, make }: Maker, value: unknown, strict: boolean): unknown {
  const format = strict ? formatClass((value as object | undefined)?.constructor) : undefined;
  if (format && format !== formatClass(Class)) {
    return s.fail(
      "mismatch",
      `expected an instance of ${show(Class.name)}, found one of ${show(format.name)}`,
    );
  }

  const values = valuesOf(s, value);
  if (values === FAIL || (!format && strict && refuseSpareKey(s, values, fields))) return FAIL;
  const defaults = format ? {} : make();
  const result: Record<string, unknown> = strict ? {} : defaults;
  for (const { name } of fields) {
    const given = own(values, name);
    result[name] = given === undefined ? own(defaults, name) : given;
  }
  return result;
}

/** What was written, as an instance, so that callbacks find its getters and methods when building too. */
function revived({ Class, fields, make }: Maker, value: unknown, written: unknown): unknown {
  if (written === FAIL || written instanceof Class) return written;
  const values = ((written as Scope)[UNOBSERVED] ?? written) as Scope;
  if (value instanceof Class && fields.every(({ name }) => own(value, name) === values[name])) return value;
  const instance = make();
  for (const name of Object.keys(values)) {
    // A derived field must not be looked at yet.
    const pending = values[name] instanceof Pending;
    if (pending)
      Object.defineProperty(instance, name, { enumerable: true, get: () => (written as Scope)[name] });
    else if (name !== "__proto__") instance[name] = values[name];
  }
  return values === written ? instance : Object.defineProperty(instance, UNOBSERVED, { value: values });
}

/** `fieldsFor` in generated code. An object that has every field needs no instance for its defaults. */
function emitFieldsFor(g: CodeGenerator, env: Env, maker: Maker, value: Code): Code {
  const { Class, fields, make } = maker;
  const values = g.local("values", value);
  const supplied = fields.map(({ name }) => emitSupplied(g, value, name));
  const general = (): void =>
    g.line`${values} = ${g.call(g.js`${fieldsFor}(s, ${maker}, ${value}, ${env.refusesSpareKeys})`)};`;
  if (env.refusesSpareKeys) {
    const literal = g.list(fields.map(({ name }, i) => g.js`${name}: ${supplied[i]}`));
    g.if(g.js`${value}?.constructor === ${Class}`, () => g.line`${values} = { ${literal} };`, general);
    return values;
  }
  const complete = (): void =>
    g.if(
      g.list([...supplied.map((each) => g.js`${each} === undefined`), env.returnWritten], g.js` || `),
      () => {
        g.line`${values} = ${make}();`;
        for (const [i, { name }] of fields.entries())
          g.line`if (${supplied[i]} !== undefined) ${values}[${name}] = ${supplied[i]};`;
      },
    );
  g.if(g.js`${value}?.constructor !== ${Class} && !(${value} instanceof ${Class})`, () =>
    g.if(g.js`${value}?.constructor === Object`, complete, general),
  );
  return values;
}

/** `fields`, built from an instance or from a plain object. */
function instanceNode(fields: Node, maker: Maker): Node {
  const { Class } = maker;
  return wrapper(fields, {
    mayChangeValue: true,
    allowedRewrites: CHANGE_FIELDS,
    mapChildren: (change) => instanceNode(change(fields), maker),
    read: (env) => readerOf(fields, env),
    write(env) {
      const [write, strict] = [writerOf(fields, env), env.refusesSpareKeys];
      return (s, ctx, value) => {
        const values = !strict && value instanceof Class ? value : fieldsFor(s, maker, value, strict);
        const written = values === FAIL ? FAIL : write(s, ctx, values);
        return env.returnWritten ? revived(maker, values, written) : written;
      };
    },
    emit: CODEGEN && {
      read: (g, env) => g.child(fields, env),
      write(g, env, value) {
        const values = emitFieldsFor(g, env, maker, value);
        const written = g.child(fields, env, values);
        return env.returnWritten ? g.value(g.js`${revived}(${maker}, ${values}, ${written})`) : written;
      },
    },
  });
}

const shapes = new WeakMap<object, Shape>();

export function shapeOf(source: unknown): Shape {
  const known = shapes.get(source as object);
  if (known) return known;
  const { parts: declared, options } = describe(source);
  const Class = source as StructClass;
  const parts = declared.reduce<readonly FieldPart[]>(withPart, []);
  const make = makerOf(Class, options.bare) as Shape["make"];
  const maker = { Class, parts, fields: fieldsOf(parts), make };
  const absent = maker.fields.filter((field) => field.mayBeAbsent);
  // An initialiser is a default for building; it must not stand in for a field that the input lacks.
  const blank = (): object => {
    const instance = make();
    for (const { name } of absent) if (Object.hasOwn(instance, name)) instance[name] = undefined;
    return instance;
  };
  const { layout, pack } = options;
  demand(layout || pack === undefined, 'layout: "c" beside pack', options);
  const plain = { parts, options, create: absent.length ? blank : make };
  const shape = { ...maker, node: instanceNode(structNode(layout ? cLayout(plain, pack) : plain), maker) };
  shapes.set(Class, shape);
  return shape;
}

/** With `experimentalDecorators`, a static initialiser can use a subclass before its fields are declared. */
export function forget(Class: object): void {
  shapes.delete(Class);
}
