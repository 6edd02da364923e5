import type { Scope } from "../engine/cursor.ts";
import { Pending, storeOf } from "./pending.ts";
import type { Values } from "./row.ts";
import { UNOBSERVED } from "./scope.ts";

const OBSERVING: ProxyHandler<Values> = {
  get(written, key): unknown {
    const value = key === UNOBSERVED ? written : written[key as string];
    return value instanceof Pending ? value.observe(key as string) : value;
  },
};

/** A struct's value as written, in which the fields `names` may be pending, as callbacks are to see it. */
export function finishWritten(written: Values, names: readonly string[]): Values {
  let waiting = false;
  for (const name of names) {
    const value = written[name];
    if (!(value instanceof Pending)) continue;
    if (value.settled && !value.view) written[name] = value.value;
    else waiting = true;
  }
  return waiting ? new Proxy(written, OBSERVING) : written;
}

/** The pending field of a scope, or of a struct's value as written, without observing it. */
export function pendingIn(holder: object, name: string, store = storeOf(name)): Pending | undefined {
  const written = (holder as Scope)[UNOBSERVED] as Values | undefined;
  const value = written ? written[name] : (holder as Scope)[store];
  return value instanceof Pending ? value : undefined;
}
