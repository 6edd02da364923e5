import { type CodecError, TimeoutError } from "../base/errors.ts";
import type { NarrowEncoding } from "../base/public-types.ts";
import { plural, show } from "../base/show.ts";
import { preview } from "../base/to-error.ts";

/** A device may talk for as long as a request waits. */
const MOST_KEPT = 2 ** 16;

/** What has arrived since `offset` of the stream, for a `TimeoutError` to show. */
export class Transcript {
  readonly #chunks: Uint8Array[] = [];
  #size = 0;

  constructor(readonly offset: number) {}

  add(chunk: Uint8Array): void {
    if (this.#size < MOST_KEPT) this.#chunks.push(chunk.subarray(0, MOST_KEPT - this.#size));
    this.#size += chunk.length;
  }

  /** `text` is the encoding of a protocol that is text, and `cause` why `resync` passed over some of it. */
  timedOut(timeout: number, text: NarrowEncoding | false, cause: CodecError | undefined): TimeoutError {
    const found = Uint8Array.from(this.#chunks.flatMap((chunk) => [...chunk]));
    const shown = show(text ? preview(found, 0, found.length, text) : found);
    const arrived = this.#size ? `${plural(this.#size)} arrived: ${shown}` : "nothing arrived";
    const message = `no reply in ${timeout} ms; ${arrived}${cause ? `; skipped, as ${cause.message}` : ""}`;
    return new TimeoutError(message, { offset: this.offset, found, ...(cause && { cause }) });
  }
}
