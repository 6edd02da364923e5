import type { Source } from "../base/public-types.ts";
import type { Codec } from "../engine/codec-types.ts";
import { decodedFrom } from "./decode-stream.ts";
import { createDecoder } from "./decoder.ts";
import type { DecoderOptions } from "./decoder-options.ts";
import { transformStreamFor } from "./transform-stream.ts";

// The classes are made in functions, so that bundlers can drop them although they extend a global.

/**
 * A web `TransformStream` from chunks to values.
 * @example port.readable.pipeThrough(new DecoderStream(Reading, { resync: true }));
 */
export const DecoderStream: new <O>(codec: Codec<O, never>, options?: DecoderOptions) => DecoderStream<O> =
  /* @__PURE__ */ (() =>
    class DecoderStream<O> extends transformStreamFor("DecoderStream")<Source, O> {
      constructor(codec: Codec<O, never>, options?: DecoderOptions) {
        const decoder = createDecoder(codec, options);
        // A transformer that fails loses the values that it has queued. So this one only passes chunks on, to a
        // readable side of our own that decodes a value for each read.
        super();
        const reader = (this.readable as ReadableStream).getReader();
        const values = decodedFrom(decoder, { getReader: () => reader });
        let cancelled = false;
        const source: UnderlyingDefaultSource<O> = {
          async pull(controller): Promise<void> {
            const next = await values.next();
            if (cancelled) return;
            if (next.done) controller.close();
            else controller.enqueue(next.value);
          },
          async cancel(reason): Promise<void> {
            cancelled = true;
            // It rejects if the input has ended, and the reader was let go.
            await reader.cancel(reason).catch(() => undefined);
          },
        };
        Object.defineProperty(this, "readable", { value: new ReadableStream(source, { highWaterMark: 0 }) });
      }
    })();
export type DecoderStream<O> = TransformStream<Source, O>;
