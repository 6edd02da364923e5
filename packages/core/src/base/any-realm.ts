/** The name of a value's built-in class. Unlike `instanceof`, it knows those of another realm: a frame, or a test runner's. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Whether a value is a `Uint8Array`, of any realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || (ArrayBuffer.isView(value) && tagOf(value) === "Uint8Array");
}

/** `instanceof` for a built-in class, of any realm. */
export function isA<T>(value: unknown, Class: { prototype: T; name: string }): value is T {
  return value instanceof (Class as never as typeof Object) || tagOf(value) === Class.name;
}

/** Whether a value was made by an object literal, or has no prototype; of any realm. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === "object" && !!value && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value)
  );
}
