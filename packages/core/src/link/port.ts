/** What is needed of a Node duplex stream. */
export interface NodeTransport {
  read(): unknown;
  write(chunk: Uint8Array, done: (error?: Error | null) => void): unknown;
  on(event: string, listener: (error?: unknown) => void): unknown;
  once(event: string, listener: (error?: unknown) => void): unknown;
  removeListener(event: string, listener: (error?: unknown) => void): unknown;
  readonly destroyed?: boolean;
  readonly readableEnded?: boolean;
  readonly errored?: unknown;
}

/** What is needed of a pair of web streams. Those of a Web Serial port are `null` until it is opened. */
export interface WebTransport {
  readonly readable: {
    getReader(): { read(): Promise<{ done: boolean; value?: unknown }>; releaseLock(): void };
  } | null;
  readonly writable: {
    getWriter(): { write(chunk: Uint8Array<ArrayBuffer>): Promise<void>; releaseLock(): void };
  } | null;
}

/** A Node duplex stream, or a web `{ readable, writable }`. */
export type Transport = NodeTransport | WebTransport;

/** What a port tells its link, never while it is being opened. */
export interface PortListener {
  receive(chunk: unknown): void;
  /** No more will arrive; with `failure`, because of an error. */
  end(failure?: { error: unknown }): void;
}

/** Either kind of transport, as a link uses it. */
export interface Port {
  /** Hands on what the transport is holding. It gives a promise if that cannot be done at once. */
  catchUp(): Promise<void> | undefined;
  write(bytes: Uint8Array<ArrayBuffer>): Promise<void>;
  release(): void;
}
