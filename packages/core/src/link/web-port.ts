import { badArgument } from "../engine/input.ts";
import type { Port, PortListener, WebTransport } from "./port.ts";

/**
 * A web stream cannot be asked what it holds, but hands that on within a few microtasks for each stream that it is piped
 * through. A timer would be surer, and would cost a request 4 ms, or a second in a background tab.
 */
const QUIET_MICROTASKS = 32;

/** A port on a pair of web streams. */
export function webPort(transport: WebTransport, listener: PortListener): Port {
  const { readable, writable } = Object(transport) as WebTransport;
  if (!readable?.getReader || !writable?.getWriter)
    throw badArgument("a Node duplex stream, or an open { readable, writable }", transport);
  const writer = writable.getWriter();
  let reader: ReturnType<typeof readable.getReader>;
  try {
    reader = readable.getReader();
  } catch (error) {
    writer.releaseLock();
    throw error;
  }
  let chunks = 0;
  const pump = async (): Promise<void> => {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      chunks++;
      listener.receive(next.value);
    }
  };
  pump().then(
    () => listener.end(),
    (error) => listener.end({ error }),
  );
  return {
    async catchUp(): Promise<void> {
      for (let quiet = 0; quiet < QUIET_MICROTASKS; ) {
        const before = await chunks;
        quiet = chunks === before ? quiet + 1 : 0;
      }
    },
    write: (bytes) => writer.write(bytes),
    release(): void {
      reader.releaseLock();
      writer.releaseLock();
    },
  };
}
