import { CodecError } from "../base/errors.ts";
import { FAIL, type Failure } from "../base/failure.ts";
import type { Options, Source } from "../base/public-types.ts";
import { toError } from "../base/to-error.ts";
import { readerOf } from "../engine/bind.ts";
import { type CallOptions, callOptions } from "../engine/call-options.ts";
import { runnerOf } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";
import { Cursor, type Reader, type Scope } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { readToReach, stepsFor } from "../engine/run.ts";
import type { Runner } from "../engine/runner.ts";
import { withSettings } from "../engine/settings.ts";
import { rootScope } from "../struct/scope.ts";
import { Backlog } from "./backlog.ts";
import { FrameProgress } from "./frame-progress.ts";
import { rememberingEnv } from "./remembering-env.ts";

/** A run of bytes in which `resync` found no frame. */
export interface Skip {
  /** From the start of the stream. */
  offset: number;
  length: number;
  /** Why there is no frame at `offset`. */
  error: CodecError;
}

/** Options of `createDecoder`, `decodeStream` and `DecoderStream`. */
export interface DecoderOptions extends Options {
  /** After a bad frame, search again from one byte after its start, instead of throwing. */
  resync?: boolean;
  /** Told of each skipped run, once it has ended. */
  onSkip?: (skip: Skip) => void;
}

/** Turns chunks into values. */
export interface Decoder<O> {
  /** Takes a copy of the chunk, and gives the values that are now complete. */
  push(chunk: Source): IterableIterator<O>;
  /** Gives the last values. Half a frame is an `EndOfInputError`. */
  end(): IterableIterator<O>;
}

const DONE: unique symbol = /* @__PURE__ */ Symbol("done");

class FrameDecoder implements Decoder<unknown> {
  readonly #runner: Runner;
  readonly #options: CallOptions;
  readonly #resync: DecoderOptions["resync"];
  readonly #onSkip: DecoderOptions["onSkip"];
  readonly #backlog: Backlog;
  readonly #frame = new FrameProgress();
  readonly #globals: Scope;

  readonly #opening: Uint8Array | undefined;
  #env: Env | undefined;
  #reader: Reader | undefined;
  /** It serves frame after frame, until an attempt fails and may leave it anywhere. */
  #cursor: Cursor | undefined;
  /** The bytes of this frame that were read more than once. */
  #redone = 0;
  #remembering = false;
  /** The run that is being skipped, and the steps spent on it. */
  #skip: { offset: number; error: CodecError; steps: number } | undefined;
  #ended = false;
  #error: CodecError | undefined;

  constructor(runner: Runner, given: DecoderOptions) {
    const options = callOptions(given);
    const env = withSettings(runner.warm(0), options);
    this.#resync = given.resync;
    this.#onSkip = given.onSkip;
    this.#runner = runner;
    this.#options = options;
    this.#backlog = new Backlog(runner.stringEncoding(options));
    this.#globals = rootScope(callOptions(options));

    const opening = runner.node.leadingBytes?.(env);
    this.#opening = opening?.length ? opening : undefined;
  }

  push(chunk: Source): IterableIterator<unknown> {
    if (this.#ended) throw new CodecError("push() was called after end()");
    if (!this.#error) this.#backlog.append(chunk);
    return new Values(this);
  }

  end(): IterableIterator<unknown> {
    this.#backlog.flush();
    this.#ended = true;
    return new Values(this);
  }

  /** The next value, or `DONE`. */
  take(): unknown {
    const backlog = this.#backlog;
    for (;;) {
      if (this.#error) throw this.#error;
      if (this.#skip && this.#opening) this.#pass(backlog.find(this.#opening, backlog.start) - backlog.start);
      const size = backlog.end - backlog.start;
      if (this.#ended && !size) this.#endSkip();
      if (this.#ended ? !size : size < backlog.wanted) return DONE;
      const s = this.#cursorFor(size);
      const value = readToReach(s, this.#readerFor(size), this.#globals);
      if (value !== FAIL && s.pos > s.origin) {
        if (this.#skip) this.#endSkip();
        this.#pass(s.pos - s.origin);
        return value;
      }
      if (value !== FAIL) s.fail("length", "the frame takes no space, so the stream would never move on");
      this.#recover(s);
    }
  }

  #cursorFor(size: number): Cursor {
    const { bytes, start, stringEncoding } = this.#backlog;
    // The limit holds however the frame was cut into chunks.
    const seen = Math.min(size, this.#options.frameSize);
    this.#cursor ??= new Cursor("parse", bytes, 0, this.#options);
    const s = this.#cursor;
    s.bytes = bytes;
    s.end = s.inputEnd = start + seen;
    s.pos = s.origin = start;
    s.reach = 0;
    s.separatorDue = false;
    s.stringEncoding = stringEncoding;
    s.steps = stepsFor(seen, this.#options);
    s.progress = this.#frame;
    this.#frame.begin(s.steps, !this.#ended || seen < size);
    return s;
  }

  #readerFor(size: number): Reader {
    const env = this.#remembering ? rememberingEnv() : this.#runner.warm(1 + (size >>> 8));
    if (env !== this.#env) {
      this.#reader = readerOf(this.#runner.node, withSettings(env, this.#options));
      this.#env = env;
    }
    return this.#reader as Reader;
  }

  /** Moves on to the frame that starts `count` bytes later. */
  #pass(count: number): void {
    if (!count) return;
    this.#backlog.start += count;
    this.#frame.reset(this.#frame.offset + count);
    this.#backlog.wanted = 1;
    this.#redone = 0;
    this.#remembering = false;
  }

  /** After an attempt that gave no value: waits, skips a byte, or gives up. */
  #recover(s: Cursor): void {
    this.#cursor = undefined;
    const { origin, inputEnd } = s;
    const read = s.failure.offset;
    if (s.failure.awaitsInput) {
      const wanted = inputEnd - origin + (s.failure.details?.needed ?? 1);
      this.#redone += read - this.#frame.spared;
      this.#remembering ||=
        this.#redone > 2 * (inputEnd - origin) + 2 ** 16 && read - this.#frame.spared > 4096;
      if (wanted <= this.#options.frameSize) {
        this.#backlog.wanted = wanted;
        return;
      }
      const { keys, path, pos } = s.failure;
      s.pos = pos;
      s.exceed("frameSize");
      Object.assign(s.failure, { keys, path });
    }
    // A name that nothing declares is a fault of the schema too, and would pass for endless noise.
    const { code, fatal } = s.failure;
    if (this.#resync && code !== "schema" && !(code === "name" && fatal)) {
      this.#skip ??= { offset: this.#frame.offset, error: this.#errorOf(s.failure, s), steps: 0 };
      // Each byte of a run may start a long attempt, which adds up to the square of the run.
      this.#skip.steps += (this.#frame.budget - s.steps) / 16 + read / 256;
      if (this.#skip.steps <= stepsFor(this.#frame.offset - this.#skip.offset, this.#options)) {
        this.#pass(1);
        return;
      }
      s.pos = origin;
      s.exceed("steps");
      this.#endSkip();
    }
    this.#error = this.#errorOf(s.failure, s);
  }

  #errorOf(failure: Failure, { bytes, origin, inputEnd }: Cursor): CodecError {
    const framed =
      failure.bytes === bytes ? { bytes: bytes.subarray(origin, inputEnd), pos: failure.pos - origin } : {};
    return toError(
      { ...failure, ...framed },
      this.#runner.node.text && this.#backlog.encoding,
      this.#frame.offset,
    );
  }

  #endSkip(): void {
    if (!this.#skip) return;
    const { offset, error } = this.#skip;
    this.#skip = undefined;
    try {
      this.#onSkip?.({ offset, length: this.#frame.offset - offset, error });
    } catch (cause) {
      const s = new Cursor("parse", new Uint8Array(), 0);
      s.threw(cause);
      throw toError(s.failure, false, offset);
    }
  }
}

/** Frames are read as they are asked for, so what one iterator leaves, the next gives. */
class Values implements IterableIterator<unknown> {
  constructor(readonly decoder: FrameDecoder) {}

  next(): IteratorResult<unknown> {
    const value = this.decoder.take();
    // With just one literal, V8 can do without the object in a `for` loop.
    const done = value === DONE;
    return { done, value: done ? undefined : value } as IteratorResult<unknown>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

/**
 * A decoder for input that arrives in pieces. However it is cut, the values are the same.
 * @example port.on("data", (chunk) => { for (const frame of decoder.push(chunk)) handle(frame); });
 */
export function createDecoder<O>(codec: Codec<O, never>, options: DecoderOptions = {}): Decoder<O> {
  return new FrameDecoder(runnerOf(codec), options) as Decoder<O>;
}
