import { SchemaError, type StructOptions } from "@cp/core";
import { fieldPart } from "@cp/core/internal";
import { type Node, show } from "@cp/core/kit";

/**
 * A class that `unpack` can make: its constructor takes no arguments.
 * @example const load = <T extends object>(Class: StructClass<T>): T => unpack(Class, data);
 */
export type StructClass<T extends object = object> = new () => T;

/**
 * Options of `@struct`. A subclass inherits those that it does not set.
 * @example const little: ClassOptions = { order: "little" };
 */
export interface ClassOptions extends StructOptions {
  /** Makes instances without running the constructor, for speed: no initialisers, no `#private` members. */
  bare?: boolean;
  /** `"c"` pads the fields as a C compiler does. */
  layout?: "c";
  /** With `layout: "c"`, as `#pragma pack`: no field aligns to more than this. */
  pack?: number;
}

export type FieldPart = ReturnType<typeof fieldPart>;

/**
 * The fields that each class declares itself. Standard decorators know a class by its metadata object, and
 * `experimentalDecorators` by its prototype.
 */
const declared = new WeakMap<object, FieldPart[]>();
const decorated = new WeakMap<object, ClassOptions>();

export function declareField(owner: object, name: string, node: Node): void {
  const parts = declared.get(owner) ?? [];
  if (parts.some((part) => part.name === name))
    throw new SchemaError(`the property ${show(name)} has two @field decorators; keep one`);
  declared.set(owner, [...parts, fieldPart(name, node)]);
}

export function declareStruct(Class: object, options: ClassOptions): void {
  decorated.set(Class, options);
}

function ownFields(Class: StructClass): FieldPart[] {
  const key = (Symbol as { metadata?: symbol }).metadata;
  const metadata = key && Object.getOwnPropertyDescriptor(Class, key)?.value;
  return declared.get(Class.prototype) ?? declared.get(metadata) ?? [];
}

/** The class and its ancestors, oldest first. */
function lineage(Class: StructClass): StructClass[] {
  const parent = Object.getPrototypeOf(Class);
  return parent?.prototype ? [...lineage(parent), Class] : [Class];
}

/** The nearest of a class and its ancestors with `@struct` or a `@field`: one that adds only methods needs neither. */
export function formatClass(Class: unknown): StructClass | undefined {
  if (typeof Class !== "function" || !Class.prototype) return undefined;
  const classes = lineage(Class as StructClass);
  return classes.filter((each) => decorated.has(each) || ownFields(each).length > 0).at(-1);
}

/** The fields and options of a class, with those of its ancestors first. */
export function describe(Class: unknown): { parts: FieldPart[]; options: ClassOptions } {
  if (typeof Class !== "function")
    throw new SchemaError(`expected a class with @struct, found ${show(Class)}`);
  const last = formatClass(Class) ?? Class;
  if (!decorated.has(last))
    throw new SchemaError(`the class ${show(last.name)} is not a struct; put @struct before it`);
  const classes = lineage(Class as StructClass);
  return {
    parts: classes.flatMap(ownFields),
    options: Object.assign({}, ...classes.map((each) => decorated.get(each))),
  };
}
