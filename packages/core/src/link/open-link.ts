import { demand, optionsOf } from "../base/demand.ts";
import { CodecError } from "../base/errors.ts";
import type { Context } from "../base/public-types.ts";
import { runnerOf } from "../engine/codec.ts";
import type { Runner } from "../engine/runner.ts";
import { frameBuilder } from "../stream/frame-builder.ts";
import { DONE, FrameDecoder } from "../stream/frame-decoder.ts";
import { type Arrival, Inbox, settle } from "./inbox.ts";
import type { Link, LinkOptions, ReadOptions, RequestOptions } from "./link-types.ts";
import { nodePort } from "./node-port.ts";
import type { NodeTransport, Port, PortListener, Transport, WebTransport } from "./port.ts";
import { Transcript } from "./transcript.ts";
import { Waiter } from "./waiter.ts";
import { webPort } from "./web-port.ts";

class PendingRequest extends Waiter {
  declare bytes: Uint8Array<ArrayBuffer>;
  declare timeout: number;
  declare match: RequestOptions["match"];
  declare receive: Runner | undefined;
  /** Set once it has been written. */
  transcript: Transcript | undefined;
}

function checkWaiting(timeout: unknown, signal?: AbortSignal): void {
  demand(typeof timeout === "number" && timeout >= 0, "milliseconds from 0 as timeout", timeout);
  demand(signal === undefined || signal?.addEventListener, "an AbortSignal as signal", signal);
  if (signal?.aborted) throw signal.reason;
}

class OpenLink implements Link {
  readonly #buildFrame: (value: unknown) => Uint8Array<ArrayBuffer>;
  readonly #receive: Runner;

  readonly #timeout: number;
  readonly #discards: boolean;
  readonly #frames: FrameDecoder;
  readonly #inbox: Inbox;
  readonly #port: Port;
  readonly #requests = new Set<PendingRequest>();
  readonly #writes = new Set<Waiter>();
  /** The request whose turn it is. */
  #active: PendingRequest | undefined;
  /** What all is rejected with, once the link is over. `orderly` if the transport did not fail. */
  #closed: { error: unknown; orderly: boolean } | undefined;
  /** Frames are being handed out, by a call further up the stack. */
  #decoding = false;
  /** Set while a web stream hands on what it held at first, and if that is to be discarded. */
  #opening: Promise<void> | undefined;
  #discarding: Promise<void> | undefined;

  constructor(transport: Transport, given: LinkOptions) {
    demand(typeof given === "object" && given, "options with send and receive", given);
    const { send, receive, timeout = 1000, discard = false, maxUnread = 10_000, ...options } = given;
    checkWaiting(timeout);
    demand(typeof maxUnread === "number" && maxUnread >= 0, "a number from 0 as maxUnread", maxUnread);
    [this.#buildFrame, this.#receive] = [frameBuilder(runnerOf(send), options), runnerOf(receive)];
    [this.#timeout, this.#discards] = [timeout, discard];
    this.#frames = new FrameDecoder(this.#receive, options);
    this.#inbox = new Inbox(maxUnread);
    const listener: PortListener = {
      receive: (chunk) => this.#accept(chunk),
      end: (failure) => this.#end(failure),
    };
    const isNode = typeof (transport as NodeTransport)?.on === "function" && "write" in transport;
    this.#port = isNode ? nodePort(transport, listener) : webPort(transport as WebTransport, listener);
    if (isNode) return;
    this.#opening = this.#port.catchUp();
    void this.#opening?.then(() => {
      this.#opening = undefined;
    });
  }

  #build(value: unknown): Uint8Array<ArrayBuffer> {
    if (this.#closed) throw this.#closed.error;
    return this.#buildFrame(value);
  }

  async request(value: unknown, options: RequestOptions<Context> = {}): Promise<never> {
    const {
      match,
      receive,
      signal,
      timeout = this.#timeout,
    } = optionsOf(options, "match receive timeout signal");
    checkWaiting(timeout, signal);
    demand(match === undefined || typeof match === "function", "a function as match", match);
    const details = { receive: receive && runnerOf(receive), bytes: this.#build(value), timeout, match };
    const request: PendingRequest = new PendingRequest(this.#requests, signal, () => this.#finish(request));
    Object.assign(request, details);
    this.#startNext();
    return request.promise as Promise<never>;
  }

  #startNext(): void {
    const [request] = this.#requests;
    if (this.#active || this.#decoding || !request) return;
    this.#active = request;
    // What the transport already holds came before the write.
    const catchingUp = this.#port.catchUp();
    if (catchingUp) void catchingUp.then(() => this.#issue(request));
    else this.#issue(request);
  }

  #issue(request: PendingRequest): void {
    if (this.#active !== request) return;
    try {
      if (this.#discards) this.#forget();
      const transcript = new Transcript(this.#frames.expectReply(request.receive));
      request.transcript = transcript;
      request.expireAfter(request.timeout, () =>
        this.#timedOut(transcript, request.timeout, request.receive),
      );
      this.#port.write(request.bytes).catch((error) => request.reject(error));
    } catch (error) {
      request.reject(error);
    }
  }

  #finish(request: PendingRequest): void {
    if (this.#active !== request) return;
    this.#active = undefined;
    this.#frames.endReply();
    // Not at once: the rest of this chunk comes first, and the caller may be about to abort them all.
    if (this.#requests.size) void Promise.resolve().then(() => this.#startNext());
  }

  #timedOut(transcript: Transcript, timeout: number, { node } = this.#receive): CodecError {
    const frames = this.#frames;
    frames.markSilence();
    const skipped = frames.offset > transcript.offset ? frames.skip?.error : undefined;
    return transcript.timedOut(timeout, node.text && frames.backlog.encoding, skipped);
  }

  #accept(chunk: unknown): void {
    if (this.#closed) return;
    const { backlog } = this.#frames;
    const before = backlog.size;
    try {
      this.#frames.append(chunk);
    } catch (error) {
      this.#close(error, false);
      return;
    }
    this.#active?.transcript?.add(backlog.bytes.subarray(backlog.start + before, backlog.end));
    this.#decode();
  }

  #decode(): void {
    if (this.#decoding) return;
    this.#decoding = true;
    for (let arrival = this.#nextArrival(); arrival; arrival = this.#nextArrival()) {
      if (!this.#answers(arrival)) this.#inbox.put(arrival);
    }
    this.#decoding = false;
    if (this.#requests.size && !this.#active) void Promise.resolve().then(() => this.#startNext());
  }

  #nextArrival(): Arrival | undefined {
    try {
      const value = this.#frames.take();
      return value === DONE ? undefined : { value };
    } catch (error) {
      this.#frames.dropBadFrame();
      return { error };
    }
  }

  /** Settles the request that is out, if this is for it. */
  #answers(arrival: Arrival): boolean {
    const request = this.#active;
    if (!request?.transcript) return false;
    const { offset } = request.transcript;
    const frames = this.#frames;
    // A bad frame from before the write counts too, if later bytes were dropped with it.
    if (frames.frameStart < offset && !("error" in arrival && frames.offset > offset)) return false;
    try {
      if ("value" in arrival && request.match && !request.match(arrival.value)) return false;
    } catch (error) {
      request.reject(error);
      return false;
    }
    settle(request, arrival);
    return true;
  }

  async read(options: ReadOptions = {}): Promise<unknown> {
    const { timeout = Number.POSITIVE_INFINITY, signal } = optionsOf(options, "timeout signal");
    checkWaiting(timeout, signal);
    const arrival = this.#inbox.take() ?? this.#closed;
    if (arrival && "error" in arrival) throw arrival.error;
    if (arrival) return arrival.value;
    const reader = new Waiter(this.#inbox.readers, signal);
    reader.expireAfter(timeout, () => {
      const { backlog, offset } = this.#frames;
      const transcript = new Transcript(offset);
      transcript.add(backlog.last(backlog.size));
      return this.#timedOut(transcript, timeout);
    });
    return reader.promise;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown, void, undefined> {
    for (;;) {
      let value: unknown;
      try {
        value = await this.read();
      } catch (error) {
        if (this.#closed?.orderly && error === this.#closed.error) return;
        throw error;
      }
      yield value;
    }
  }

  async write(value: unknown): Promise<void> {
    const bytes = this.#build(value);
    const written =
      this.#opening && this.#discarding
        ? this.#discarding.then(() => this.#port.write(bytes))
        : this.#port.write(bytes);
    const waiter = new Waiter(this.#writes);
    written.then(
      () => waiter.resolve(undefined),
      (error) => waiter.reject(error),
    );
    await waiter.promise;
  }

  discard(): void {
    // What the transport holds goes too. A web stream holds something only until it has first been caught up with.
    if (this.#opening) this.#discarding ??= this.#opening.then(() => this.#forget());
    else void this.#port.catchUp();
    this.#forget();
  }

  #forget(): void {
    this.#inbox.clear();
    this.#frames.reset();
  }

  release(): void {
    this.#close(new CodecError("the link was released", { code: "closed" }), true);
  }

  #end(failure: { error: unknown } | undefined): void {
    if (this.#closed) return;
    // After a failure, what has arrived may be the start of a longer frame.
    if (!failure) {
      this.#frames.end();
      this.#decode();
    }
    const ended = new CodecError("the transport has closed", { code: "closed", offset: this.#frames.offset });
    this.#close(failure ? failure.error : ended, !failure);
  }

  #close(error: unknown, orderly: boolean): void {
    if (this.#closed) return;
    this.#closed = { error, orderly };
    this.#port.release();
    for (const waiter of [...this.#requests, ...this.#inbox.readers, ...this.#writes]) waiter.reject(error);
  }
}

/**
 * Requests and replies over a Node duplex stream, or a web `{ readable, writable }`.
 * @example const reply = await openLink(port, { send: Command, receive: Reading, timeout: 500 }).request(command);
 */
export function openLink<I, O>(transport: Transport, options: LinkOptions<I, O>): Link<I, O> {
  return new OpenLink(transport, options as LinkOptions) as Link<I, O>;
}
