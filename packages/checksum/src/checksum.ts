import type { Callback, Codec, Context, Span } from "@cp/core";
import {
  called,
  frameOffsetOf,
  isBytes,
  notationOf,
  onceFieldsAreRead,
  pathOf,
  placeOf,
  SCOPING,
  sameValue,
  showHex,
  spanField,
  standIn,
  toError,
  unaudited,
} from "@cp/core/internal";
import {
  type Cursor,
  callUser,
  codec,
  demand,
  type Env,
  FAIL,
  type Node,
  nodeOf,
  optionsOf,
  readerOf,
  type Scope,
  type Writer,
  wrapper,
  writerOf,
} from "@cp/core/kit";
import type { Algorithm } from "./algorithm.ts";
import { ChecksumError } from "./error.ts";
import { affixOperands, refuseCallback, type Summer, summerOf } from "./summer.ts";

/** Options of `checksum`. */
export interface ChecksumOptions<C = Context> {
  /** A span, or a callback that gives the bytes. Default: from the struct's start up to this field. */
  over?: Span | Callback<Uint8Array, C>;
  /** Bytes that are summed before the span and not sent, or a callback that gives them. */
  prefix?: Uint8Array | Callback<Uint8Array, C>;
  /** The same, after the span. */
  suffix?: Uint8Array | Callback<Uint8Array, C>;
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

/** A sum is in hex, unless its field spells numbers in a way of its own. */
function describe(expected: unknown, found: unknown, field: Node): string {
  const needed = [expected, found].map((sum) => showHex(sum, 0).match(/^0x(.*)/)?.[1].length ?? 0);
  const digits = Math.max(Math.ceil((field.number?.bits ?? 8) / 4), ...needed);
  const spell = field.notation ? notationOf(field) : (sum: unknown): string => showHex(sum, digits);
  return `expected ${spell(expected)}, found ${spell(found)}`;
}

type Judge = (s: Cursor, ctx: Scope, expected: unknown, found: unknown, pos: number) => unknown;

function judgeOf(field: Node, onMismatch: ChecksumOptions["onMismatch"]): Judge {
  return (s, ctx, expected, found, pos) => {
    if (expected === FAIL) return FAIL;
    if (same(expected, found)) return undefined;
    // The right digest may be keyed, and an error that showed it would sign whatever it was sent.
    if (isBytes(expected)) s.abort("checksum", "the digest does not match", pos, { found }, ChecksumError);
    else s.abort("checksum", () => describe(expected, found, field), pos, { expected, found }, ChecksumError);
    if (!onMismatch) return FAIL;
    // A decoder may read a frame many times.
    if (s.progress?.firstWarning(placeOf(s, pos) - s.origin + s.originOffset) === false) return undefined;
    const error = toError({ ...s.failure, path: pathOf(s.trail) }, false, frameOffsetOf(s));
    return callUser(s, () => void onMismatch(error, ctx), ctx);
  };
}

/** What a checksum field does besides summing. */
interface Verification {
  judge: Judge;
  unverified: boolean;
  usesContext: boolean;
}

function overSpan(
  field: Node,
  over: Span | undefined,
  sum: Summer,
  operands: readonly Node[],
  verification: Verification,
): Node {
  return spanField(field, over, {
    ...verification,
    content: true,
    operands,
    of: operands.length
      ? (s, start, end, fieldStart, fieldEnd, ...affixes) =>
          sum(s, s.bytes, start, end, fieldStart, fieldEnd, affixes)
      : (s, start, end, fieldStart, fieldEnd) => sum(s, s.bytes, start, end, fieldStart, fieldEnd),
  });
}

function overCallback(
  field: Node,
  over: Callback<Uint8Array>,
  sum: Summer,
  operands: readonly Node[],
  { judge, unverified }: Verification,
): Node {
  const sumIn = (env: Env): Writer => {
    const readers = operands.map((operand) => readerOf(operand, env));
    return (s, ctx, fieldStart) => {
      const pos = fieldStart as number;
      const bytes = callUser(s, over, ctx, env);
      if (bytes === FAIL) return FAIL;
      if (!isBytes(bytes)) return refuseCallback(s, "over", bytes, s.pos);
      const affixes = readers.length ? readers.map((read) => read(s, ctx)) : undefined;
      return affixes?.includes(FAIL) ? FAIL : sum(s, bytes, 0, bytes.length, pos, pos, affixes);
    };
  };
  return wrapper(
    field,
    {
      defersWork: SCOPING,
      mayChangeValue: true,
      choosesOwnValue: true,
      standIn,
      needsValue: false,
      read(env) {
        const read = readerOf(field, unaudited(env));
        if (unverified) return read;
        const of = sumIn(env);
        return (s, ctx) => {
          const { pos } = s;
          const found = read(s, ctx);
          if (found === FAIL || found === undefined) return found;
          const sumOnceKnown = (scope: Scope): unknown => of(s, scope, pos);
          return onceFieldsAreRead(s, ctx, sumOnceKnown, (expected) =>
            judge(s, ctx, expected, found, pos),
          ) === FAIL
            ? FAIL
            : found;
        };
      },
      write(env) {
        const [write, of] = [writerOf(field, unaudited(env)), sumIn(env)];
        return (s, ctx) => {
          const value = of(s, ctx, s.pos);
          return value === FAIL ? FAIL : write(s, ctx, value);
        };
      },
    },
    [field, called(over), ...operands],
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
  const {
    over,
    fill = 0,
    verify = true,
    onMismatch,
    prefix,
    suffix,
  } = optionsOf(options, "over prefix suffix fill verify onMismatch");
  const inner = nodeOf(field);
  demand(typeof algorithm === "function", "a function as the algorithm", algorithm);
  demand(Number.isInteger(fill) && fill >= 0 && fill <= 255, "a byte as fill", fill);
  demand(
    onMismatch === undefined || typeof onMismatch === "function",
    "a function as onMismatch",
    onMismatch,
  );
  const verification = { judge: judgeOf(inner, onMismatch), unverified: !verify, usesContext: !!onMismatch };
  const [sum, operands] = [summerOf(inner, algorithm, fill), affixOperands(prefix, suffix)];
  return codec(
    typeof over === "function"
      ? overCallback(inner, over, sum, operands, verification)
      : overSpan(inner, over, sum, operands, verification),
  );
}
