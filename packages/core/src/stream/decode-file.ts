import { open } from "node:fs/promises";
import { demand } from "../base/demand.ts";
import { SchemaError } from "../base/errors.ts";
import { runnerOf } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";
import { dependenciesOf } from "../engine/dependencies.ts";
import { PLAIN } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { Values } from "./decoder.ts";
import type { DecoderOptions } from "./decoder-options.ts";
import { FrameDecoder } from "./frame-decoder.ts";

/** Options of `decodeFile`. */
export interface DecodeFileOptions extends DecoderOptions {
  /** Only frames that start at this byte or later. Above 0 it needs `resync`. */
  start?: number;
  /** Only frames that start before this byte. The last may run on beyond it. */
  end?: number;
}

const CHUNK = 2 ** 16;

/** Whether there is any sign that a codec can tell the start of a frame from the middle of one. */
function mayVerifyItself(node: Node): boolean {
  const { defersWork, usesContext } = dependenciesOf(node);
  const leads = node.leadingBytes(PLAIN)?.length || node.leadingTexts().some(Boolean);
  return !!(leads || defersWork || usesContext || (!node.text && node.firstBytes(PLAIN)));
}

/** Gives one buffer again and again. */
async function* chunksOf(path: string | URL, start: number): AsyncGenerator<Uint8Array, void, undefined> {
  const file = await open(path);
  try {
    const buffer = new Uint8Array(CHUNK);
    for (let position = start; ; ) {
      // A pipe cannot be read at a position.
      const { bytesRead } = await file.read(buffer, 0, CHUNK, start ? position : null);
      if (!bytesRead) return;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

/**
 * The frames of a file, or those that start in a range of it. Ranges that cover a file give each frame once.
 * @example for await (const line of decodeFile(Line, "big.log", { start, end, resync: { after: "\n" } })) count(line);
 */
export function decodeFile<O>(
  codec: Codec<O, never>,
  path: string | URL,
  options: DecodeFileOptions = {},
): AsyncGenerator<O, void, undefined> {
  const { start = 0, end = Number.POSITIVE_INFINITY, onSkip, ...others } = options;
  demand(Number.isSafeInteger(start) && start >= 0, "a whole number from 0 as start", start);
  demand(Math.floor(end) === end && end >= start, `a whole number from ${start} as end`, end);
  if (start && !others.resync) throw new SchemaError("a start above 0 needs resync, to find the first frame");

  // The bytes before a range's first frame may be the tail of another. So each skipped run is reported by the range
  // of the frame before it, which reads on until the run has ended.
  let reports = !start;
  const runner = runnerOf(codec);
  const frames = new FrameDecoder(runner, { ...others, onSkip: (skip) => reports && onSkip?.(skip) });
  const stopAt = (): number | undefined => (reports && onSkip && others.resync ? undefined : end);
  const delimiter = start ? (frames.ownDelimiter() ?? frames.after) : undefined;
  if (start && !delimiter && !mayVerifyItself(runner.node))
    throw new SchemaError(
      "with resync: true, a range needs frames with a leading constant or a checksum; give resync.after",
    );
  const first = Math.max(start - (delimiter?.length ?? 0), 0);
  frames.startAt(first, delimiter);
  frames.stopAt = stopAt();

  async function* batches(): AsyncGenerator<Iterable<O>, void, undefined> {
    for await (const chunk of chunksOf(path, first)) {
      frames.append(chunk);
      yield new Values(frames);
      if (frames.offset >= (frames.stopAt ?? Number.POSITIVE_INFINITY)) return;
    }
    frames.end();
    yield new Values(frames);
  }

  return (async function* () {
    if (start === end) return;
    for await (const batch of batches()) {
      for (const value of batch) {
        if (frames.frameStart >= end) return;
        reports = true;
        frames.stopAt = stopAt();
        yield value;
      }
    }
  })();
}
