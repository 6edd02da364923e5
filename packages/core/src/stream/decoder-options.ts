import { isBytes } from "../base/any-realm.ts";
import { demand, optionsOf } from "../base/demand.ts";
import type { CodecError } from "../base/errors.ts";
import type { NarrowEncoding, Options } from "../base/public-types.ts";
import { bytesOf } from "../engine/input.ts";

/** A run of bytes in which `resync` found no frame. */
export interface Skip {
  /** From the start of the stream. */
  offset: number;
  length: number;
  /** Why there is no frame at `offset`. */
  error: CodecError;
}

/** Options of `createDecoder`, `decodeStream` and `DecoderStream`. */
export interface DecoderOptions extends Options {
  /**
   * Goes on after a bad frame, instead of throwing: after the next `after`, or with `true` from one byte after its
   * start. `true` suits only frames with a leading constant or a checksum; the tail of any other may pass for a frame.
   */
  resync?: boolean | { after: string | Uint8Array };
  /** Told of each skipped run, once it has ended. */
  onSkip?: (skip: Skip) => void;
}

/** The bytes of `resync.after`, if it is given. */
export function resyncDelimiter(
  { resync }: DecoderOptions,
  encoding: NarrowEncoding,
): Uint8Array | undefined {
  if (!resync || resync === true || typeof resync === "number") return undefined;
  const { after } = optionsOf(resync, "after");
  demand(
    (typeof after === "string" || isBytes(after)) && after.length,
    "text or bytes as resync.after",
    after,
  );
  return new Uint8Array(bytesOf(after, encoding));
}
