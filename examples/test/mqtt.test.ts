import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { build, hex, parse, parseError, utf8 } from "../../test/support/codec.ts";
import { canUse, freePort, startProgram } from "../../test/support/programs.ts";
import { connectClient, Packet } from "../src/mqtt.ts";

// The variable headers are those of figures 3.6 and 3.11 of the specification.
const session = {
  keepAlive: 10,
  willQos: 1,
  clientId: "c",
  will: { topic: "t", message: hex("01") },
  username: "u",
  password: hex("02"),
};

it.each([
  [
    { tag: "connect", value: session },
    "10 19  0004 4d515454 04 ce 000a  0001 63 0001 74 0001 01 0001 75 0001 02",
  ],
  [{ tag: "connack", value: { sessionPresent: false, result: "notAuthorized" } }, "20 02 00 05"],
  [
    { tag: "publish", qos: 1, value: { topic: "a/b", id: 10, payload: hex("07") } },
    "32 08 0003 612f62 000a 07",
  ],
  [{ tag: "publish", retain: true, value: { topic: "a", payload: hex("") } }, "31 03 0001 61"],
  [{ tag: "subscribe", value: { id: 10, filters: [{ topic: "a/b", qos: 1 }] } }, "82 08 000a 0003 612f62 01"],
  [{ tag: "pingreq", value: {} }, "c0 00"],
])("reads and writes a $tag", (packet, data) => {
  expect(build(Packet, packet)).toEqual(hex(data));
  expect(parse(Packet, hex(data), { exact: true })).toMatchObject(packet);
});

it.each(["36 05 0001 61 0001", "c1 00", "c0 01 00", "30 ff ff ff ff 01", "30 03 0005 61"])(
  "refuses <%s>",
  (data) => {
    expect(parseError(Packet, hex(data)).offset).toBeLessThan(5);
  },
);

describe.runIf(canUse("mosquitto") && canUse("mosquitto_pub"))("a real Mosquitto", () => {
  const folder = mkdtempSync(join(tmpdir(), "cp-"));
  let port: number;
  let stop: () => Promise<void>;

  beforeAll(async () => {
    port = await freePort();
    const file = join(folder, "mosquitto.conf");
    writeFileSync(file, `listener ${port} 127.0.0.1\nallow_anonymous true\nmax_inflight_messages 1\n`);
    stop = await startProgram("mosquitto", ["-c", file], /running/);
  }, 60_000);
  afterAll(async () => {
    await stop?.();
    rmSync(folder, { recursive: true });
  });

  function open(options) {
    const socket = connect(port, "127.0.0.1").setNoDelay();
    onTestFinished(() => void socket.destroy());
    return [connectClient(socket, options), socket];
  }

  it("passes messages on at both levels, also while a request waits", async () => {
    const client = await open({ clientId: "both" })[0];
    await client.subscribe("room/+", 1);
    // The broker sends a message at QoS 1 only once the last has been acknowledged.
    const sent = [
      [0, utf8("é")],
      [1, new Uint8Array(20_000).fill(7)],
      [1, utf8("")],
    ];
    for (const [qos, payload] of sent) await client.publish(`room/${qos}`, payload, qos);
    await client.ping();
    const messages = client.messages();
    for (const [qos, payload] of sent)
      expect((await messages.next()).value).toEqual({
        topic: `room/${qos}`,
        payload,
        id: qos ? expect.any(Number) : undefined,
      });

    const address = ["-h", "127.0.0.1", "-p", `${port}`];
    await promisify(execFile)("mosquitto_pub", [...address, "-t", "room/other", "-m", "hello"]);
    expect((await messages.next()).value).toEqual({ topic: "room/other", payload: utf8("hello") });
    await client.disconnect();
    expect((await messages.next()).done).toBe(true);
  });

  it("publishes the will of a client that goes away", async () => {
    const watcher = await open({ clientId: "watcher" })[0];
    await watcher.subscribe("gone");
    const [leaving, socket] = open({ clientId: "leaving", will: { topic: "gone", message: utf8("bye") } });
    await leaving;
    socket.destroy();
    expect((await watcher.messages().next()).value.payload).toEqual(utf8("bye"));
  });

  it("says why it refuses a client", async () => {
    await expect(open({ clientId: "", cleanSession: false })[0]).rejects.toThrow("identifierRejected");
  });
});
