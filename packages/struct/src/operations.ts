import { type Codec, type Options, type ParseOptions, SchemaError, type Source } from "@cp/core";
import { copyNode, fillPresets, isPlainObject } from "@cp/core/internal";
import { codec, demand, show } from "@cp/core/kit";
import { shapeOf } from "./class-node.ts";
import type { StructClass } from "./registry.ts";

/**
 * Some or all of the properties of an instance that are not methods.
 * @example const origin: Values<Point> = { x: 0, y: 0 };
 */
export type Values<T> = { [K in keyof T as T[K] extends (...args: never[]) => unknown ? never : K]?: T[K] };

/**
 * A struct class as an ordinary codec. With `text`, its `build` gives a string.
 * @example array(codecOf(Point), uint8);
 */
export function codecOf<T extends object, Text extends boolean = false>(
  Class: StructClass<T>,
  options?: { text?: Text },
): Codec<T, T | Values<T>, [Text] extends [true] ? "text" : "binary", never> {
  const shape = shapeOf(Class);
  const medium = options?.text ? "text" : "binary";
  shape[medium] ??= codec(copyNode(shape.node, { text: medium === "text" }));
  return shape[medium] as never;
}

/** A constant or default belongs to its codec, so an instance gets a copy that it is free to change. */
function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  if (ArrayBuffer.isView(value) && "slice" in value) return Uint8Array.prototype.slice.call(value);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value as object).map(([key, item]) => [key, copyOf(item)]));
}

/**
 * An instance, with its constants and defaults filled in. Derived fields and checksums are left to `pack`.
 * @example create(Point, { x: 1, y: 2 });
 */
export function create<T extends object>(Class: StructClass<T>, values: NoInfer<Values<T>> = {}): T {
  const { parts, make } = shapeOf(Class);
  demand(typeof values === "object" && values && !Array.isArray(values), "an object of values", values);
  const instance = make();
  for (const [key, value] of Object.entries(values)) {
    if (value !== undefined && key !== "__proto__") instance[key] = value;
  }
  const filled = { ...instance };
  fillPresets(parts, filled);
  for (const [key, value] of Object.entries(filled)) {
    if (!Object.is(value, instance[key])) instance[key] = copyOf(value);
  }
  return instance as T;
}

/** The codec of an instance's class. */
export function codecFor(instance: object): Codec<object, object, "binary"> {
  const Class = typeof instance === "object" && instance && Object.getPrototypeOf(instance)?.constructor;
  if (Class && Class !== Object && Class !== Array) return codecOf(Class);
  throw new SchemaError(
    `expected an instance of a @struct class, found ${show(instance)}; make one with create(Class, values)`,
  );
}

/**
 * The bytes of an instance.
 * @example pack(create(Point, { x: 1, y: 2 })); // 01 00 02 00
 */
export function pack(instance: object, options?: Options): Uint8Array<ArrayBuffer> {
  return codecFor(instance).buildBytes(instance, options);
}

/**
 * An instance, from bytes or text.
 * @example unpack(Point, Uint8Array.of(1, 0, 2, 0)); // Point { x: 1, y: 2 }
 */
export function unpack<T extends object>(Class: StructClass<T>, input: Source, options?: ParseOptions): T {
  return codecOf(Class).parse(input, options);
}

/**
 * The size in bytes of a class's instances.
 * @example sizeOf(Point); // 4
 */
export function sizeOf(Class: StructClass, options?: Options): number {
  return codecOf(Class).sizeOf(options);
}
