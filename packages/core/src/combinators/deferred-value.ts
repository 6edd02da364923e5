import { isBytes } from "../base/any-realm.ts";
import { CodecError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import type { ParseOptions } from "../base/public-types.ts";
import type { Trail } from "../base/trail.ts";
import { pathOf } from "../base/trail.ts";
import { readerOf } from "../engine/bind.ts";
import type { CallOptions } from "../engine/call-options.ts";
import type { Scope } from "../engine/cursor.ts";
import { Cursor } from "../engine/cursor.ts";
import { dependenciesOf, needsScope } from "../engine/dependencies.ts";
import type { Env } from "../engine/env.ts";
import { envWith } from "../engine/env.ts";
import { badArgument } from "../engine/input.ts";
import { frameOffsetOf } from "../engine/region.ts";
import { stepsFor } from "../engine/run.ts";
import type { Runner } from "../engine/runner.ts";
import { withSettings } from "../engine/settings.ts";
import type { PagedSource, Stretch } from "../engine/source-view.ts";
import { enterStretch, errorIn, readStretch } from "../engine/stretch.ts";
import type { Dependencies } from "../engine/traits.ts";
import { withGlobals } from "../struct/keep-scope.ts";
import { listName } from "../struct/operand.ts";
import { NAMES, ownerOf } from "../struct/scope.ts";

/** A `deferred` as it stands in a schema. */
export interface DeferredSite {
  runner: Runner;
  /** Its value is just its bytes. */
  isRaw: boolean;
  /** That of its content. */
  env: Env;
}

/** Options of a `Deferred`'s `load`. */
export interface LoadOptions extends ParseOptions {
  signal?: AbortSignal;
}

/** Checks the options of a call that loads, which add to those of an `earlier` one. */
export function loadOptions({ signal, ...given }: LoadOptions, earlier: CallOptions): CallOptions {
  if (signal !== undefined && !signal?.addEventListener)
    throw badArgument("an AbortSignal as signal", signal);
  return Object.assign(earlier.overriddenBy(given), { signal });
}

const CHUNK = 65536;

/**
 * Bytes that a parse has skipped, and that can be read later.
 * @example const file = await archive.members[0].content.load();
 */
export class Deferred<T = Uint8Array> {
  /** Where the bytes start in the source; inside a tunnel, in its content. */
  readonly offset: number;
  readonly length: number;
  readonly #site: DeferredSite;
  readonly #ctx: Scope | undefined;
  readonly #options: CallOptions;
  readonly #trail: Trail | undefined;
  readonly #input: Uint8Array | PagedSource;
  /** Positions in that input. */
  readonly #start: number;
  readonly #origin: number;
  readonly #inputEnd: number;

  /** Made by parsing. */
  constructor(made: never) {
    const [s, ctx, site, length] = made as [Cursor, Scope | undefined, DeferredSite, number];
    const { source, origin } = s;
    const shift = source ? s.originOffset - origin : 0;
    this.offset = s.pos - origin + (frameOffsetOf(s) ?? 0);
    this.length = length;
    this.#site = site;
    this.#ctx = ctx;
    this.#options = s.options;
    this.#trail = s.trail;
    this.#input = source ? source.source : s.bytes;
    this.#start = s.pos + shift;
    this.#origin = origin + shift;
    this.#inputEnd = source && s.progress?.open ? source.inputEnd : s.inputEnd + shift;
  }

  get #stretch(): Stretch {
    const [start, origin] = [this.#start, this.#origin];
    const originOffset = this.offset - (start - origin);
    return {
      start,
      end: start + this.length,
      origin,
      inputEnd: this.#inputEnd,
      originOffset,
      path: pathOf(this.#trail),
    };
  }

  #scopeFor(options: CallOptions): Scope | undefined {
    return this.#ctx && options.context !== this.#options.context
      ? withGlobals(this.#ctx, options)
      : this.#ctx;
  }

  #envFor(given: ParseOptions | undefined): Env {
    const { runner, env } = this.#site;
    return envWith(withSettings(env, given ?? {}), { compiled: runner.warm(1 + this.length / 256).compiled });
  }

  #bytes(): Uint8Array {
    const bytes = this.#input;
    const details = { offset: this.offset, path: pathOf(this.#trail) };
    if (!isBytes(bytes))
      throw new CodecError("these bytes are not in memory; use load() or stream()", details);
    if (bytes.length < this.#inputEnd)
      throw new CodecError("the input's buffer has shrunk, or was transferred", details);
    return bytes;
  }

  /** The value, if the input is in memory. The options add to those of the parse. */
  get(options?: ParseOptions): T {
    const [merged, stretch] = [this.#options.overriddenBy({ exact: true, ...options }), this.#stretch];
    const s = new Cursor("parse", this.#bytes(), 0, merged);
    enterStretch(s, stretch);
    s.steps = stepsFor(stretch.inputEnd - stretch.origin, merged);
    const value = readStretch(
      s,
      this.#scopeFor(merged),
      readerOf(this.#site.runner.node, this.#envFor(options)),
      stretch,
    );
    if (value === FAIL) throw errorIn(stretch, s.failure);
    return value as T;
  }

  /** The value, wherever the input is. */
  async load(options: LoadOptions = {}): Promise<T> {
    const { signal, ...given } = options;
    const [merged, input] = [loadOptions({ exact: true, ...options }, this.#options), this.#input];
    if (signal?.aborted) throw signal.reason;
    if (isBytes(input)) return this.get(given);
    return input.parse(
      this.#site.runner.node,
      this.#envFor(given),
      this.#scopeFor(merged),
      this.#stretch,
      merged,
    ) as Promise<T>;
  }

  /** The bytes, which are read as the stream is. */
  stream(): ReadableStream<Uint8Array<ArrayBuffer>> {
    if (!globalThis.ReadableStream)
      throw new CodecError("stream() needs the global ReadableStream, which is missing here");
    const [input, end] = [this.#input, this.#start + this.length];
    let pos = this.#start;
    const pull = async (
      controller: ReadableStreamDefaultController<Uint8Array<ArrayBuffer>>,
    ): Promise<void> => {
      const [start, size] = [pos, Math.min(CHUNK, end - pos)];
      pos += size;
      if (size)
        controller.enqueue(
          new Uint8Array(isBytes(input) ? this.#bytes().subarray(start, pos) : await input.read(start, size)),
        );
      if (pos === end) controller.close();
    };
    return new ReadableStream({ pull }, { highWaterMark: 0 });
  }

  /** Whether its content names a field outside it, which a build may derive from it or have changed. */
  #namesField({ references }: Dependencies): boolean {
    return references.some(({ name }) => {
      const [head] = listName(name).split(".");
      return head[0] === "$" || ownerOf(this.#ctx as Scope, head)[NAMES].has(head);
    });
  }

  #raw(): RawContent {
    return new RawContent(this.#bytes().subarray(this.#start, this.#start + this.length));
  }

  /** Its bytes, if they can stand for its value at this site; else that value. The parse's globals go before `context`. */
  #toBuild(site: DeferredSite, context: ParseOptions["context"]): unknown {
    if (site.isRaw) return this.#raw();
    const own = this.#site;
    const needs = dependenciesOf(site.runner.node);
    const mayCopy =
      own.runner === site.runner &&
      !(needs.placesTargets || needs.usesPosition || site.env.readBack) &&
      (["little", "arch", "maxAlignment", "encoding"] as const).every(
        (fact) => own.env[fact] === site.env[fact],
      );
    if (mayCopy && !(needs.defersWork ?? needsScope(needs))) return this.#raw();
    try {
      return this.get(context && { context: { ...context, ...this.#options.context } });
    } catch (error) {
      // It is meant for a second stage, whose context neither call has.
      if (mayCopy && (error as CodecError).code === "name" && !this.#namesField(needs)) return this.#raw();
      throw error;
    }
  }

  /** For building: a `RawContent`, the value, or `FAIL`. */
  static "~unpack"(deferred: Deferred<unknown>, cursor: never, site: never): unknown {
    const s = cursor as Cursor;
    if (!isBytes(deferred.#input))
      return s.abort("argument", "this Deferred is not in memory; load() it, and supply the value");
    try {
      return deferred.#toBuild(site, s.options.context);
    } catch (cause) {
      return s.abort("argument", `this Deferred cannot be read: ${(cause as Error).message}`, s.pos, {
        cause,
      });
    }
  }
}

/** Bytes to be written as they are. */
export class RawContent {
  constructor(readonly bytes: Uint8Array) {}
}
