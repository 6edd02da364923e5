import type { CodecError, ErrorCode, ErrorDetails, Path } from "./errors.ts";
import type { NarrowEncoding } from "./public-types.ts";

/** What a reader or writer returns when it fails; the cursor's `failure` says why. */
export const FAIL: unique symbol = Symbol("fail");
export type Fail = typeof FAIL;

export type ErrorClass = new (message: string, details: ErrorDetails) => CodecError;

export type LinePlace = [line: number, column: number, lineStart: number];

/** An error that has not been made yet. Backing off from one costs nanoseconds; throwing, microseconds. */
export interface Failure {
  type: ErrorClass;
  code: ErrorCode;
  /** The message. For `expectation`, only what was expected: what was found is read from `bytes`. */
  problem: string | (() => string);
  expectation: boolean;
  /** The buffer, and the position in it, that the message quotes. */
  bytes: Uint8Array;
  pos: number;
  /** The position as the user counts it, which has a fraction if it lies inside a byte. */
  offset: number;
  inBits: boolean;
  /** How many regions enclosed the failure. */
  region: number;
  /** Innermost key first; containers add theirs on the way out. */
  keys: readonly Path[number][];
  /** The whole path, for work that was put off and so fails far from its field. */
  path?: Path;
  /** Nothing may back off from it. */
  fatal: boolean;
  /** Not an error yet: the stream may bring the bytes. */
  awaitsInput: boolean;
  /** The error that was thrown for it, through a user's function. */
  thrown?: CodecError;
  /** Not an error for a `check`, which can wait for this pending value. */
  awaitedValue?: object;
  details?: ErrorDetails;
  /** The bytes are text in this encoding, whatever the rest of the input is. */
  text?: NarrowEncoding;
  /** The number of the line that `bytes` start with, if not 1. */
  firstLine?: number;
  /** Set where `bytes` are only an excerpt, in which lines cannot be counted. */
  linePlace?: LinePlace;
  /** Said after the problem. */
  note?: string;
  /** One that the parse had backed off from, and that lies beyond this. */
  further?: Failure;
}

/** A failure that a parse has backed off from. Its offsets count from the start of `input`, as users see that. */
export interface NearMiss {
  failure: Failure;
  input: object;
  /** Where the attempt began. */
  start: number;
  offset: number;
  /** Innermost first; containers add theirs as they are left. */
  keys: Path;
}
