import { CODEGEN } from "../base/codegen.ts";
import { copyBytes } from "../base/copy-bytes.ts";
import { decodeBytes, extendsAscii, utf8Encoder } from "../base/encodings.ts";
import type { CodecError } from "../base/errors.ts";
import { FAIL, type Failure } from "../base/failure.ts";
import type { BuildIntoOptions, NarrowEncoding, Options, ParseOptions } from "../base/public-types.ts";
import { plural } from "../base/show.ts";
import { toError } from "../base/to-error.ts";
import { readerOf, writerOf } from "./bind.ts";
import { Binding } from "./binding.ts";
import { borrowBuffer, headOf, returnBuffer } from "./buffer-pool.ts";
import { type CallOptions, callOptions, NO_OPTIONS } from "./call-options.ts";
import type { ParseResult } from "./codec-types.ts";
import { configuration, shouldCompile } from "./configure.ts";
import { Cursor, RESTART, type Reader, type Scope } from "./cursor.ts";
import { needsScope } from "./dependencies.ts";
import { type Env, envWith, PLAIN } from "./env.ts";
import { failedResult } from "./failed-result.ts";
import { bytesOf, offsetIn, viewOf } from "./input.ts";
import type { Node } from "./node.ts";
import { readBack } from "./read-back.ts";
import { readValue, rewound, writeValue } from "./run.ts";
import { withSettings } from "./settings.ts";
import { SizeCursor } from "./size-cursor.ts";
import type { RootScoping } from "./traits.ts";

const COMPILED = /* @__PURE__ */ envWith(PLAIN, { compiled: true });

/** After a build that had to start again, this many are cautious from the start. */
const CAUTIOUS_BUILDS = 64;

/** A whole call is of less than 4 kB, and takes at most a step for each byte and level of lists. */
function suitsWholeCall(options: CallOptions, size: number): boolean {
  return (
    options === NO_OPTIONS ||
    (!options.readBack && (options.steps ?? 1e6) >= 1e6 && options.outputSize >= size)
  );
}

/** What stands behind the `Codec` interface: the calls of users, on one node. */
export class Runner {
  #work = 0;
  #version = -1;
  #env = PLAIN;
  #usual: Binding | undefined;
  /** Those of calls with settings. */
  #others: Binding | undefined;
  #cautiousBuilds = 0;
  readonly #fixedWidth: boolean;
  readonly scoping: RootScoping | undefined;

  constructor(readonly node: Node) {
    this.scoping = needsScope(node);
    this.#fixedWidth = node.fixedWidth;
  }

  /** Counts work, and gives the `Env` that a call without settings runs in. */
  warm(work: number): Env {
    if (this.#version !== configuration.version) {
      this.#work += work;
      const compiled = shouldCompile(this.#work);
      if (compiled !== undefined) this.#version = configuration.version;
      const env = compiled ? COMPILED : PLAIN;
      if (env !== this.#env) this.#usual = this.#others = undefined;
      this.#env = env;
    }
    return this.#env;
  }

  #bind(options: CallOptions, work: number): Binding {
    if (this.#version !== configuration.version) this.warm(work);
    const { order, arch, encoding } = options;
    if (order === undefined && arch === undefined && encoding === undefined) {
      this.#usual ??= new Binding(this.node, this.#env, NO_OPTIONS);
      return this.#usual;
    }
    for (let known = this.#others; known; known = known.next)
      if (known.order === order && known.arch === arch && known.encoding === encoding) return known;
    this.#others = new Binding(this.node, this.#env, options, this.#others);
    return this.#others;
  }

  /** The encoding in which strings come in and go out. */
  stringEncoding(options: CallOptions): NarrowEncoding {
    return (options.encoding as NarrowEncoding | undefined) ?? this.node.encoding ?? "utf-8";
  }

  /** Gives the value; with `prefix`, the end as well. A failure is thrown, unless the call is `safe`. */
  #parse(input: unknown, options: CallOptions, prefix: boolean, safe: boolean): unknown {
    const isString = typeof input === "string";
    const source = isString || input instanceof Uint8Array ? input : viewOf(input);
    const binding = this.#bind(options, 1 + (source.length >>> 8));
    if (
      CODEGEN &&
      this.#fixedWidth &&
      binding.reader &&
      !isString &&
      !prefix &&
      suitsWholeCall(options, this.node.min)
    ) {
      const { offset, exact } = options;
      const whole =
        exact && (offset ?? 0) + this.node.min !== source.length
          ? FAIL
          : offset === undefined
            ? binding.wholeParse(source)
            : binding.wholeParseAt(source, offsetIn(source.length, offset));
      if (whole !== FAIL) return safe ? { ok: true, value: whole } : whole;
    }
    binding.reader ??= readerOf(this.node, binding.env);
    const bytes = typeof source === "string" ? borrowBuffer() : source;
    const s = new Cursor("parse", bytes, source.length, options);
    if (isString) this.#encode(s, input);
    const value = readValue(s, binding.reader, this.scoping);
    if (isString) returnBuffer(bytes);
    if (value !== FAIL) return prefix ? { value, end: s.pos } : safe ? { ok: true, value } : value;
    for (let each: Failure | undefined = s.failure; isString && each; each = each.further)
      if (each.bytes === bytes) each.bytes = headOf(bytes, input.length);
    const text = (isString || this.node.text) && this.stringEncoding(options);
    if (safe) return failedResult(s.failure, text);
    throw toError(s.failure, text);
  }

  /** Puts a string into the cursor, whose bytes are a borrowed buffer. */
  #encode(s: Cursor, input: string): void {
    s.stringEncoding = this.stringEncoding(s.options);
    // ASCII is the same in most encodings, and no text codec keeps a view, so the buffer can serve.
    const fits =
      this.node.text &&
      extendsAscii(s.stringEncoding) &&
      input.length < s.bytes.length &&
      utf8Encoder?.encodeInto?.(input, s.bytes);
    if (fits && fits.read === s.end && fits.written === s.end) return;
    s.bytes = bytesOf(input, s.stringEncoding);
    s.end = s.inputEnd = s.bytes.length;
  }

  parse(input: unknown, options?: ParseOptions): unknown {
    if (
      CODEGEN &&
      options === undefined &&
      this.#fixedWidth &&
      this.#version === configuration.version &&
      input instanceof Uint8Array
    ) {
      const value = this.#usual?.reader === undefined ? FAIL : this.#usual.wholeParse(input);
      if (value !== FAIL) return value;
    }
    return this.#parse(input, callOptions(options), false, false);
  }

  parsePrefix(input: unknown, options?: ParseOptions): unknown {
    return this.#parse(input, callOptions(options), true, false);
  }

  safeParse(input: unknown, given?: ParseOptions): ParseResult<unknown> {
    try {
      return this.#parse(input, callOptions(given), false, true) as never;
    } catch (error) {
      return { ok: false, error: error as CodecError };
    }
  }

  /** The output is in the cursor's bytes, which the next call will use again. */
  #write(value: unknown, options: CallOptions, encoding?: NarrowEncoding, origin = 0): Cursor {
    const binding = this.#bind(options, 1);
    binding.writer ??= writerOf(this.node, binding.env);
    const first = new Cursor("build", borrowBuffer(), 0, options);
    first.stringEncoding = encoding;
    first.origin = origin;
    const usual = !this.#cautiousBuilds && !options.readBack;
    let s = usual ? writeValue(first, binding.writer, value, this.scoping) : first;
    if (!usual || s.inDoubt || s.pos < 0) s = this.#writeWithCare(s, binding, value, usual);
    returnBuffer(s.bytes);
    if (s.pos < 0) throw toError(s.failure);
    return s;
  }

  /** Builds in whatever other `Env`s the call, or a pass that has `ended` with this cursor, asks for. */
  #writeWithCare(first: Cursor, binding: Binding, value: unknown, ended: boolean): Cursor {
    let s = first;
    let cautious = this.#cautiousBuilds > 0;
    let checks: Env["readBack"] = s.options.readBack ? "all" : undefined;
    for (let done = ended; ; done = true) {
      if (!done) this.#cautiousBuilds -= +cautious;
      else if (s.pos < 0 && s.failure.problem === RESTART && !cautious) cautious = true;
      else if (s.pos >= 0 && s.inDoubt && !checks) checks = "doubts";
      else break;
      s = writeValue(rewound(s), binding.variant(cautious, checks)[1], value, this.scoping);
    }
    if (s.pos < 0) this.#cautiousBuilds = 0;
    else if (cautious && ended) this.#cautiousBuilds = CAUTIOUS_BUILDS;
    if (s.pos < 0 || !checks) return s;
    const [env, , reader] = binding.variant(cautious, checks);
    const failure = readBack(s, reader as Reader, env, this.scoping);
    return failure ? Object.assign(s, { failure, pos: -1 }) : s;
  }

  build(value?: unknown, given?: Options): string | Uint8Array {
    if (!this.node.text) return this.buildBytes(value, given);
    const options = callOptions(given);
    const encoding = this.stringEncoding(options);
    const s = this.#write(value, options, encoding);
    const text = decodeBytes(headOf(s.bytes, s.pos), encoding);
    if (text !== undefined) return text;
    s.fail("encoding", `the output is not ${encoding} text; use buildBytes`, 0);
    throw toError(s.failure);
  }

  buildBytes(value?: unknown, given?: Options): Uint8Array {
    const options = callOptions(given);
    if (CODEGEN && this.#fixedWidth && suitsWholeCall(options, this.node.min)) {
      const binding = this.#bind(options, 0);
      const bytes = binding.writer ? binding.wholeBuild(value) : FAIL;
      if (bytes !== FAIL) return bytes as Uint8Array;
    }
    const s = this.#write(value, options);
    return s.bytes.slice(0, s.pos);
  }

  buildInto(target: unknown, value: unknown, given?: BuildIntoOptions): number {
    const options = callOptions(given);
    const bytes = viewOf(target);
    const offset = offsetIn(bytes.length, options.offset);
    const s = this.#write(value, options, undefined, 0 - offset);
    const size = s.pos;
    if (offset + size > bytes.length) {
      s.fail("range", `expected room for ${plural(size)} in the target, found ${bytes.length - offset}`, 0);
      throw toError(s.failure);
    }
    copyBytes(s.bytes, 0, size, bytes, offset);
    return offset + size;
  }

  sizeOf(options?: Options): number {
    const s = new SizeCursor(callOptions(options));
    const result = this.node.size(s, this.scoping?.root(s) as Scope, withSettings(PLAIN, s.options));
    if (result === FAIL) throw toError(s.failure);
    return Math.max(s.pos, s.reach) + s.trailingSize;
  }
}
