/** Field names and item indexes from the outermost codec inward. */
export type Path = (string | number)[];

/** What went wrong, for programs. Later releases may add codes. */
export type ErrorCode =
  | "schema"
  | "argument"
  | "mismatch"
  | "end-of-input"
  | "trailing"
  | "encoding"
  | "length"
  | "name"
  | "no-case"
  | "missing"
  | "type"
  | "range"
  | "delimiter"
  | "stale"
  | "read-back"
  | "overlap"
  | "checksum"
  | "size"
  | "check"
  | "stop"
  | "limit"
  | "timeout"
  | "closed"
  | "source"
  | "callback";

/** The properties of a `CodecError`, as its constructor takes them. */
export interface ErrorDetails {
  code?: ErrorCode;
  path?: Path;
  offset?: number;
  expected?: unknown;
  found?: unknown;
  cause?: unknown;
  bit?: number;
  line?: number;
  column?: number;
  needed?: number;
}

/**
 * The base of every error that a codec throws.
 * @example if (error instanceof CodecError) console.log(error.path, error.offset);
 */
export class CodecError extends Error {
  override name = "CodecError";
  code: ErrorCode = "argument";
  path: Path = [];
  /** In bytes. */
  offset = 0;
  /** In a `bitwise`: how many bits of that byte come before, from 0 to 7. */
  declare bit?: number;
  declare expected?: unknown;
  declare found?: unknown;
  /** In text, counted from 1. */
  declare line?: number;
  /** In text, in characters, counted from 1. */
  declare column?: number;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, "cause" in details ? { cause: details.cause } : undefined);
    Object.assign(this, details);
  }
}

/**
 * A bad definition or format string.
 * @example struct({ $x: uint8 }); // throws SchemaError
 */
export class SchemaError extends CodecError {
  override name = "SchemaError";
  override code: ErrorCode = "schema";
}

/**
 * The input does not fit the codec.
 * @example constant("OK").parse("NO"); // throws ParseError
 */
export class ParseError extends CodecError {
  override name = "ParseError";
}

/**
 * The input, or a region of it, ended too soon.
 * @example uint32.parse(new Uint8Array(1)); // throws EndOfInputError with needed 3
 */
export class EndOfInputError extends ParseError {
  override name = "EndOfInputError";
  /** At least this many more bytes were needed. */
  declare needed: number;
}

/**
 * The value does not fit the codec.
 * @example uint8.build(300); // throws BuildError
 */
export class BuildError extends CodecError {
  override name = "BuildError";
}

/**
 * The size depends on something that `sizeOf` was not given.
 * @example cString().sizeOf(); // throws SizeError
 */
export class SizeError extends CodecError {
  override name = "SizeError";
}

/**
 * A `check` did not hold.
 * @example check(() => false).parse(""); // throws CheckError
 */
export class CheckError extends CodecError {
  override name = "CheckError";
}

/**
 * A `stopIf` fired with no struct to end.
 * @example stopIf(true).parse(""); // throws StopError
 */
export class StopError extends CodecError {
  override name = "StopError";
}

/**
 * One of the `limits` was reached; the message names it.
 * @example Tree.parse(input, { limits: { depth: 8 } }); // throws LimitError on deeper input
 */
export class LimitError extends CodecError {
  override name = "LimitError";
}

/**
 * A link waited in vain; `found` has the bytes that did arrive.
 * @example await link.request(question, { timeout: 50 }); // throws TimeoutError if the device is silent
 */
export class TimeoutError extends CodecError {
  override name = "TimeoutError";
  override code: ErrorCode = "timeout";
  declare found: Uint8Array;
}
