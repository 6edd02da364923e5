import { own } from "../base/own.ts";
import type { CallOptions } from "../engine/call-options.ts";
import { CodeWriter } from "../engine/code.ts";
import { Cursor, type Scope } from "../engine/cursor.ts";

export const UP: unique symbol = /* @__PURE__ */ Symbol("up");
export const INDEX: unique symbol = /* @__PURE__ */ Symbol("index");
export const LIST: unique symbol = /* @__PURE__ */ Symbol("list");
export const START: unique symbol = /* @__PURE__ */ Symbol("start");
export const NAMES: unique symbol = /* @__PURE__ */ Symbol("names");

export const TASKS: unique symbol = /* @__PURE__ */ Symbol("tasks");
export const PLACES: unique symbol = /* @__PURE__ */ Symbol("places");
export const WATCHERS: unique symbol = /* @__PURE__ */ Symbol("watchers");
export const NOTES: unique symbol = /* @__PURE__ */ Symbol("notes");
export const GLOBALS: unique symbol = /* @__PURE__ */ Symbol("globals");
/** Under this key, a struct's value as written has its fields as they are, pending or not. */
export const UNOBSERVED: unique symbol = /* @__PURE__ */ Symbol("unobserved");
export const ITEMS: unique symbol = /* @__PURE__ */ Symbol("items");
const LEARN: unique symbol = /* @__PURE__ */ Symbol("learn");

/** Work that is left for the end of a struct. */
export interface Task {
  /** Lower goes first. */
  readonly turn: number;
  /** May give `FAIL`. */
  run(s: Cursor): unknown;
}

/** Told when a field whose place is recorded starts and ends. */
export interface Watcher {
  fieldStarts(s: Cursor): void;
  /** May give `FAIL`. */
  fieldEnds(s: Cursor): unknown;
}

/**
 * A struct's fields are plain properties, declared on a prototype of its own so that they shadow while unset; a
 * `Proxy` behind that prototype sends other names outward. Engine state sits under symbols, which no field can
 * collide with.
 */
export interface StructScope extends Scope {
  [UP]: StructScope | undefined;
  [INDEX]: number | undefined;
  /** The items of the nearest list so far; or the cursor of a build that does not keep them as written. */
  [LIST]: ArrayLike<unknown> | Cursor | undefined;
  /** Where the struct starts in the cursor's bytes. */
  [START]: number;
  /** The number of each field. */
  [NAMES]: ReadonlyMap<string, number>;

  [TASKS]: Task[] | undefined;
  /** For each field its start and end, which are -1 until known; then the cursor's layer. */
  [PLACES]: number[] | undefined;
  [WATCHERS]: Watcher[] | undefined;
  /** What fields have noted for the codecs that refer to them. */
  [NOTES]: Map<string, object> | undefined;
  /** Only the outermost scope has these. */
  [GLOBALS]: Record<string, unknown> | undefined;
  /** The scope of a list: it adds `$index` to its struct's, and is no level of its own. */
  [ITEMS]: boolean;
  /** Gives the scope's class a getter for an outer name, which is many times as fast as the `Proxy`. */
  [LEARN]: ((name: string) => void) | undefined;
}

export type ScopeClass = new (up: Scope, index: unknown, start: number, list: unknown) => StructScope;

/** The scope of the struct that `scope` belongs to. */
export function structOf(scope: Scope = NO_GLOBALS): StructScope {
  return (scope[ITEMS] ? scope[UP] : scope) as StructScope;
}

/** The scope of the struct `levels` out from that one. */
export function structAbove(scope: Scope, levels: number): StructScope {
  let struct = structOf(scope);
  for (let i = 0; i < levels; i++) struct = struct[UP] as StructScope;
  return struct;
}

/** The scope that declares `name`, or the outermost. */
export function ownerOf(scope: Scope, name: string): StructScope {
  let owner = scope as StructScope;
  while (owner[UP] && !owner[NAMES].has(name)) owner = owner[UP];
  return owner;
}

function outward(_: object, name: string | symbol, scope: StructScope): unknown {
  if (typeof name !== "string") return undefined;
  scope[LEARN]?.(name);
  return scope[UP] ? scope[UP][name] : own(scope[GLOBALS] ?? {}, name);
}

const base: object = /* @__PURE__ */ (() => {
  const members: Scope = {
    get $index(): unknown {
      return this[INDEX];
    },
    get $previous(): unknown {
      const { [LIST]: list, [INDEX]: index = 1 } = this as StructScope;
      if (!(list instanceof Cursor)) return list?.[index - 1];
      if (!index) return undefined;
      list.restartCautiously();
      throw list.failure;
    },
    get $parent(): unknown {
      return structOf(this)[UP];
    },
    get $root(): unknown {
      const scope = structOf(this);
      return scope[UP]?.[UP] ? scope[UP].$root : scope;
    },
    [ITEMS]: false,
  };
  for (const key of [UP, INDEX, LIST, START, UNOBSERVED, TASKS, PLACES, WATCHERS, NOTES, GLOBALS, LEARN])
    members[key] = undefined;
  return Object.setPrototypeOf(members, new Proxy(Object.create(null), { get: outward }));
})();

/** The prototype of the scopes of a struct with these fields. */
export function scopePrototype(names: readonly string[]): StructScope {
  const prototype = Object.create(null);
  for (const name of names) prototype[name] = undefined;
  prototype[NAMES] = new Map(names.map((name, i) => [name, i]));
  return Object.setPrototypeOf(prototype, base);
}

/** Names may come from the data, so a class learns only so many. */
const MOST_LEARNT = 32;

type Getter = (this: StructScope) => unknown;

function classOf(shared: Scope, construct: unknown, getterOf: (name: string) => Getter): ScopeClass {
  const prototype: StructScope = Object.create(shared);
  let learnt = 0;
  prototype[LEARN] = (name) => {
    if (learnt++ < MOST_LEARNT) Object.defineProperty(prototype, name, { get: getterOf(name) });
  };
  return Object.assign(construct as ScopeClass, { prototype });
}

export function scopeClass(shared: Scope): ScopeClass {
  function construct(this: Scope, up: Scope, index: unknown, start: number, list: unknown): void {
    this[LIST] = list;
    this[UP] = up;
    this[INDEX] = index;
    this[START] = start;
  }
  return classOf(
    shared,
    construct,
    (name) =>
      function () {
        return this[UP]?.[name];
      },
  );
}

/** A class of scopes with room for the properties `keys`, which V8 can see through. */
export function generatedScopeClass(shared: Scope, keys: readonly unknown[]): ScopeClass {
  const code = new CodeWriter();
  code.enclose(code.js`return function Scope(up, index, start, list)`, () => {
    code.line`this[${LIST}] = list; this[${UP}] = up; this[${INDEX}] = index; this[${START}] = start;`;
    for (const key of keys) code.line`this[${key}] = undefined;`;
  });
  return classOf(shared, code.run(), (name) => {
    const getter = new CodeWriter();
    getter.line`return function () { return this[${UP}][${name}]; };`;
    return getter.run() as Getter;
  });
}

const outermost: StructScope = /* @__PURE__ */ scopePrototype([]);
export const NO_GLOBALS: StructScope = /* @__PURE__ */ Object.create(outermost);

const RootScope = /* @__PURE__ */ classOf(
  outermost,
  function (this: Scope, globals: object, frames: unknown): void {
    this[LIST] = frames;
    this[GLOBALS] = globals;
  },
  (name) =>
    function () {
      return own(this[GLOBALS] as object, name);
    },
) as unknown as new (
  globals: object,
  frames: unknown,
) => Scope;

/** The scope that a call starts with. */
export function rootScope({ context, frames }: CallOptions): Scope {
  return context || frames ? new RootScope(context ?? {}, frames) : NO_GLOBALS;
}

export const ITEMS_PROTOTYPE: StructScope = /* @__PURE__ */ (() =>
  Object.assign(scopePrototype([]), { [ITEMS]: true }))();
const ItemScope: ScopeClass = /* @__PURE__ */ scopeClass(ITEMS_PROTOTYPE);

/** A scope for the items of a list that stands in `ctx`. */
export function itemsScope(ctx: Scope, items: StructScope[typeof LIST]): Scope {
  return new ItemScope(structOf(ctx), undefined, 0, items);
}
