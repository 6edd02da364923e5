import { CodecError, configure, SizeError } from "@cp/core";
import { CODEGEN } from "@cp/core/kit";
import { expect } from "vitest";

/** `hex("01 ff")` */
export const hex = (text) =>
  Uint8Array.from(text.match(/[\da-f]{2}/gi) ?? [], (pair) => Number.parseInt(pair, 16));

export const utf8 = (text) => new TextEncoder().encode(text);

/** A value with its keys as lists, so that comparing two compares their order. */
export function ordered(value) {
  if (Array.isArray(value)) return value.map(ordered);
  if (typeof value !== "object" || !value || ArrayBuffer.isView(value) || value instanceof Date) return value;
  return Object.entries(value).map(([key, item]) => [key, ordered(item)]);
}

function outcome(compile, action) {
  configure({ compile });
  try {
    return { value: action() };
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    return { error };
  } finally {
    configure({ compile: "auto" });
  }
}

function comparable({ value, error }) {
  if (!error) return { value: ordered(value) };
  const { name, code, path, offset, message } = error;
  return { name, code, path, offset, message };
}

/** Runs an action plain and compiled. Values, key order and errors must be the same; gives the value, or throws. */
export function inBothModes(action) {
  const plain = outcome("never", action);
  const compiled = outcome("always", action);
  expect(comparable(compiled), "compiled against plain").toStrictEqual(comparable(plain));
  if (compiled.error) throw compiled.error;
  return compiled.value;
}

/** A codec that can generate code must have run it in the compiled mode, and must not have in the plain one. */
function expectCompiled({ node }, direction) {
  if (!CODEGEN) return;
  const runs = [...(direction === "parse" ? node.readers : node.writers)];
  const emits = node.emit && (direction === "parse" ? node.emit.read : node.emit.write);
  expect(runs.some(([env]) => env.compiled) && runs.some(([env]) => !env.compiled)).toBe(true);
  for (const [env, run] of runs) {
    if (!env.compiled || emits) expect(run.name === "generated").toBe(env.compiled);
  }
}

/** Parses in both modes. */
export function parse(codec, input, options?) {
  const value = inBothModes(() => codec.parse(input, options));
  expectCompiled(codec, "parse");
  return value;
}

/** Builds in both modes. */
export function build(codec, value?, options?) {
  const built = inBothModes(() => codec.build(value, options));
  expectCompiled(codec, "build");
  return built;
}

/**
 * `data` parses to exactly `value`, and `value` builds to `data`, in both modes; so does `from`, if given.
 * `sizeOf` must agree or be a `SizeError`; say which with `sized`. Other options go to the calls.
 */
export function roundTrip(codec, value, data, { from, sized, ...options } = {} as Record<string, unknown>) {
  const given = Object.keys(options).length ? options : undefined;
  const parsed = parse(codec, data, { ...options, exact: true });
  expect(parsed).toStrictEqual(value);
  expect(ordered(parse(codec, data, given))).toStrictEqual(ordered(value));
  expect(build(codec, value, given)).toStrictEqual(data);
  if (from !== undefined) expect(build(codec, from, given)).toStrictEqual(data);
  const { value: size, error } = outcome("auto", () => codec.sizeOf(given));
  if (error) expect(error).toBeInstanceOf(SizeError);
  else expect(size).toBe(codec.buildBytes(value, given).length);
  if (sized !== undefined) expect(!error, "sizeOf has an answer").toBe(sized);
}

/** The `CodecError` that an action throws. */
export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof CodecError) return error;
    throw error;
  }
  throw new Error("expected a CodecError, but nothing was thrown");
}

/** The error of parsing, which is the same in both modes. */
export const parseError = (codec, input, options?) => errorOf(() => parse(codec, input, options));

/** The error of building, which is the same in both modes. */
export const buildError = (codec, value?, options?) => errorOf(() => build(codec, value, options));
