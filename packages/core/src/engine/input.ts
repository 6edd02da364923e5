import { encodeText, unencodable } from "../base/encodings.ts";
import { CodecError, ParseError } from "../base/errors.ts";
import type { NarrowEncoding } from "../base/public-types.ts";
import { show } from "../base/show.ts";

/** A caller's mistake that is no fault of the data or the schema. */
export function badArgument(wanted: string, found: unknown): CodecError {
  return new CodecError(`expected ${wanted}, found ${show(found)}`, { expected: wanted, found });
}

/** The bytes of a buffer or view, without copying. */
export function viewOf(input: unknown): Uint8Array {
  if (input instanceof Uint8Array) return input;
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  // By tag, because a buffer from another realm fails `instanceof`.
  if (/ArrayBuffer]$/.test(Object.prototype.toString.call(input)))
    return new Uint8Array(input as ArrayBuffer);
  throw badArgument("a string, a Uint8Array, an ArrayBuffer or a view of one", input);
}

/** The bytes of any input. */
export function bytesOf(input: unknown, encoding: NarrowEncoding): Uint8Array {
  if (typeof input !== "string") return viewOf(input);
  const bytes = encodeText(input, encoding);
  if (bytes) return bytes;
  const [problem, offset] = unencodable(input, encoding);
  throw new ParseError(`at byte ${offset}: ${problem}`, { code: "encoding", offset });
}

/** Checks the `offset` option. */
export function offsetIn(size: number, offset = 0): number {
  if (Number.isInteger(offset) && offset >= 0 && offset <= size) return offset;
  throw badArgument(`an offset from 0 to ${size}`, offset);
}
