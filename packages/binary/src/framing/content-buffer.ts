import type { Cursor } from "@cp/core/kit";

/** A frame of up to this size is decoded while its end is looked for. A longer one is measured first. */
export const SHORT_FRAME = 512;

const SIZE = 8192;

/** Room for the contents of frames, which values may be views of. A buffer for each would cost more than decoding it. */
export class ContentBuffer {
  readonly bytes: Uint8Array;
  readonly words: DataView;
  /** Where the next content is to be written, and where what has been written of it ends. */
  start = 0;
  end = 0;
  /** Asking `bytes` for it is slow. */
  readonly #buffer: ArrayBuffer;
  #input: Uint8Array | undefined;
  #inputWords: DataView | undefined;

  constructor(size: number) {
    this.#buffer = new ArrayBuffer(size);
    this.bytes = new Uint8Array(this.#buffer);
    this.words = new DataView(this.#buffer);
  }

  /** A view of the input, if that is long enough to repay one. */
  wordsOf(input: Uint8Array): DataView | undefined {
    if (this !== shared && input !== this.#input) {
      this.#input = input;
      this.#inputWords = new DataView(input.buffer, input.byteOffset, input.length);
    }
    return this.#inputWords;
  }

  /** The content that has been written. */
  take(): Uint8Array {
    const { start, end } = this;
    if (this === shared) return this.bytes.slice(0, end);
    this.start = end;
    return new Uint8Array(this.#buffer, start, end - start);
  }
}

/** For an input that is too short to repay a buffer of its own. Contents are copied out of it. */
const shared = /* @__PURE__ */ new ContentBuffer(SHORT_FRAME);

/** No other serves two calls, so a value keeps only its own neighbours alive. */
const buffers: WeakMap<Cursor, ContentBuffer> = /* @__PURE__ */ new WeakMap();

/** A buffer with room for `size` bytes. */
export function contentBufferFor(s: Cursor, size: number): ContentBuffer {
  const last = buffers.get(s);
  if (last && last.start + size <= last.bytes.length) return last;
  const left = s.inputEnd - s.pos;
  if (left <= SHORT_FRAME) return shared;
  const buffer = new ContentBuffer(Math.max(size, Math.min(left, SIZE)));
  buffers.set(s, buffer);
  return buffer;
}
