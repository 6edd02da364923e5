import type { CodecError, Path } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import type { ParseOptions, Source } from "../base/public-types.ts";
import { toError } from "../base/to-error.ts";
import { readerOf } from "../engine/bind.ts";
import { callOptions } from "../engine/call-options.ts";
import { runnerOf } from "../engine/codec.ts";
import type { AnyCodec } from "../engine/codec-types.ts";
import { Cursor } from "../engine/cursor.ts";
import { type Env, newEnv } from "../engine/env.ts";
import { bytesOf, offsetIn } from "../engine/input.ts";
import { readValue } from "../engine/run.ts";
import { withSettings } from "../engine/settings.ts";
import { Recorder, record, type TraceNode } from "./recorder.ts";

/** What `trace` gives: the root of the tree. */
export interface Trace extends TraceNode {
  /** The input, as the bytes that offsets count in. */
  bytes: Uint8Array;
  /** What `parse` would throw. */
  error?: CodecError;
}

let tracing: Env | undefined;

/** A checksum or length is judged once its span is read, so the field at fault may have looked sound. */
function blame(node: TraceNode, path: Path): void {
  let level: TraceNode | undefined = node;
  for (const key of path) {
    while (level && !level.children.some(({ name }) => name === key)) level = level.children.at(-1);
    level = level?.children.find(({ name }) => name === key);
    if (level) level.failed = true;
  }
}

/**
 * Parses, and gives a tree of where each field lies. On bad input it has the `error`, and all that was read.
 * @example trace(struct({ a: uint8, b: uint16 }), data).children[1]; // { name: "b", start: 1, end: 3, … }
 */
export function trace(codec: AnyCodec, input: Source, options?: ParseOptions): Trace {
  const runner = runnerOf(codec);
  const stringEncoding = runner.stringEncoding(callOptions(options));
  tracing ??= newEnv(record);
  const reader = readerOf(runner.node, withSettings(tracing, callOptions(options)));
  const bytes = bytesOf(input, stringEncoding);
  const s = new Cursor("parse", bytes, bytes.length, callOptions(options));
  if (typeof input === "string") s.stringEncoding = stringEncoding;
  s.pos = offsetIn(bytes.length, options?.offset);
  const recorder = new Recorder(s, runner.node);
  const value = readValue(s, reader, runner.scoping);
  const root: Trace = { ...recorder.finish(s, value), bytes };
  if (value !== FAIL) return root;
  const error = toError(s.failure, (typeof input === "string" || runner.node.text) && stringEncoding);
  blame(root, error.path);
  return { ...root, failed: true, error };
}
