import type { Options } from "../base/public-types.ts";
import { runnerOf } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";
import { frameBuilder } from "./frame-builder.ts";
import { transformStreamFor } from "./transform-stream.ts";

/**
 * A web `TransformStream` from values to bytes.
 * @example const encoder = new EncoderStream(Command); encoder.readable.pipeTo(port.writable);
 */
export const EncoderStream: new <I>(codec: Codec<unknown, I>, options?: Options) => EncoderStream<I> =
  /* @__PURE__ */ (() =>
    class EncoderStream<I> extends transformStreamFor("EncoderStream")<I, Uint8Array<ArrayBuffer>> {
      constructor(codec: Codec<unknown, I>, options?: Options) {
        const build = frameBuilder(runnerOf(codec), options);
        super({ transform: (value, controller) => controller.enqueue(build(value)) });
      }
    })();
export type EncoderStream<I> = TransformStream<I, Uint8Array<ArrayBuffer>>;
