import type { BitStream } from "../engine/bit-stream.ts";
import type { Block, Code, Declarations } from "../engine/code.ts";
import type { CodeGenerator, Enclosure } from "../engine/code-generator.ts";
import type { Scope, Writer } from "../engine/cursor.ts";
import type { Traits } from "../engine/traits.ts";
import { storeOf } from "./pending.ts";
import {
  generatedScopeClass,
  INDEX,
  ITEMS,
  ITEMS_PROTOTYPE,
  LIST,
  NO_GLOBALS,
  PLACES,
  type ScopeClass,
  TASKS,
  UP,
  WATCHERS,
} from "./scope.ts";
import { emitSupplied } from "./struct-emit.ts";
import { runTasks } from "./tasks.ts";

/** What a struct's scope holds. */
export interface ScopePlan {
  declared: readonly string[];
  /** The fields whose values it holds. */
  stored: readonly string[];
  /** Those whose value may be pending when building. */
  pending: ReadonlySet<string>;
  /** Those that a callback may look at before they work their value out, with what stands for them until then. */
  standIns: ReadonlyMap<string, NonNullable<Traits["standIn"]>>;
  /** Those whose place is recorded. */
  placed: ReadonlySet<string>;
  /** Those whose bytes may not be where they stand. */
  elsewhere: ReadonlySet<string>;
  /** For parsing and for building. */
  prototypes: readonly Scope[];
  /** The same, generated; made when first needed. */
  classes: ScopeClass[];
}

/** A point in generated code. */
export interface Moment {
  block: Block;
  clock: number;
}

/** The variables for where a field is, and the points at which they were set. */
export interface PlaceLocals {
  start: Code;
  end: Code;
  opened?: Moment;
  closed?: Moment;
}

/** How the users of a derived field, in the same function, tell it the count. */
export interface DerivedLocals {
  derive(count: Code): void;
  /** Has the field left to the ledger. Only one that has a hole has this. */
  giveUp?(): void;
  /** Leaves the field to be patched when its target is placed, and gives where it is and what writes it. */
  leaveToPlacer?(): [start: Code, write: Writer];
}

/** A span that is waiting for its fields, as generated code is written. */
export interface PlaceListener {
  fieldStarts(): void;
  fieldEnds(name: string): void;
}

/** The key under which a scope holds a field. */
export function scopeKey(plan: Pick<ScopePlan, "pending">, name: string, building: boolean): string | symbol {
  return building && plan.pending.has(name) ? storeOf(name) : name;
}

/** `structOf(ctx)`, spelt out so that V8 sees only the scopes that reach this function. */
function emitOuterStruct(g: CodeGenerator): Code {
  return g.js`ctx === undefined ? ${NO_GLOBALS} : ctx[${ITEMS}] ? ctx[${UP}] : ctx`;
}

/** The items of a list that is being inlined, for `$index`. */
class ItemLocals implements Enclosure {
  readonly #name: Code;

  constructor(
    readonly g: CodeGenerator,
    readonly list: object,
    readonly index: Code,
    readonly items: Code,
    readonly up: StructLocals | undefined,
  ) {
    this.#name = g.name("item");
    if (!g.knows(list, "has a scope")) return;
    const outer = up?.scope() ?? emitOuterStruct(g);
    g.line`const ${this.#name} = new ${generatedScopeClass(ITEMS_PROTOTYPE, [])}(${outer}, ${index}, 0, ${items});`;
  }

  scope(): Code {
    this.g.learn(this.list, "has a scope");
    this.up?.scope();
    return this.#name;
  }

  sharePlaces(): void {
    this.up?.sharePlaces();
  }

  giveUp(): void {
    this.up?.giveUp();
  }
}

/** Emits `body` as the item at `index` of a list. */
export function asItem<T>(g: CodeGenerator, list: object, index: Code, items: Code, body: () => T): T {
  return g.with(
    { enclosure: new ItemLocals(g, list, index, items, structAround(g)), keys: [...g.keys, index] },
    body,
  );
}

/** The nearest struct with names that is part of this function. */
export function structAround({ enclosure }: CodeGenerator): StructLocals | undefined {
  return enclosure instanceof ItemLocals ? enclosure.up : (enclosure as StructLocals | undefined);
}

/** A struct that is being inlined: its fields are variables, and its scope is made only if something asks for it. */
export class StructLocals implements Enclosure {
  readonly up: StructLocals | undefined;
  readonly index: Code | undefined;
  readonly items: Code | undefined;
  readonly declare: Declarations;
  readonly began: Moment;
  readonly keys: readonly unknown[];
  readonly attempts: number;
  readonly bits: BitStream | undefined;
  readonly places = new Map<string, PlaceLocals>();
  /** By their dotted names. */
  readonly derived = new Map<string, DerivedLocals>();
  readonly listeners: PlaceListener[] = [];
  /** How many fields whose place is recorded are under way. */
  openFields = 0;
  /** Code outside this function may be watching the places. */
  shared = false;
  readonly #name: Code;
  readonly #values = new Map<string, Code>();
  readonly #atEnd: { turn: number; emit(): void }[] = [];
  #start: Code | undefined;
  #layer: Code | undefined;

  /** No name gets out of a `closed` struct. `supplied` is the object to build from. */
  constructor(
    readonly g: CodeGenerator,
    readonly plan: ScopePlan,
    readonly closed: boolean,
    readonly supplied: Code | undefined,
  ) {
    const { enclosure } = g;
    this.up = structAround(g);
    this.index = (enclosure as ItemLocals | StructLocals | undefined)?.index;
    this.items = (enclosure as ItemLocals | StructLocals | undefined)?.items;
    this.keys = g.keys;
    this.attempts = g.attempts;
    this.bits = g.bits;
    this.#name = g.name("scope");
    this.declare = g.declarations();
    this.began = { block: g.block, clock: g.clock };
    for (const name of plan.declared) {
      if (g.knows(plan, `read ${name}`))
        this.#values.set(name, this.declare(name, supplied && emitSupplied(g, supplied, name)));
      if (plan.placed.has(name))
        this.places.set(name, {
          start: this.declare(`${name}Start`, -1),
          end: this.declare(`${name}End`, -1),
        });
    }
    if (this.hasScope) this.#makeScope();
  }

  get hasScope(): boolean {
    return this.g.knows(this.plan, "has a scope");
  }

  /** Where the struct starts. */
  get start(): Code {
    this.#start ??= this.declare("structStart", this.g.js`pos`);
    return this.#start;
  }

  #makeScope(): void {
    const { g, plan, supplied } = this;
    const keys = plan.stored.map((name) => scopeKey(plan, name, g.building));
    plan.classes[+g.building] ??= generatedScopeClass(plan.prototypes[+g.building], [
      TASKS,
      PLACES,
      WATCHERS,
      ...keys,
    ]);
    const up = this.closed ? NO_GLOBALS : (this.up?.scope() ?? emitOuterStruct(g));
    const [index, items] = [this.index ?? g.js`ctx?.[${INDEX}]`, this.items ?? g.js`ctx?.[${LIST}]`];
    g.line`const ${this.#name} = new ${plan.classes[+g.building]}(${up}, ${index}, ${g.place()}, ${items});`;
    if (supplied)
      for (const [i, name] of plan.stored.entries())
        g.line`${this.#name}[${keys[i]}] = ${emitSupplied(g, supplied, name)};`;
    for (const [name, standIn] of supplied ? plan.standIns : []) {
      const field = g.js`${this.#name}[${storeOf(name)}]`;
      g.line`if (${field} !== undefined) ${field} = ${standIn}(s, ${this.#name}, ${field});`;
    }
  }

  scope(): Code {
    this.g.learn(this.plan, "has a scope");
    if (!this.closed) this.up?.scope();
    return this.#name;
  }

  sharePlaces(): void {
    const { g, plan, places } = this;
    if (!this.closed) this.up?.sharePlaces();
    if (!places.size) return;
    this.shared = true;
    this.#layer ??= this.declare("layer", g.js`s.layer`);
    const entries = plan.declared.flatMap((name) => [
      places.get(name)?.start ?? -1,
      places.get(name)?.end ?? -1,
    ]);
    g.line`${this.scope()}[${PLACES}] ??= [${g.list([...entries, this.#layer])}];`;
  }

  giveUp(): void {
    this.g.learn(this.plan, "runs plainly");
  }

  /** The struct that declares a name, if that is part of this function. */
  ownerOf(name: string): StructLocals | undefined {
    return this.plan.declared.includes(name) ? this : this.up?.ownerOf(name);
  }

  /** Whether anything looks at the value of a field. */
  isObserved(name: string): boolean {
    return this.#values.has(name) || (this.hasScope && this.plan.stored.includes(name));
  }

  /** The variable that holds a field, which may be pending. */
  read(name: string): Code {
    this.g.learn(this.plan, `read ${name}`);
    return this.#values.get(name) ?? this.g.js`undefined`;
  }

  store(name: string, value: unknown): void {
    const { g, plan } = this;
    if (this.#values.has(name)) g.line`${this.#values.get(name)} = ${value};`;
    if (this.hasScope && plan.stored.includes(name))
      g.line`${this.#name}[${scopeKey(plan, name, g.building)}] = ${value};`;
  }

  /** Leaves code for the end of the struct. Lower turns go first. */
  atEnd(turn: number, emit: () => void): void {
    this.#atEnd.push({ turn, emit });
  }

  finish(): void {
    const { g } = this;
    for (const { emit } of this.#atEnd.sort((a, b) => a.turn - b.turn)) emit();
    if (!this.hasScope || (g.order.lastEffect < this.began.clock && !(g.building && this.plan.standIns.size)))
      return;
    const tasks = g.js`${this.#name}[${TASKS}]`;
    g.if(g.js`${tasks} !== undefined`, () => g.callInPlace(g.js`${runTasks}(s, ${tasks})`, false));
  }
}

/** The struct in this function that a dotted name leads to, and the rest of the path, which starts at its field. */
export function resolveLocally(
  g: CodeGenerator,
  name: string,
): [owner: StructLocals | undefined, path: string[]] {
  const path = name.split(".");
  let from = structAround(g);
  while (path[0] === "$parent" && path.length > 1 && from?.up) {
    from = from.up;
    path.shift();
  }
  return [from?.ownerOf(path[0]), path];
}
