import { type AnyCodec, type Input, type Output, SchemaError } from "@cp/core";
import { isCodec, structOptions } from "@cp/core/internal";
import { demand, nodeOf, show } from "@cp/core/kit";
import { forget, shapeOf } from "./class-node.ts";
import { type ClassOptions, declareField, declareStruct, formatClass, type StructClass } from "./registry.ts";

// Standard decorators get no metadata object unless this exists before the class does. It stands in this module
// because a bundler would drop one that had nothing else in it.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for("Symbol.metadata");

type AnyClass = abstract new (...args: never[]) => object;

/**
 * A decorator of classes, standard or experimental.
 * @example const little: StructDecorator = struct({ order: "little" });
 */
export type StructDecorator = (Class: AnyClass, context?: ClassDecoratorContext) => void;

/**
 * Makes a class a format: its `@field` properties, in order. A subclass appends, or replaces in place.
 * @example @struct({ order: "little" }) class Point { @field(int16) x!: number; @field(int16) y!: number; }
 */
export function struct(options?: ClassOptions): StructDecorator;
export function struct(Class: AnyClass, context?: ClassDecoratorContext): void;
export function struct(first: ClassOptions | AnyClass = {}, context?: unknown): StructDecorator | undefined {
  if (typeof first === "function" || context !== undefined)
    return void decorator({})(first as AnyClass, context as never);
  const known = (key: string): boolean => /^(order|arch|encoding|separator|layout|pack|bare)$/.test(key);
  if (typeof first !== "object" || !first || !Object.keys(first).every(known)) {
    throw new SchemaError(
      `@struct takes order, arch, encoding, separator and bare, and layout and pack, not ${show(first)}; for fields, use @field`,
    );
  }
  demand((first.layout ?? "c") === "c", '"c" as the layout', first.layout);
  return decorator(structOptions(first));
}

function decorator(options: ClassOptions): StructDecorator {
  return (Class, context) => {
    if (context !== undefined && context.kind !== "class") {
      throw new SchemaError("@struct goes on a class; on a property, use @field");
    }
    declareStruct(Class, options);
    forget(Class);
  };
}

type Widened<T> = T extends string
  ? string
  : T extends number
    ? number
    : T extends bigint
      ? bigint
      : T extends boolean
        ? boolean
        : T;

/** A typed array as an initialiser such as `new Uint8Array(0)` types it: over an `ArrayBuffer`, not any buffer. */
type Fresh<T> = T extends ArrayBufferView & { slice(): infer Copy } ? Copy : T;

/** `unknown` if a property of type `V` can hold every `O`, and holds nothing of another kind than `I`. */
type Fit<O, I, V> = [O] extends [V]
  ? Buildable<O, I, V>
  : [Fresh<O>] extends [V]
    ? Buildable<O, I, V>
    : { "the property cannot hold what the codec parses": O };

type Buildable<O, I, V> = [unknown extends V ? never : Exclude<V, undefined>] extends [Widened<I> | O]
  ? unknown
  : { "the property allows values that the codec cannot build": I };

/**
 * A decorator of properties, standard or experimental, for a codec that parses to `O` and builds from `I`.
 * @example const byte: FieldDecorator<number, number> = field(uint8);
 */
export interface FieldDecorator<O, I> {
  <This, V>(value: undefined, context: ClassFieldDecoratorContext<This, V> & Fit<O, I, V>): void;
  <This extends object, K extends string>(
    prototype: This,
    name: K & (K extends keyof This ? Fit<O, I, This[K]> : unknown),
  ): void;
}

/** Why a member cannot be a field, if it cannot. */
function objection(kind: string, name: unknown, isStatic: boolean, isPrivate: boolean): string | undefined {
  if (kind !== "field")
    return `is ${kind === "accessor" ? "an" : "a"} ${kind}; put @field on a plain property`;
  if (isStatic) return "is static; a field belongs to each instance, so remove static";
  if (isPrivate || typeof name !== "string") return "is private or a symbol; give it a plain name";
  return undefined;
}

/**
 * Makes a property a field, of a codec or of another struct class. An initialiser is its default.
 * @example @field(cString()) name = "untitled";
 */
export function field<T extends object>(Class: StructClass<T>): FieldDecorator<T, T>;
export function field<X extends AnyCodec>(codec: X): FieldDecorator<Output<X>, Input<X>>;
export function field(source: unknown): unknown {
  // A class without `@struct` gets its own message; any other function is a codec whose call is missing.
  const isClass = typeof source === "function" && (formatClass(source) || /^class\b/.test(`${source}`));
  if (!isCodec(source) && !isClass) {
    throw new SchemaError(
      `expected a codec or a struct class, as in @field(uint8) or @field(cString()), found ${show(source)}`,
    );
  }
  const node = isClass ? shapeOf(source).node : nodeOf(source);
  return (
    target: object | undefined,
    member: string | symbol | DecoratorContext,
    descriptor?: PropertyDescriptor,
  ): void => {
    if (member === undefined || (member as DecoratorContext).kind === "class") {
      throw new SchemaError("@field goes on a property; on a class, use @struct");
    }
    const standard = typeof member === "object" ? (member as ClassMemberDecoratorContext) : undefined;
    const name = standard ? standard.name : member;
    const kind =
      standard?.kind ??
      (descriptor?.value ? "method" : descriptor?.get || descriptor?.set ? "accessor" : "field");
    const problem = objection(
      kind,
      name,
      standard?.static ?? typeof target === "function",
      !!standard?.private,
    );
    if (problem) throw new SchemaError(`${show(name)} ${problem}`);
    const owner = standard ? standard.metadata : target;
    if (!owner)
      throw new SchemaError(
        "this compiler gives decorators no metadata; use TypeScript 5.7 or esbuild 0.21, or later",
      );
    declareField(owner, name as string, node);
  };
}
