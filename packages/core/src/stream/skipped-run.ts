import type { CodecError } from "../base/errors.ts";
import { toError } from "../base/to-error.ts";
import type { CallOptions } from "../engine/call-options.ts";
import { Cursor } from "../engine/cursor.ts";
import { stepsFor } from "../engine/run.ts";
import type { DecoderOptions } from "./decoder-options.ts";

/** The bytes that `resync` is passing over, from `offset` in the stream. */
export class SkippedRun {
  #steps = 0;

  constructor(
    readonly offset: number,
    readonly error: CodecError,
  ) {}

  /**
   * Counts a failed attempt at `offset`; false if the run has cost too much. Each of its bytes may start a long
   * attempt, which adds up to the square of the run.
   */
  charge(offset: number, steps: number, bytesRead: number, options: CallOptions): boolean {
    this.#steps += steps / 16 + bytesRead / 256;
    return this.#steps <= stepsFor(offset - this.offset, options);
  }

  /** Reports the run, which has ended at `end`. */
  report(end: number, onSkip: DecoderOptions["onSkip"]): void {
    const { offset, error } = this;
    try {
      onSkip?.({ offset, length: end - offset, error });
    } catch (cause) {
      const s = new Cursor("parse", new Uint8Array(), 0);
      s.threw(cause);
      throw toError(s.failure, false, offset);
    }
  }
}
