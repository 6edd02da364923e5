import type { Callback, Codec, Context, Span } from "@cp/core";
import {
  called,
  copyBytes,
  isBytes,
  type Measure,
  pathOf,
  SCOPING,
  sameValue,
  spanField,
  toError,
} from "@cp/core/internal";
import {
  type Cursor,
  callUser,
  codec,
  demand,
  FAIL,
  type Node,
  nodeOf,
  optionsOf,
  readerOf,
  type Scope,
  show,
  wrapper,
  writerOf,
} from "@cp/core/kit";
import { type Algorithm, hasRangeForm, rangeOf } from "./algorithm.ts";
import { ChecksumError } from "./error.ts";

/** Options of `checksum`. */
export interface ChecksumOptions<C = Context> {
  /** A span, or a callback that gives the bytes. Default: from the struct's start up to this field. */
  over?: Span | Callback<Uint8Array, C>;
  /** The byte that the field counts as inside its own span. Default 0. */
  fill?: number;
  /** `false` parses without verifying. */
  verify?: boolean;
  /** Called instead of throwing. */
  onMismatch?: (error: ChecksumError, ctx: C) => void;
}

/** Digests are compared in constant time, so that timing does not help to forge one. */
function same(expected: unknown, found: unknown): boolean {
  if (!(isBytes(expected) && isBytes(found))) return expected === found || sameValue(expected, found);
  let difference = expected.length ^ found.length;
  for (let i = 0; i < expected.length; i++) difference |= expected[i] ^ found[i];
  return difference === 0;
}

function describe(expected: unknown, found: unknown, bits: number): string {
  const digits = [expected, found].map((sum) =>
    (typeof sum === "number" || typeof sum === "bigint") && sum >= 0 ? sum.toString(16) : "",
  );
  const width = Math.max(Math.ceil(bits / 4), ...digits.map((text) => text.length));
  const [wanted, got] = [expected, found].map((sum, i) =>
    digits[i] ? `0x${digits[i].padStart(width, "0")}` : show(sum),
  );
  return `expected ${wanted}, found ${got}`;
}

type Judge = (s: Cursor, ctx: Scope, expected: unknown, found: unknown, pos: number) => unknown;

function judgeOf(field: Node, onMismatch: ChecksumOptions["onMismatch"]): Judge {
  return (s, ctx, expected, found, pos) => {
    if (expected === FAIL) return FAIL;
    if (same(expected, found)) return undefined;
    // The right digest may be keyed, and an error that showed it would sign whatever it was sent.
    if (isBytes(expected)) s.abort("checksum", "the digest does not match", pos, { found }, ChecksumError);
    else
      s.abort(
        "checksum",
        () => describe(expected, found, field.number?.bits ?? 8),
        pos,
        { expected, found },
        ChecksumError,
      );
    if (!onMismatch) return FAIL;
    // A decoder may read a frame many times.
    if (s.progress?.firstWarning(pos - s.origin) === false) return undefined;
    const error = toError({ ...s.failure, path: pathOf(s.trail) }, false, s.progress?.offset);
    return callUser(s, () => void onMismatch(error, ctx), ctx);
  };
}

type Sum = (s: Cursor, bytes: Uint8Array, start: number, end: number) => unknown;

function sumOf(field: Node, algorithm: Algorithm): Sum {
  const range = rangeOf(algorithm);
  const narrows = field.integer === "number";
  return (s, bytes, start, end) => {
    try {
      const sum = range(bytes, start, end);
      return narrows && typeof sum === "bigint" && sum < 2 ** 53 ? Number(sum) : sum;
    } catch (cause) {
      return s.threw(cause);
    }
  };
}

/** What a checksum field does besides summing. */
interface Verification {
  judge: Judge;
  unverified: boolean;
  usesContext: boolean;
}

/** Short spans that hold their own field are summed in here, unless the algorithm is a user's, which might keep it. */
const scratch = /* @__PURE__ */ new Uint8Array(64);

function overSpan(
  field: Node,
  over: Span | undefined,
  fill: number,
  algorithm: Algorithm,
  verification: Verification,
): Node {
  const [sum, reuses] = [sumOf(field, algorithm), hasRangeForm(algorithm)];
  const withFieldFilled: Measure["of"] = (s, start, end, fieldStart, fieldEnd) => {
    const size = end - start;
    const copy = reuses && size <= scratch.length ? scratch : new Uint8Array(size);
    copyBytes(s.bytes, start, end, copy, 0);
    for (let i = Math.max(fieldStart, start); i < fieldEnd && i < end; i++) copy[i - start] = fill;
    return sum(s, copy, 0, size);
  };
  return spanField(field, over, {
    ...verification,
    content: true,
    of: (s, start, end, fieldStart, fieldEnd) =>
      fieldStart >= end || fieldEnd <= start
        ? sum(s, s.bytes, start, end)
        : withFieldFilled(s, start, end, fieldStart, fieldEnd),
  });
}

function overCallback(
  field: Node,
  over: Callback<Uint8Array>,
  algorithm: Algorithm,
  { judge, unverified }: Verification,
): Node {
  const sum = sumOf(field, algorithm);
  const of = (s: Cursor, ctx: Scope): unknown => {
    const bytes = callUser(s, over, ctx);
    if (bytes === FAIL) return FAIL;
    return isBytes(bytes)
      ? sum(s, bytes, 0, bytes.length)
      : s.abort("type", `expected over to give a Uint8Array, found ${show(bytes)}`);
  };
  return wrapper(
    field,
    {
      defersWork: SCOPING,
      mayChangeValue: true,
      choosesOwnValue: true,
      needsValue: false,
      read(env) {
        const read = readerOf(field, env);
        if (unverified) return read;
        return (s, ctx) => {
          const { pos } = s;
          const found = read(s, ctx);
          return found === FAIL || found === undefined || judge(s, ctx, of(s, ctx), found, pos) !== FAIL
            ? found
            : FAIL;
        };
      },
      write(env) {
        const write = writerOf(field, env);
        return (s, ctx) => {
          const value = of(s, ctx);
          return value === FAIL ? FAIL : write(s, ctx, value);
        };
      },
    },
    [field, called(over)],
  );
}

/**
 * A field that is computed when building and verified when parsing. Its codec may be binary or text.
 * @example struct({ type: string(4), data: bytes(uint8), crc: checksum(uint32, crc32, { over: ["type", "data"] }) });
 */
export function checksum<O, I, M extends string, C = Context>(
  field: Codec<O, I, M>,
  algorithm: Algorithm,
  options: ChecksumOptions<C> = {},
): Codec<O, I | undefined, M, never, C> {
  const { over, fill = 0, verify = true, onMismatch } = optionsOf(options, "over fill verify onMismatch");
  const inner = nodeOf(field);
  demand(typeof algorithm === "function", "a function as the algorithm", algorithm);
  demand(Number.isInteger(fill) && fill >= 0 && fill <= 255, "a byte as fill", fill);
  demand(
    onMismatch === undefined || typeof onMismatch === "function",
    "a function as onMismatch",
    onMismatch,
  );
  const verification = { judge: judgeOf(inner, onMismatch), unverified: !verify, usesContext: !!onMismatch };
  return codec(
    typeof over === "function"
      ? overCallback(inner, over, algorithm, verification)
      : overSpan(inner, over, fill, algorithm, verification),
  );
}
