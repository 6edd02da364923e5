import { SchemaError } from "./errors.ts";
import { show } from "./show.ts";

/** Refuses a bad argument when a codec is defined. */
export function demand(ok: unknown, wanted: string, found: unknown): asserts ok {
  if (!ok) throw new SchemaError(`expected ${wanted}, found ${show(found)}`);
}

/** Refuses options that are no object, or that have a key other than the space-separated `keys`. */
export function optionsOf<T extends object>(options: T, keys: string): T {
  const known =
    Object.prototype.toString.call(options) === "[object Object]" &&
    Object.keys(options).every((key) => keys.split(" ").includes(key));
  if (!known) demand(false, `an object of options (${keys.replaceAll(" ", ", ")})`, options);
  return options;
}
