import type { Source } from "../base/public-types.ts";
import type { Codec } from "../engine/codec-types.ts";
import { badArgument } from "../engine/input.ts";
import { createDecoder, type Decoder } from "./decoder.ts";
import type { DecoderOptions } from "./decoder-options.ts";

/** What is needed of a web stream's reader. */
interface ChunkReader {
  read(): Promise<{ done: boolean; value?: Source }>;
  cancel(reason?: unknown): Promise<void>;
  releaseLock(): void;
}

/** A Node stream, a web stream, or any iterable of chunks. */
export type ChunkSource = AsyncIterable<Source> | Iterable<Source> | { getReader(): ChunkReader };

/** Not every browser can iterate a web stream. */
async function* chunksOf(reader: ChunkReader): AsyncGenerator<Source, void, undefined> {
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value as Source;
}

export async function* decodedFrom<O>(
  decoder: Decoder<O>,
  source: ChunkSource,
): AsyncGenerator<O, void, undefined> {
  const reader = "getReader" in source ? source.getReader() : undefined;
  let reason: unknown;
  try {
    for await (const chunk of reader ? chunksOf(reader) : (source as AsyncIterable<Source>)) {
      for (const value of decoder.push(chunk)) yield value;
    }
  } catch (error) {
    reason = error;
    throw error;
  } finally {
    // This rejects only with the stream's own error, which is already on its way out.
    await reader?.cancel(reason).catch(() => undefined);
    reader?.releaseLock();
    // Leaving the loop destroys a Node stream, but the serialport package keeps its device open and locked.
    const port = source as { destroyed?: boolean; isOpen?: boolean; close?(done: () => void): void };
    if (port.destroyed && port.isOpen && port.close) await new Promise<void>((done) => port.close?.(done));
  }
  for (const value of decoder.end()) yield value;
}

/**
 * The values in a stream. It reads only as they are asked for, and leaving the loop releases the source.
 * @example for await (const reading of decodeStream(Reading, port, { resync: true })) show(reading);
 */
export function decodeStream<O>(
  codec: Codec<O, never>,
  source: ChunkSource,
  options?: DecoderOptions,
): AsyncGenerator<O, void, undefined> {
  // These are iterable too, but by the character or the byte.
  const chunks = typeof source === "string" || ArrayBuffer.isView(source) ? [source as Source] : source;
  if (![Symbol.asyncIterator, Symbol.iterator, "getReader"].some((key) => key in Object(chunks))) {
    throw badArgument("a stream or an iterable of chunks", source);
  }
  return decodedFrom(createDecoder(codec, options), chunks);
}
