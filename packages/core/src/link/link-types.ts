import type { Codec } from "../engine/codec-types.ts";
import type { DecoderOptions } from "../stream/decoder-options.ts";

/** Options of `openLink`. Those of any call hold for both directions. */
export interface LinkOptions<I = unknown, O = unknown> extends DecoderOptions {
  send: Codec<unknown, I>;
  receive: Codec<O, never>;
  /** How many milliseconds a request waits for its reply. Default 1000. */
  timeout?: number;
  /** Calls `discard()` before each request, as a serial bus wants. */
  discard?: boolean;
  /** How many values may wait for `read`. Default 10,000. */
  maxUnread?: number;
}

/** Options of `link.read`. */
export interface ReadOptions {
  /** In milliseconds. */
  timeout?: number;
  signal?: AbortSignal;
}

/** Options of `link.request`. */
export interface RequestOptions<O = unknown> extends ReadOptions {
  /** Whether a value is the reply. Nothing else can tell a late reply to an earlier request. */
  match?: (value: O) => unknown;
  /** The codec of the frames that begin while this request waits, in place of the link's. */
  receive?: Codec<O, never>;
}

/** A conversation with a device. `for await` gives what `read` would, until the transport ends or is released. */
export interface Link<I = unknown, O = unknown> extends AsyncIterable<O> {
  /** Writes, and gives the next value that `match` accepts. Requests go out one at a time, in order. */
  request<R = O>(value: I, options: RequestOptions<R> & { receive: Codec<R, never> }): Promise<R>;
  request(value: I, options?: RequestOptions<O>): Promise<O>;
  /** The next value that no request took. By default it waits for ever. */
  read(options?: ReadOptions): Promise<O>;
  /** Writes at once, and settles when the transport has taken the bytes. */
  write(value: I): Promise<void>;
  /** Forgets unread values and bytes. */
  discard(): void;
  /** Frees locks and listeners, rejects what waits, and leaves the transport open. */
  release(): void;
}
