import { sameValue } from "../base/same-value.ts";
import { show } from "../base/show.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import type { StructScope } from "./scope.ts";

/** The value of a field that is not known when the field's turn comes. */
export class Pending {
  // Declared, not initialised, so that V8 can inline the constructor and often spare the object.
  declare readonly s: Cursor;
  /** It is settled by the end of this scope's struct. */
  declare readonly owner: StructScope;
  declare readonly supplied: unknown;
  declare settled: boolean;
  declare value: unknown;
  /** What a callback that could not wait went by. */
  declare assumed: unknown;
  /** How the wrappers around the field map its value. */
  declare view: ((value: unknown) => unknown) | undefined;

  constructor(s: Cursor, owner: StructScope, supplied: unknown) {
    this.s = s;
    this.owner = owner;
    this.supplied = supplied;
    this.settled = false;
    this.value = this.assumed = this.view = undefined;
  }

  /** The best guess at the value. */
  guess(): unknown {
    return this.supplied;
  }

  /** The value for a callback. If there is none, or a `check` can wait for the real one, it is interrupted. */
  observe(name: string): unknown {
    const { s, view, settled } = this;
    const value = settled ? this.value : s.canWait ? undefined : this.guess();
    if (!settled && value === undefined) {
      s.abort("stale", () => `${show(name)} is needed here, before it can be derived; supply its value`);
      s.failure.awaitedValue = this;
      throw s.failure;
    }
    if (!settled) [this.assumed, s.guessed] = [value, true];
    return view ? view(value) : value;
  }

  /** Why the output is wrong, if a callback went by a value that turned out not to be the real one. */
  misled(): string | undefined {
    if (this.assumed === undefined || sameValue(this.assumed, this.value)) return undefined;
    return `a callback went by the supplied ${show(this.assumed)}, but the value is ${show(this.value)}`;
  }
}

/** The key under which a scope keeps a field that callbacks reach through a getter. */
export function storeOf(name: string): symbol {
  return Symbol.for(`@cp/core/${name}`);
}

/** Makes the scopes with this prototype hold a field that may be pending. */
export function declarePending(prototype: Scope, name: string): void {
  const store = storeOf(name);
  Object.defineProperty(prototype, store, { writable: true });
  Object.defineProperty(prototype, name, {
    get(this: Scope): unknown {
      const value = this[store];
      return value instanceof Pending ? value.observe(name) : value;
    },
    set(this: Scope, value: unknown): void {
      this[store] = value;
    },
  });
}
