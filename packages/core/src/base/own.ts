/** Follows a dotted path from a value. */
export function descend(from: unknown, path: readonly string[]): unknown {
  let value = from;
  for (const key of path) value = typeof value === "object" && value ? own(value, key) : undefined;
  return value;
}

/** `object[name]`, except for what every object inherits. */
export function own(object: object, name: string): unknown {
  if (name in Object.prototype && !Object.hasOwn(object, name)) return undefined;
  return (object as Record<string, unknown>)[name];
}
