import { FAIL } from "../base/failure.ts";
import type { BitStream } from "./bit-stream.ts";
import { BuildOrder, ORDERS } from "./build-order.ts";
import { type Code, CodeWriter } from "./code.ts";
import type { Writer } from "./cursor.ts";
import { dependenciesOf, needsScope, versionFor } from "./dependencies.ts";
import { type Env, envWith, PLAIN } from "./env.ts";
import { boundLater, fitsAfter, isHuge, isPartOfStruct, isTooLong } from "./inlining.ts";
import type { Emitter, Node } from "./node.ts";
import { emitterOf } from "./node.ts";
import type { Traits } from "./traits.ts";

/** The struct or list whose code is being written, as far as the engine needs to know it. */
export interface Enclosure {
  /** Its `ctx`, which is made only if something asks for it. */
  scope(): Code;
  /** Code that is not part of this function is about to run, and may ask where the fields are. */
  sharePlaces(): void;
  /** One of its parts cannot be written into this function, and so needs the plain form of the struct. */
  giveUp(): void;
}

/** What earlier drafts of a function have found out, by the object that it is about. */
export type Findings = Map<object, Set<string>>;

/**
 * Writes one draft of a reader or a writer. In its source `s` is the cursor, and `bytes` and `pos` stand for
 * `s.bytes` and `s.pos`; `pos` is stored before each call out and loaded after it.
 *
 * A draft assumes the cheapest of everything: no scope, no hole, no undo log. Where that turns out wrong, it
 * `learn`s so, and another draft is written.
 */
export class CodeGenerator extends CodeWriter {
  readonly order: BuildOrder = new BuildOrder();
  enclosure: Enclosure | undefined;
  /** The keys from the function's own node to the one being written. */
  keys: readonly unknown[] = [];
  /** The bytes of every fixed-width node are known to be there. */
  hasRoom = false;
  /** How many levels that count toward `limits.depth` are part of this function, around this point. */
  depth = 0;
  /** How many attempts that may be backed off from are. */
  attempts = 0;
  /** This point is in one of the branches of a choice. */
  inBranch = false;
  /** What the cursor's `bits` is at this point. */
  bits: BitStream | undefined;
  /** That of the node being written. */
  env: Env = PLAIN;
  /** This draft assumed something wrong. */
  outdated = false;
  /** Where a failure goes, and how many of the keys are added beyond that. */
  #handler: { label: Code; keyCount: number } | undefined;
  #failureStart: { start: Code; handler: object | undefined } | undefined;
  #weight = 0;

  /** `bind` gives the function of a node, for a child that is called. */
  constructor(
    readonly building: boolean,
    readonly findings: Findings,
    readonly bind: (node: Node, env: Env) => Writer,
  ) {
    super();
  }

  knows(subject: object, fact: string): boolean {
    return !!this.findings.get(subject)?.has(fact);
  }

  learn(subject: object, fact: string): void {
    if (this.knows(subject, fact)) return;
    this.findings.set(subject, (this.findings.get(subject) ?? new Set<string>()).add(fact));
    this.outdated = true;
  }

  /** Declares a variable that is named for the field being written. */
  value(initial?: unknown): Code {
    return this.local(this.keys.at(-1), initial);
  }

  /** A variable that is declared, and whose `expression` is worked out, only if something uses it. */
  ifUsed(subject: object, expression: () => Code): Code {
    if (this.knows(subject, "value is used")) return this.value(expression());
    return this.watched(this.js`undefined`, () => this.learn(subject, "value is used"));
  }

  /** `placeOf` in generated code. */
  place(position: Code = this.js`pos`): Code {
    return this.bits ? this.js`${position} / 8` : position;
  }

  /** The `ctx` at this point. */
  scope(): Code {
    return this.enclosure?.scope() ?? this.js`ctx`;
  }

  /** The statement that passes on a recorded failure. */
  fail(): Code {
    const keys = this.keys.slice(this.#handler?.keyCount).reverse();
    const keyed = keys.length ? this.js`s.within(${this.list(keys)})` : undefined;
    const moved = this.#failureStart?.handler === this.#handler && this.#failureStart?.start;
    const steps = [
      moved && this.js`s.failure.offset = ${this.place(moved)} - s.origin;`,
      this.#handler && keyed && this.js`${keyed};`,
      this.#handler ? this.js`break ${this.#handler.label};` : this.js`return ${keyed ?? FAIL};`,
    ].filter(Boolean);
    return steps.length > 1 ? this.js`{ ${this.list(steps, this.js` `)} }` : (steps[0] as Code);
  }

  /** Emits `body`, and `onFailure` for where that fails. The failure then has the keys from here inward. */
  catching(body: () => void, onFailure: () => void): void {
    const [outer, done, label] = [this.#handler, this.name("done"), this.name("failed")];
    this.enclose(this.js`${done}:`, () => {
      this.#handler = { label, keyCount: this.keys.length };
      this.enclose(this.js`${label}:`, () => {
        body();
        this.line`break ${done};`;
      });
      this.#handler = outer;
      this.line`bytes = s.bytes;`;
      onFailure();
    });
  }

  /** Emits `body`, whose failures are reported at the position `start`. It stays in this block. */
  failingAt<T>(start: Code, body: () => T): T {
    const outer = this.#failureStart;
    this.#failureStart = { start, handler: this.#handler };
    const result = body();
    this.#failureStart = outer;
    return result;
  }

  /** Evaluates an expression that uses the cursor and may give `FAIL`. `after` runs in either case. */
  call(expression: Code, after?: Code): Code {
    this.line`s.pos = pos;`;
    const result = this.value(expression);
    if (after) this.line`${after}`;
    this.line`if (${result} === ${FAIL}) ${this.fail()}`;
    if (this.building) this.line`pos = s.pos; bytes = s.bytes;`;
    else this.line`pos = s.pos;`;
    return result;
  }

  /** As `call`, for code that may need the path to here, or may go deeper. */
  callInPlace(expression: Code, withTrail = true): Code {
    const trail = withTrail && this.keys.length ? this.local("trail", this.js`s.trail`) : undefined;
    // A `Deferred` keeps its trail, so keys that never change are shared.
    const isFixed = this.keys.every((key) => typeof key === "string");
    if (trail)
      this
        .line`s.trail = { key: ${isFixed ? this.keys : this.js`[${this.list(this.keys)}]`}, up: ${trail} };`;
    if (this.depth) this.line`s.depth += ${this.depth};`;
    const miss = !this.building && this.keys.length ? this.local("nearMiss", this.js`s.nearMiss`) : undefined;
    const after = [
      trail && this.js`s.trail = ${trail};`,
      this.depth && this.js`s.depth -= ${this.depth};`,
      miss &&
        this.js`if (s.nearMiss !== ${miss}) s.nearMiss.keys.push(${this.list([...this.keys].reverse())});`,
    ];
    return this.call(
      expression,
      after.some(Boolean) ? this.list(after.filter(Boolean), this.js` `) : undefined,
    );
  }

  /** Where `condition` holds, leaves it to `explanation` to record why the codec fails. */
  failIf(condition: Code, explanation: Code): void {
    this.line`if (${condition}) { s.pos = pos; ${explanation}; ${this.fail()} }`;
  }

  /** Makes room to write `size` bytes. */
  reserve(size: Code | number): void {
    if (this.hasRoom) return;
    this
      .line`if (pos + ${size} > s.capacity) { s.pos = pos; if (!s.reserve(${size})) ${this.fail()} bytes = s.bytes; }`;
  }

  /** Runs `body` with some of this generator's state changed. */
  with<T>(
    changes: Partial<
      Pick<this, "keys" | "hasRoom" | "enclosure" | "depth" | "attempts" | "inBranch" | "bits">
    >,
    body: () => T,
  ): T {
    const { keys, hasRoom, enclosure, depth, attempts, inBranch, bits } = this;
    Object.assign(this, changes);
    const result = body();
    Object.assign(this, { keys, hasRoom, enclosure, depth, attempts, inBranch, bits });
    return result;
  }

  /** Runs `body` with one more key on the path, if there is a key. */
  at<T>(key: unknown, body: () => T): T {
    return key === undefined ? body() : this.with({ keys: [...this.keys, key] }, body);
  }

  /** Lets code that is not part of this function find where the fields are. */
  sharePlaces(): void {
    this.order.outside.needsPlaces = true;
    this.enclosure?.sharePlaces();
  }

  /** Notes that code which may do anything to the call is about to run. */
  yieldControl(): void {
    this.sharePlaces();
    this.order.usesBytes();
    this.order.leavesHole(this.clock);
  }

  /** A call of `run`, which is the reader or writer of `node`, with all that the node depends on. */
  callNode(node: Traits, run: Writer | Code, value?: Code): Code {
    const needs = dependenciesOf(node);
    const { defersWork, usesPosition, references } = needs;
    const callee = ORDERS.get(run);
    const changesFields = references.some(
      ({ changesField, tentative }) => changesField && !(callee && tentative),
    );
    if (changesFields) this.order.mayDerive();
    if (changesFields || (defersWork && !callee)) this.yieldControl();
    else if (callee) this.order.include(callee, this.clock);
    else if (usesPosition) this.order.usesBytes();
    if (!changesFields && callee?.outside.needsPlaces) this.sharePlaces();
    const scope = needsScope(needs) ? this.scope() : this.js`ctx`;
    return this.callInPlace(
      this.js`${run}(${this.list([this.js`s`, scope, ...(value ? [value] : [])])})`,
      !!defersWork,
    );
  }

  /** The expression that runs the `read` or `write` of a node that depends on nothing: its unusual course. */
  slowPath(node: Node, env: Env, value?: Code): Code {
    let run: Writer | undefined;
    const slowPath: Writer = (s, ctx, given) => {
      run ??= node[this.building ? "write" : "read"](envWith(env, { compiled: false }));
      return run(s, ctx, given);
    };
    return value ? this.js`${slowPath}(s, ctx, ${value})` : this.js`${slowPath}(s, ctx)`;
  }

  /** Whether to write a node into this function. What asks something of the struct around it always is. */
  #inlines(node: Node): boolean {
    if (!this.#weight || isPartOfStruct(node)) return true;
    return !this.knows(node, "is long") && fitsAfter(this.#weight, node);
  }

  /** Reads a child, or with a `value` writes it, and gives the variable that holds the result. */
  child(given: Node, env: Env, value?: Code): Code {
    const node = versionFor(given, env);
    const emit = emitterOf(node, !!value);
    if (!emit && env.bits && this.enclosure && isPartOfStruct(node)) {
      this.enclosure.giveUp();
      return this.value();
    }
    const later = this.inBranch && isHuge(node);
    if (!emit || later || !this.#inlines(node)) {
      this.#weight += 0.25;
      return this.callNode(node, later ? boundLater(this.bind, node, env) : this.bind(node, env), value);
    }
    const [before, start, outer] = [this.#weight, this.length, this.env];
    this.#weight += 0.25;
    this.env = env;
    const result =
      node.fixedWidth && !env.bits ? this.#withRoom(node, env, value, emit) : emit(this, env, value as Code);
    this.env = outer;
    // A leaf's code is all its own.
    if (this.#weight === before + 0.25) this.#weight = before + node.weight;
    if (before && isTooLong(node, this.length - start, this.length)) {
      this.learn(node, "is long");
      this.length = start;
    }
    return result;
  }

  #withRoom(node: Node, env: Env, value: Code | undefined, emit: NonNullable<Emitter["write"]>): Code {
    if (!this.hasRoom && node.min) {
      // Without the bytes it is bound to fail, and its plain form says where and why.
      const short = value
        ? this
            .js`pos + ${node.min} > s.capacity && (s.pos = pos, !s.reserve(${node.min}) || (bytes = s.bytes, false))`
        : this.js`pos + ${node.min} > s.end`;
      this.failIf(short, this.slowPath(node, env, value));
    }
    return this.with({ hasRoom: true }, () => emit(this, env, value as Code));
  }
}
