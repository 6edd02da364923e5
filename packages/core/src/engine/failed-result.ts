import type { CodecError } from "../base/errors.ts";
import type { Failure } from "../base/failure.ts";
import type { NarrowEncoding } from "../base/public-types.ts";
import { linePlaceOf, QUOTED_AFTER, QUOTED_BEFORE, toError } from "../base/to-error.ts";
import type { ParseResult } from "./codec-types.ts";

/** Lets a subclass put private members on an object that stays a plain one. */
class Existing {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: this is what the class is for
    return target;
  }
}

class LazyError extends Existing {
  #make: (() => CodecError) | undefined;
  #error: CodecError | undefined;

  constructor(result: object, make: () => CodecError) {
    super(result);
    this.#make = make;
  }

  static readonly accessor: PropertyDescriptor & ThisType<LazyError> = {
    enumerable: true,
    configurable: true,
    get(): unknown {
      this.#error ??= this.#make?.();
      this.#make = undefined;
      return this.#error;
    },
    set(error: CodecError): void {
      this.#error = error;
      this.#make = undefined;
    },
  };
}

/** Node and Deno would print the accessor as `[Getter/Setter]`. */
const INSPECT = Symbol.for("nodejs.util.inspect.custom");
const SHOWN_WHOLE: PropertyDescriptor = {
  value(this: object): object {
    return { ...this };
  },
};

/** Gives the failure as it is now, whatever becomes of the input: the bytes that its message quotes are copied. */
function preserved(failure: Failure, allText: NarrowEncoding | false): () => Failure {
  const { bytes, pos, text = allText } = failure;
  const start = text ? Math.max(pos - QUOTED_BEFORE, 0) : pos;
  const quoted: number[] = [];
  for (let i = start, end = Math.min(pos + QUOTED_AFTER[text ? 1 : 0], bytes.length); i < end; i++)
    quoted.push(bytes[i]);
  const linePlace = text ? linePlaceOf(failure, text) : undefined;
  if (linePlace) linePlace[2] -= start;
  const further = failure.further && preserved(failure.further, allText);
  return () => ({
    ...failure,
    bytes: Uint8Array.from(quoted),
    pos: pos - start,
    linePlace,
    further: further?.(),
  });
}

/** What `safeParse` gives for a failure. An `Error` takes microseconds to make, so that waits until it is looked at. */
export function failedResult(failure: Failure, allText: NarrowEncoding | false): ParseResult<never> {
  const kept = preserved(failure, allText);
  const result = new LazyError({ ok: false }, () => toError(kept(), allText));
  Object.defineProperty(result, "error", LazyError.accessor);
  return Object.defineProperty(result, INSPECT, SHOWN_WHOLE) as never;
}
