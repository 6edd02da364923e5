import { deepStrictEqual, ok } from "node:assert";
import { isDeepStrictEqual } from "node:util";
import { CodecError, configure, createDecoder, Deferred, SchemaError } from "@cp/core";
import { trace } from "@cp/core/debug";
import { COMPUTED } from "./dice.ts";
import { checkPaging } from "./paged.ts";

const isRecord = (value) => typeof value === "object" && value && !ArrayBuffer.isView(value);
const ordered = (value) =>
  isRecord(value) ? Object.entries(value).map(([key, item]) => [key, ordered(item)]) : value;
const opened = (value) => (value instanceof Deferred ? opened(value.get()) : value);

function settle(compile, action) {
  configure({ compile });
  try {
    return { value: action() };
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    return { error };
  }
}

/** The outcome of an action, which must be the same plain and compiled, and no exception but a `CodecError`. */
function outcome(action) {
  const both = [settle("never", action), settle("always", action)];
  const [plain, compiled] = both.map(({ value, error }) =>
    error ? `${error.name} ${error.code} ${error.message}` : ordered(value),
  );
  deepStrictEqual(compiled, plain, undefined);
  // No callback of these schemas throws at a value of the right kind, so such an error comes from the library.
  const cause = both[0].error?.cause;
  if (
    cause instanceof Error &&
    !(cause instanceof SchemaError) &&
    /\/packages\//.test(cause.stack.split("\n")[1])
  )
    throw cause;
  return both[1];
}

/** `parsed`, cut down to the keys that were supplied, less those that the codec works out. */
function comparable(found, given) {
  const [parsed, supplied] = [opened(found), opened(given)];
  // What is supplied for a `computed` does not matter.
  if (supplied === COMPUTED) return COMPUTED;
  if (parsed === COMPUTED) return comparable(supplied, supplied);
  if (Object.is(parsed, -0) || (typeof parsed === "bigint" && Number.isSafeInteger(Number(parsed))))
    return Number(parsed) + 0;
  // A list takes a typed array too.
  if (ArrayBuffer.isView(supplied) && Array.isArray(parsed)) return supplied.constructor.from(parsed);
  if (!isRecord(supplied) || !isRecord(parsed)) return parsed;
  if (Array.isArray(supplied))
    return Array.isArray(parsed) ? parsed.map((item, i) => comparable(item, supplied[i])) : parsed;
  const keys = Object.keys(supplied).filter((key) => key[0] !== "d");
  return Object.fromEntries(keys.map((key) => [key, comparable(parsed[key], supplied[key])]));
}

/** `parsed` with one part, somewhere inside, taken from `other`. */
function edited(parsed, other, below) {
  const keys = isRecord(parsed) && isRecord(other) ? Object.keys(other).filter((key) => key in parsed) : [];
  if (!keys.length) return other;
  const key = keys[below(keys.length)];
  // To leave a value out is to ask for a constant or a default.
  if (other[key] === undefined) return parsed;
  const copy = Array.isArray(parsed) ? [...parsed] : { ...parsed };
  return Object.assign(copy, { [key]: below(4) ? edited(parsed[key], other[key], below) : other[key] });
}

function decode(codec, input, nextSize, resync) {
  const events = [];
  const onSkip = ({ offset, length }) => events.push({ offset, length });
  const decoder = createDecoder(codec, { resync, onSkip, limits: { frameSize: 2 ** 16 } });
  try {
    for (let pos = 0, size = 0; pos < input.length; pos += size) {
      size = nextSize();
      for (const value of decoder.push(input.slice(pos, pos + size))) events.push(ordered(value));
    }
    for (const value of decoder.end()) events.push(ordered(value));
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    events.push(error.code === "schema" ? "unbounded" : "failed");
  }
  return events;
}

/** Builds with `readBack`. Unless that fails, the bytes are those of any build, and parse to what was supplied. */
function provenBuild(codec, value) {
  const unchecked = outcome(() => codec.buildBytes(value));
  const { value: bytes, error } = outcome(() => codec.buildBytes(value, { readBack: true }));
  if (error) return { bytes: unchecked.value };
  deepStrictEqual(unchecked, { value: bytes });
  const parsed = outcome(() => codec.parse(bytes, { exact: true }));
  if (parsed.error) throw parsed.error;
  deepStrictEqual(comparable(parsed.value, value), comparable(value, value));
  return { bytes, parsed };
}

/** A trace fails as a parse does, and its places are whole bytes that hold its bits. */
function checkTrace(codec, input, error) {
  const root = trace(codec, input);
  deepStrictEqual(root.error?.message, error?.message);
  for (const nodes = [root]; nodes.length; ) {
    const { start, end, bits, content = input, children } = nodes.pop();
    const holdsBits = !bits?.length || bits.offset + bits.length <= 8 * (end - start);
    const sound = Number.isInteger(start) && Number.isInteger(end) && start <= end && holdsBits;
    ok(sound && (!bits || end <= content.length), `a node lies from ${start} to ${end}`);
    for (const child of children) nodes.push(child);
  }
}

/** Holds a schema to every property. Gives whether its value was built and read back. */
export async function checkSchema(codec, make, below) {
  const { bytes, parsed } = provenBuild(codec, make());
  if (parsed) provenBuild(codec, edited(parsed.value, make(), below));
  if (!bytes) return false;
  const damaged = bytes.slice(0, below(3) ? bytes.length : below(bytes.length + 1));
  damaged[below(damaged.length + 1)] = [0, 255, 44, below(256)][below(4)];
  checkTrace(codec, damaged, outcome(() => codec.parse(damaged)).error);
  await checkPaging(codec, below(3) ? bytes : damaged, below);
  const stream = Uint8Array.from([...(below(2) ? bytes : damaged), ...bytes]);
  const [most, resync] = [stream.length > 300 ? 100 : 3, !below(2)];
  const whole = settle("never", () => decode(codec, stream, () => stream.length, resync)).value;
  const pieces = settle(below(2) ? "always" : "never", () =>
    decode(codec, stream, () => 1 + below(most), resync),
  ).value;
  if (!isDeepStrictEqual(pieces, whole) && ![...whole, ...pieces].includes("unbounded"))
    deepStrictEqual(pieces, whole);
  return !!parsed;
}
