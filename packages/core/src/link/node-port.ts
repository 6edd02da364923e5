import type { NodeTransport, Port, PortListener } from "./port.ts";

/** A port on a Node stream. It listens for `readable`: after `data`, the stream would flow on into nothing. */
export function nodePort(stream: NodeTransport, listener: PortListener): Port {
  let released = false;
  const catchUp = (): undefined => {
    while (!released) {
      const chunk = stream.read();
      if (chunk === null) return;
      listener.receive(chunk);
    }
  };
  const end = (error?: unknown): void => {
    catchUp();
    // A socket closes with a boolean, and a serial port that is unplugged with an error.
    listener.end(error && error !== true ? { error } : undefined);
  };
  const listeners = Object.entries({ readable: catchUp, end, close: end, error: end });
  for (const [event, each] of listeners) stream.on(event, each);
  if (stream.destroyed || stream.readableEnded) void Promise.resolve(stream.errored).then(end);
  return {
    catchUp,
    write: (bytes) =>
      new Promise((resolve, reject) => {
        stream.write(bytes, (error) => {
          if (!error) return resolve();
          // The stream is about to emit it too, which would end the process if nothing listened.
          if (released && !stream.destroyed) stream.once("error", () => undefined);
          reject(error);
        });
      }),
    release(): void {
      released = true;
      for (const [event, each] of listeners) stream.removeListener(event, each);
    },
  };
}
