import { isA, tagOf } from "../base/any-realm.ts";
import { CodecError } from "../base/errors.ts";
import { plural, show, visible } from "../base/show.ts";
import { badArgument, viewOf } from "../engine/input.ts";
import { isCount } from "../references/length.ts";

/** Bytes that can be read in any order: a `Blob` or `File`, or anything with a `size` and a `read`. */
export type RandomSource =
  | Blob
  | {
      readonly size: number;
      /** Exactly `length` bytes from `offset`. */
      read(
        offset: number,
        length: number,
      ): ArrayBufferView | ArrayBufferLike | PromiseLike<ArrayBufferView | ArrayBufferLike>;
    };

/** Reads a user's source. What goes wrong with that is a `CodecError`, but for an abort. */
export type ReadRange = (offset: number, length: number) => Promise<Uint8Array>;

function sourceError(offset: number, problem: string, cause?: unknown): CodecError {
  return new CodecError(`at byte ${offset}: ${problem}`, {
    code: "source",
    offset,
    ...(cause !== undefined && { cause }),
  });
}

export function rangeReader(source: RandomSource): ReadRange {
  const { size, read, slice, arrayBuffer } = (source ?? {}) as Partial<Blob & { read: unknown }>;
  const isBlob =
    typeof read !== "function" && typeof slice === "function" && typeof arrayBuffer === "function";
  if (!isCount(size) || !(isBlob || typeof read === "function"))
    throw badArgument("a Blob, or { size, read(offset, length) }", source);
  return async (offset, length) => {
    let given: unknown;
    try {
      given = await ("read" in source
        ? source.read(offset, length)
        : source.slice(offset, offset + length).arrayBuffer());
    } catch (cause) {
      throw sourceError(
        offset,
        `the source could not be read: ${isA(cause, Error) ? visible(cause.message) : show(cause)}`,
        cause,
      );
    }
    const bytes = ArrayBuffer.isView(given) || /ArrayBuffer$/.test(tagOf(given)) ? viewOf(given) : undefined;
    if (bytes?.length === length) return bytes;
    throw sourceError(
      offset,
      `expected the source to give ${plural(length)}, found ${bytes ? bytes.length : show(given)}`,
    );
  };
}

/** The promise, or the signal's reason as soon as that aborts. */
export function abortable<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort);
    if (signal.aborted) abort();
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
