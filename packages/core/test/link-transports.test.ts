import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openLink, uint8 } from "@cp/binary";
import { SerialPort } from "serialport";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { deviceOf, play, scenarios, webLine } from "../../../test/support/link-scenarios.ts";
import { canUse, startProgram } from "../../../test/support/programs.ts";

async function tcpLine() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const transport = connect(server.address().port, "127.0.0.1").setNoDelay();
  const [[peer]] = await Promise.all([once(server, "connection"), once(transport, "connect")]);
  const device = deviceOf(
    (text) => peer.write(text),
    () => peer.resetAndDestroy(),
  );
  peer.setNoDelay().on("data", device.given);
  onTestFinished(() => {
    for (const socket of [peer, transport]) socket.destroy();
    server.close();
  });
  return { transport, device };
}

async function serialLine() {
  const folder = mkdtempSync(join(tmpdir(), "cp-"));
  const paths = ["host", "device"].map((name) => join(folder, name));
  const ends = paths.map((path) => `pty,raw,echo=0,link=${path}`);
  const stop = await startProgram("socat", ["-d", "-d", ...ends], /starting data transfer/);
  const ports = paths.map((path) => new SerialPort({ path, baudRate: 115_200 }));
  await Promise.all(ports.map((port) => once(port, "open")));
  const [transport, peer] = ports;
  const device = deviceOf((text) => peer.write(text), stop);
  peer.on("data", device.given);
  onTestFinished(async () => {
    await Promise.all(ports.map((port) => new Promise((closed) => port.close(closed))));
    await stop();
    rmSync(folder, { recursive: true });
  });
  return { transport, device };
}

/** What a link could leave behind on a transport. */
const marksOn = (transport) =>
  transport.on
    ? ["readable", "data", "end", "close", "error"].map((event) => transport.listenerCount(event))
    : [transport.readable.locked, transport.writable.locked];

/** Gives the timers that are set from now on, and have neither fired nor been cleared. */
function watchTimers() {
  const set = vi.spyOn(globalThis, "setTimeout");
  onTestFinished(() => set.mockRestore());
  return () => set.mock.results.filter(({ value }) => !value._destroyed);
}

describe.each([
  ["a TCP socket", tcpLine, true],
  ["a serial port on a pseudo-terminal", serialLine, canUse("socat")],
  ["web streams", webLine, true],
])("a link over %s", (_, makeLine, usable) => {
  it.runIf(usable).each(Object.keys(scenarios))("%s", async (name) => {
    const line = await makeLine();
    const [before, timers] = [marksOn(line.transport), watchTimers()];
    expect(await play(name, line)).toEqual(scenarios[name][1]);
    expect([marksOn(line.transport), timers()]).toEqual([before, []]);
  });
});

it("a write to a socket that has been ended fails, and does not end the process", async () => {
  const { transport } = await tcpLine();
  const link = openLink(transport, { send: uint8, receive: uint8 });
  transport.end();
  await expect(link.request(1)).rejects.toMatchObject({ code: "ERR_STREAM_WRITE_AFTER_END" });
});

it.runIf(canUse("socat"))("a write to a serial port whose other end has gone fails", async () => {
  const { transport, device } = await serialLine();
  await device.leave();
  const link = openLink(transport, { send: uint8, receive: uint8, timeout: 20_000 });
  await expect(link.request(1)).rejects.toThrow(/EIO|i\/o error|ENXIO|bad file/i);
});
