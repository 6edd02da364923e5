import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { createDecoder, decodeStream } from "@cp/str";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { buildError, parseError, roundTrip, utf8 } from "../../test/support/codec.ts";
import { Command, Reply } from "../src/resp.ts";

const status = (value) => ({ tag: "status", value });
const integer = (value) => ({ tag: "integer", value });
const bulk = (text) => ({ tag: "bulk", value: utf8(text) });
const list = (...value) => ({ tag: "array", value });

const REPLIES = [
  ["+OK\r\n", status("OK")],
  ["-ERR no\r\n", { tag: "error", value: "ERR no" }],
  [":-9223372036854775808\r\n", integer(-(2n ** 63n))],
  ["$6\r\né\r\n+a\r\n", bulk("é\r\n+a")],
  ["$0\r\n\r\n", bulk("")],
  ["$-1\r\n", { tag: "nil" }],
  ["*-1\r\n", { tag: "nilArray" }],
  ["*0\r\n", list()],
  ["*2\r\n*2\r\n:1\r\n$-1\r\n+a\r\n", list(list(integer(1n), { tag: "nil" }), status("a"))],
];

it.each(REPLIES)("reads and writes %j", (data, reply) => roundTrip(Reply, reply, utf8(data)));

it("gives each reply with its last byte", () => {
  const decoder = createDecoder(Reply);
  for (const [data, reply] of REPLIES) {
    const found = [...utf8(data)].map((byte) => [...decoder.push(Uint8Array.of(byte))]);
    expect([found.pop(), found.flat()]).toEqual([[reply], []]);
  }
});

it("counts the words of a command in bytes", () => {
  roundTrip(Command, { words: ["GET", "é"] }, utf8("*2\r\n$3\r\nGET\r\n$2\r\né\r\n"));
});

it("sends a word that is bytes", () => {
  const data = Uint8Array.of(...utf8("*2\r\n$4\r\nECHO\r\n$3\r\n"), 0xff, 13, 10, 13, 10);
  roundTrip(Command, { words: ["ECHO", Uint8Array.of(0xff, 13, 10)] }, data);
});

it.each(["a\r\n+b", "a\nb"])("does not let the status %j forge a reply", (value) => {
  expect(buildError(Reply, status(value))).toMatchObject({ code: "delimiter", path: ["value"] });
});

it.each([
  ["an unknown type", "?\r\n", "mismatch"],
  ["a negative length", "$-2\r\n", "length"],
  ["a wrong length", "$1\r\nab\r\n", "mismatch"],
  ["too few items", "*2\r\n:1\r\n", "end-of-input"],
  ["an absurd count", "*4000000000\r\n", "limit"],
  ["endless nesting", "*1\r\n".repeat(5000), "limit"],
])("refuses %s", (_, data, code) => expect(parseError(Reply, data).code).toBe(code));

const installed = !spawnSync("redis-server", ["--version"]).error;
if (!installed) process.stderr.write('Skipping "a real Redis": install redis-server.\n');

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

describe.skipIf(!installed)("a real Redis", () => {
  let server: ChildProcess;
  let exited: Promise<unknown>;
  let socket: Socket;
  let replies: AsyncIterator<Reply>;

  beforeAll(async () => {
    const port = await freePort();
    server = spawn("redis-server", ["--bind", "127.0.0.1", "--port", `${port}`, "--save", ""], {
      cwd: tmpdir(),
    });
    exited = once(server, "exit");
    // Connecting only after our own server says it is ready keeps the test away from any other.
    await new Promise((resolve, reject) => {
      let log = "";
      server.stdout.on("data", (chunk) => {
        log += chunk;
        if (/ready to accept connections/i.test(log)) resolve();
      });
      exited.then(() => reject(new Error(`redis-server did not start:\n${log}`)), reject);
    });
    socket = connect(port, "127.0.0.1");
    replies = decodeStream(Reply, socket)[Symbol.asyncIterator]();
  }, 60_000);

  afterAll(async () => {
    socket?.destroy();
    server?.kill();
    await exited;
  });

  const next = async () => (await replies.next()).value;
  const send = (...words) => {
    socket.write(Command.build({ words }));
    return next();
  };

  it("answers with each type of reply", async () => {
    expect(await send("PING")).toEqual(status("PONG"));
    expect(await send("GET", "missing")).toEqual({ tag: "nil" });
    expect(await send("BLPOP", "missing", "0.01")).toEqual({ tag: "nilArray" });
    expect(await send("INCRBY", "n", "9223372036854775807")).toEqual(integer(2n ** 63n - 1n));
    expect(await send("INCR", "n")).toEqual({ tag: "error", value: expect.stringContaining("overflow") });
    expect(await send("EVAL", "return {1, {'a', {}}}", "0")).toEqual(
      list(integer(1n), list(bulk("a"), list())),
    );
  });

  it("stores text that looks like a command, and does not run it", async () => {
    const value = "é\r\n*3\r\n$3\r\nSET\r\n$6\r\nforged\r\n$1\r\n1\r\n";
    expect(await send("SET", "key", value)).toEqual(status("OK"));
    expect(await send("GET", "key")).toEqual(bulk(value));
    expect(await send("EXISTS", "forged")).toEqual(integer(0n));
  });

  it("stores any bytes", async () => {
    const value = Uint8Array.from({ length: 256 }, (_, i) => i);
    expect(await send("SET", value, value)).toEqual(status("OK"));
    expect(await send("GET", value)).toEqual({ tag: "bulk", value });
  });

  it("sends replies that span many chunks", async () => {
    const items = Array.from({ length: 3000 }, (_, i) => `${i}`.repeat(50));
    expect(await send("RPUSH", "list", ...items)).toEqual(integer(3000n));
    const { value } = await send("LRANGE", "list", "0", "-1");
    expect(value.map((item) => new TextDecoder().decode(item.value))).toEqual(items);
  });

  it("answers a pipeline in order", async () => {
    for (let i = 0; i < 200; i++) socket.write(Command.build({ words: ["INCR", "count"] }));
    for (let i = 1n; i <= 200n; i++) expect(await next()).toEqual(integer(i));
  });
});
