import type { Source } from "../base/public-types.ts";
import { runnerOf } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";
import type { DecoderOptions } from "./decoder-options.ts";
import { DONE, FrameDecoder } from "./frame-decoder.ts";

/** Turns chunks into values. Later releases may add members. */
export interface Decoder<O> {
  /** Takes a copy of the chunk, and gives the values that are now complete. */
  push(chunk: Source): IterableIterator<O>;
  /** Gives the last values. Half a frame is an `EndOfInputError`. */
  end(): IterableIterator<O>;
  /** A copy of the bytes that are not yet decoded, as for a change of protocol. */
  rest(): Uint8Array<ArrayBuffer>;
  /** Forgets those bytes, any error, and `end()`. */
  reset(): void;
}

/** Frames are read as they are asked for, so what one iterator leaves, the next gives. */
export class Values<O> implements IterableIterator<O> {
  constructor(readonly frames: FrameDecoder) {}

  next(): IteratorResult<O> {
    const value = this.frames.take();
    // With just one literal, V8 can do without the object in a `for` loop.
    const done = value === DONE;
    return { done, value: done ? undefined : value } as IteratorResult<O>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

class ChunkDecoder<O> implements Decoder<O> {
  readonly #frames: FrameDecoder;

  constructor(frames: FrameDecoder) {
    this.#frames = frames;
  }

  push(chunk: Source): IterableIterator<O> {
    this.#frames.append(chunk);
    return new Values(this.#frames);
  }

  end(): IterableIterator<O> {
    this.#frames.end();
    return new Values(this.#frames);
  }

  rest(): Uint8Array<ArrayBuffer> {
    return this.#frames.rest();
  }

  reset(): void {
    this.#frames.reset();
  }
}

/**
 * A decoder for input that arrives in pieces. However it is cut, the values are the same.
 * @example port.on("data", (chunk) => { for (const frame of decoder.push(chunk)) handle(frame); });
 */
export function createDecoder<O>(codec: Codec<O, never>, options: DecoderOptions = {}): Decoder<O> {
  return new ChunkDecoder(new FrameDecoder(runnerOf(codec), options));
}
