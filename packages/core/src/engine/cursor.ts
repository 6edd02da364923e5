import { isA } from "../base/any-realm.ts";
import {
  BuildError,
  EndOfInputError,
  type ErrorCode,
  type ErrorDetails,
  LimitError,
  ParseError,
  type Path,
  SizeError,
} from "../base/errors.ts";
import { type ErrorClass, FAIL, type Fail, type Failure, type NearMiss } from "../base/failure.ts";
import type { Limits, NarrowEncoding, State } from "../base/public-types.ts";
import { plural, show, visible } from "../base/show.ts";
import type { Trail } from "../base/trail.ts";
import type { Audit } from "./audit-notes.ts";
import type { Backpatcher } from "./backpatcher.ts";
import type { BitStream } from "./bit-stream.ts";
import { type CallOptions, NO_OPTIONS } from "./call-options.ts";
import type { SourceView } from "./source-view.ts";
import type { StreamProgress } from "./stream-progress.ts";

export type Mode = "parse" | "build" | "size";

/** What callbacks see as `ctx`. The engine only hands it on. */
export interface Scope {
  [name: string | symbol]: unknown;
}

/** Gives the value (`undefined` if absent) or `FAIL`. */
export type Reader = (s: Cursor, ctx: Scope) => unknown;

/** Gives the value as written, which is what `ctx` then holds, or `FAIL`. */
export type Writer = (s: Cursor, ctx: Scope, value: unknown) => unknown;

/** The problem of the failure that asks for a cautious build. No user sees it. */
export const RESTART = "restart";

const NO_KEYS: Failure["keys"] = [];

/**
 * The state of one call. Every field is set at once, so that all cursors have one shape and V8 can compile
 * the code that they pass through for it.
 */
export class Cursor {
  declare bytes: Uint8Array;
  declare pos: number;
  /** Parsing: where the region ends. */
  declare end: number;
  /** Parsing: where the input ends, whatever the region. */
  declare inputEnd: number;
  /** Building: how far `bytes` may be written without a call of `reserve`. */
  declare capacity: number;
  declare readonly mode: Mode;
  declare readonly options: CallOptions;
  /** The position in `bytes` that users count from. */
  declare origin: number;
  /** Inside an `origin`: how far that is from where the input starts. */
  declare originOffset: number;
  /** Parsing: what lies between these positions, the second of which ends a region, is not left over. */
  declare slackAt: number;
  declare slackEnd: number;
  /** A pool of unknown length lies there, so the cursor is not where the next field is. */
  declare slackIsPool: boolean;
  /** In a region that has a `fromEnd`: what that needs to know of it. */
  declare footerRegion: object | undefined;
  /** Set by `parseFrom`. */
  declare source: SourceView | undefined;
  /** Only a cursor that has no bytes in sight has this. It gives some, or fails until they are there. */
  declare load?: (start: number, end: number) => Uint8Array | Fail;
  /** Set inside a `bitwise`, which started at the bit `bitOrigin`. */
  declare bits: BitStream | undefined;
  declare bitOrigin: number;
  /** How many regions enclose the cursor. */
  declare region: number;
  /** Positions of different layers cannot be compared. A tunnel adds one; when sizing, so does a placed target. */
  declare layer: number;
  /** How many `lazy`, `contextual` and `at` levels enclose the cursor. */
  declare depth: number;
  /** Parsing: how much work is left. */
  declare steps: number;
  /** The furthest position that the cursor has left by a jump or a seek. */
  declare reach: number;
  /** A part came before this one, so the struct's separator comes next. */
  declare separatorDue: boolean;
  /** The encoding of the string that came in or will go out. */
  declare stringEncoding: NarrowEncoding | undefined;
  /** Part of the input as text, which the codecs that match regular expressions share. */
  declare decodedInput: object | undefined;
  declare trail: Trail | undefined;
  declare failure: Failure;
  declare nearMiss: NearMiss | undefined;
  /** While something may back off: how to take back each effect beyond the cursor. */
  declare undo: (() => void)[] | undefined;
  declare ledger: Backpatcher<Cursor> | undefined;
  /** Set by a decoder. */
  declare progress: StreamProgress | undefined;
  /** The cursor as callbacks see it, once one has. */
  declare state: State | undefined;
  /** Building: a `check` is running, and would rather wait for a value than guess it. */
  declare canWait: boolean;
  /** Building: a callback or a name has gone by a guess at a derived field, since this was last cleared. */
  declare guessed: boolean;
  /** Building: something was written that may not be read back, which only a parse can tell. */
  declare inDoubt: boolean;
  /** In a read-back: its notes, and how many of them lie behind the cursor. */
  declare audit: Audit | undefined;
  declare noted: number;
  /** Building: for each `oneOf` and value that it has met, the one alternative that is worth trying again. */
  declare chosen: Map<object, Map<unknown, number>> | undefined;

  /** The buffer of the bytes that a view was last made of. */
  declare private viewed: Uint8Array | undefined;
  declare private buffer: ArrayBufferLike | undefined;

  constructor(mode: Mode, bytes: Uint8Array, end: number, options: CallOptions = NO_OPTIONS) {
    this.bytes = bytes;
    this.end = this.inputEnd = end;
    this.mode = mode;
    this.options = options;
    this.pos = this.capacity = this.origin = this.region = this.layer = this.depth = 0;
    this.steps = this.reach = this.noted = this.bitOrigin = this.originOffset = 0;
    this.slackAt = this.slackEnd = -1;
    this.separatorDue = this.canWait = this.guessed = this.inDoubt = this.slackIsPool = false;
    this.stringEncoding = this.trail = this.nearMiss = this.undo = this.ledger = this.progress = undefined;
    this.state = this.chosen = this.audit = this.bits = this.footerRegion = this.source = undefined;
    this.viewed = this.decodedInput = this.buffer = this.failure = undefined as never;
  }

  /** Whether more bytes may follow `end`. */
  get open(): boolean {
    return this.progress?.open === true && this.region === 0;
  }

  /** What positions count. */
  get unit(): string {
    return this.bits ? "bit" : "byte";
  }

  /** Records a failure at `pos`, of the error class that goes with the direction unless one is given. */
  fail(
    code: ErrorCode,
    problem: Failure["problem"],
    pos = this.pos,
    details?: ErrorDetails,
    type?: ErrorClass,
  ): Fail {
    const place = this.bits ? pos / 8 : pos;
    this.failure = {
      type: type ?? (this.mode === "parse" ? ParseError : this.mode === "build" ? BuildError : SizeError),
      code,
      problem,
      expectation: false,
      bytes: this.bytes,
      pos: Math.floor(place),
      offset: place - this.origin,
      inBits: this.bits !== undefined,
      region: this.region,
      keys: NO_KEYS,
      fatal: false,
      awaitsInput: false,
      details,
    };
    return FAIL;
  }

  /** As `fail`, but nothing backs off from it. */
  abort(...failure: Parameters<Cursor["fail"]>): Fail {
    this.fail(...failure);
    this.failure.fatal = true;
    return FAIL;
  }

  /** The input at `pos` is not what was `expected`, or has ended. */
  mismatch(expected: string, pos = this.pos, details?: ErrorDetails): Fail {
    if (pos < this.end) this.fail("mismatch", expected, pos, details);
    else this.needMoreInput(1, expected, pos);
    this.failure.expectation = true;
    return FAIL;
  }

  /** At least `needed` more bytes are wanted. In a stream that means "wait". */
  needMoreInput(needed = 1, problem: Failure["problem"] = "expected more input", pos = this.pos): Fail {
    this.fail(
      "end-of-input",
      problem,
      pos,
      { needed: this.bits ? Math.ceil(needed / 8) : needed },
      EndOfInputError,
    );
    if (this.open) this.failure.fatal = this.failure.awaitsInput = true;
    return FAIL;
  }

  /** `size` bytes are wanted at the cursor, and are not all there. */
  short(size: number): Fail {
    const [left, { unit }] = [this.end - this.pos, this];
    return this.needMoreInput(size - left, () => `expected ${plural(size, unit)}, found ${left}`);
  }

  /** `found` is not a value that can stand here. */
  refuse(
    expected: string,
    found: unknown,
    code: ErrorCode = "type",
    pos = this.pos,
    shown: (value: unknown) => string = show,
  ): Fail {
    const missing = found === undefined;
    const problem = (): string => `expected ${expected}, found ${missing ? "no value" : shown(found)}`;
    return this.fail(missing && code === "type" ? "missing" : code, problem, pos, { expected, found });
  }

  exceed(limit: keyof Limits): Fail {
    const problem = `the limit was reached; if this is expected, raise limits.${limit}`;
    return this.abort("limit", problem, this.pos, undefined, LimitError);
  }

  /** Adds the keys of enclosing fields, innermost first, to the failure that is on its way out. */
  within(...keys: Path): Fail {
    const { failure } = this;
    if (failure.keys === NO_KEYS) failure.keys = keys;
    else (failure.keys as Path).push(...keys);
    return FAIL;
  }

  /** Gives up this build, to have it run again in a cautious `Env`. */
  restartCautiously(): Fail {
    return this.abort("stale", RESTART);
  }

  /** Turns what a user's function threw into a failure. Ours travel through it as themselves, or as `thrown`. */
  threw(cause: unknown): Fail {
    if (cause && (cause === this.failure || cause === this.failure?.thrown)) return FAIL;
    return this.abort(
      "callback",
      `a callback threw: ${isA(cause, Error) ? visible(cause.message) : show(cause)}`,
      this.pos,
      { cause },
    );
  }

  /** A plain `Uint8Array` on `size` of the bytes. */
  view(pos: number, size: number): Uint8Array {
    const { bytes } = this;
    // Asking for the buffer costs half as much as the view.
    if (this.viewed !== bytes) {
      this.viewed = bytes;
      this.buffer = bytes.buffer;
    }
    return new Uint8Array(this.buffer as ArrayBufferLike, bytes.byteOffset + pos, size);
  }

  /** Makes room to write `size` bytes at the cursor, which may replace `bytes`. False is a failure. */
  reserve(size: number): boolean {
    return this.pos + size <= this.capacity || this.grow(this.pos + size);
  }

  private grow(size: number): boolean {
    const most = this.options.outputSize;
    if (size > most) return !this.exceed("outputSize");
    const bytes = new Uint8Array(Math.min(most, Math.max(size + 256, this.capacity * 2)));
    bytes.set(this.bytes.subarray(0, this.capacity));
    this.bytes = bytes;
    this.capacity = bytes.length;
    return true;
  }

  /** Writes bytes at the cursor. False is a failure. */
  put(data: Uint8Array): boolean {
    const size = data.length;
    if (!this.reserve(size)) return false;
    const { bytes, pos } = this;
    if (size > 24) bytes.set(data, pos);
    else for (let i = 0; i < size; i++) bytes[pos + i] = data[i];
    this.pos = pos + size;
    return true;
  }

  /** Writes `size` copies of a byte. False is a failure. */
  pad(size: number, byte = 0): boolean {
    if (!this.reserve(size)) return false;
    const { bytes, pos } = this;
    if (size > 24) bytes.fill(byte, pos, pos + size);
    else for (let i = 0; i < size; i++) bytes[pos + i] = byte;
    this.pos = pos + size;
    return true;
  }
}
