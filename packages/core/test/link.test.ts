import { spawnSync } from "node:child_process";
import { getEventListeners, once } from "node:events";
import { Duplex } from "node:stream";
import { setImmediate as turn } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import * as b from "@cp/binary";
import * as str from "@cp/str";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { hex, utf8 } from "../../../test/support/codec.ts";

const Line = b.terminated(str.int(), "\n");

/** Each gives a transport whose writes go to `write`, and the device's end of it. */
const KINDS = {
  Node(write) {
    const stream = new Duplex({
      read() {},
      write: (chunk, _, done) => (async () => write(chunk))().then(() => done(), done),
    });
    return { transport: stream, send: (chunk) => stream.push(chunk), end: () => stream.push(null) };
  },
  web(write) {
    const { readable, writable } = new TransformStream();
    const writer = writable.getWriter();
    const transport = { readable, writable: new WritableStream({ write }) };
    return { transport, send: (chunk) => void writer.write(chunk), end: () => void writer.close() };
  },
};

describe.each(Object.entries(KINDS))("a link over %s streams", (_, kind) => {
  /** The device answers each write with the next of `replies`: a chunk, or a function. */
  function setUp(replies = [], options = {}, before = []) {
    const written = [];
    const device = kind((chunk) => {
      const reply = replies[written.push(Buffer.from(chunk).toString()) - 1];
      return typeof reply === "function" ? reply() : reply && void device.send(reply);
    });
    for (const chunk of before) device.send(chunk);
    const link = b.openLink(device.transport, { send: Line, receive: Line, ...options });
    onTestFinished(() => link.release());
    return { link, written, ...device };
  }

  it("gives no request what the transport held before it", async () => {
    const { link } = setUp(["4\n5\n"], {}, ["1\n", "2\n", "3"]);
    expect([await link.request(0), await link.read(), await link.read(), await link.read()]).toEqual([
      5, 1, 2, 34,
    ]);
  });

  it("discards what the transport held, and not what comes next", async () => {
    const { link, send } = setUp(["4\n"], {}, ["1\n", "2\n", "3"]);
    link.discard();
    await link.write(0);
    expect(await link.read()).toBe(4);
    send("5\n6");
    await turn();
    link.discard();
    send("7\n");
    expect(await link.read()).toBe(7);
  });

  it("writes one request at a time, each with its own time, and a write at once", async () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const { link, written } = setUp();
    const failed = [];
    for (const n of [1, 2]) link.request(n).catch((error) => failed.push(error.code));
    await vi.advanceTimersByTimeAsync(999);
    await link.write(3);
    expect([written, failed]).toEqual([["1\n", "3\n"], []]);
    await vi.advanceTimersByTimeAsync(1000);
    expect([written, failed]).toEqual([["1\n", "3\n", "2\n"], ["timeout"]]);
    await vi.advanceTimersByTimeAsync(1);
    expect([failed, vi.getTimerCount()]).toEqual([["timeout", "timeout"], 0]);
  });

  it("holds a write back until the transport takes it, or the link is released", async () => {
    const gate = new EventTarget();
    const { link } = setUp([() => once(gate, "open"), () => new Promise(() => {})]);
    const done = vi.fn();
    const first = link.write(1).then(done);
    await turn();
    expect(done).not.toHaveBeenCalled();
    gate.dispatchEvent(new Event("open"));
    await first;
    const stuck = link.write(2);
    link.release();
    await expect(stuck).rejects.toMatchObject({ code: "closed" });
  });

  it("rejects with the error of a write that fails, also one that fails after release", async () => {
    const cause = new Error("broken");
    const { link } = setUp([() => Promise.reject(cause)]);
    const results = await Promise.allSettled([link.request(1), link.request(2), link.write(3)]);
    expect(results.map(({ reason }) => reason)).toEqual([cause, cause, cause]);
    const late = setUp([() => turn().then(() => Promise.reject(cause))]).link;
    const write = late.write(1);
    late.release();
    await expect(write).rejects.toMatchObject({ code: "closed" });
    await turn();
    await turn();
  });

  it("reads one reply with another codec, to its end even if that is late", async () => {
    const { link } = setUp(["\nab\n\n7\n", "\x03a", "bc8\n"], {}, ["1"]);
    const receive = b.string(3);
    expect([await link.request(0, { receive }), await link.read()]).toEqual(["ab\n", 1]);
    link.discard();
    await expect(link.request(0, { receive: b.string(b.uint8), timeout: 20 })).rejects.toMatchObject({
      found: utf8("\x03a"),
    });
    expect([await link.request(0), await link.read()]).toEqual([8, "abc"]);
  });

  it("passes over an idle flag, and drops just the bad one of delimited frames", async () => {
    const { link } = setUp([hex("01 c0 c0"), hex("00 02 c0"), hex("09 08 c0 03 c0")], {
      receive: b.slip(b.uint8),
    });
    expect([await link.request(0), await link.request(0, { receive: b.slip(b.uint16) })]).toEqual([1, 2]);
    await expect(link.request(0)).rejects.toMatchObject({ code: "trailing", offset: 7 });
    expect(await link.read()).toBe(3);
  });

  it.each([undefined, { after: "\n" }])(
    "gives no request the tail of a bad frame, with resync %j",
    async (resync) => {
      const { link } = setUp(["25\n", "7\n"], { resync }, ["T="]);
      await expect(link.request(0, { timeout: 20 })).rejects.toBeInstanceOf(
        resync ? b.TimeoutError : b.ParseError,
      );
      expect(await link.request(0)).toBe(7);
    },
  );

  it("serves a request after half a reply, with resync", async () => {
    const { link } = setUp(["-", "-7\n"], { resync: { after: "\n" } });
    await expect(link.request(0, { timeout: 20 })).rejects.toBeInstanceOf(b.TimeoutError);
    expect(await link.request(0)).toBe(-7);
  });

  it("says where values were dropped, and goes on", async () => {
    const { link } = setUp(["9\n"], { maxUnread: 2 }, ["1\n2\n3\n4\n"]);
    expect([await link.request(0), await link.read(), await link.read()]).toEqual([9, 1, 2]);
    await expect(link.read()).rejects.toMatchObject({ name: "LimitError", found: 2 });
    await expect(link.read({ timeout: 1 })).rejects.toBeInstanceOf(b.TimeoutError);
  });

  it("iterates to the end of the transport, where half a frame is an error", async () => {
    for (const tail of ["", "3"]) {
      const [{ link, end }, values] = [setUp([], {}, [`1\n2\n${tail}`]), []];
      end();
      const error = await (async () => {
        for await (const value of link) values.push(value);
      })().catch((thrown) => thrown);
      expect([values, error?.name]).toEqual([[1, 2], tail ? "EndOfInputError" : undefined]);
      await expect(link.request(0)).rejects.toMatchObject({ code: "closed" });
    }
  });

  it("stays open when a loop is left, or a request is bad, and leaves a signal clean", async () => {
    const { link, written } = setUp(["2\n", "3\n"], { readBack: true }, ["1\n"]);
    for await (const _ of link) break;
    await expect(link.request(1.5)).rejects.toBeInstanceOf(b.BuildError);
    for (const options of [{ timeout: -1 }, { timout: 1 }, { match: 1 }, { receive: 1 }, { signal: 1 }])
      await expect(link.request(0, options)).rejects.toBeInstanceOf(b.SchemaError);
    await expect(link.request(0, { match: (n) => n.no.field })).rejects.toBeInstanceOf(TypeError);
    const { signal } = new AbortController();
    expect([await link.read(), await link.request(0, { signal, timeout: 2 ** 40 }), written.length]).toEqual([
      2, 3, 2,
    ]);
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });
});

it("leaves a Node stream with its later bytes, for whoever listens next", async () => {
  const { transport, send } = KINDS.Node(() => {});
  b.openLink(transport, { send: Line, receive: Line }).release();
  send("1");
  await turn();
  expect(`${await once(transport, "data")}`).toBe("1");
});

it("refuses what is no transport, one that is over, and takes no lock if it fails", async () => {
  const options = { send: Line, receive: Line };
  for (const transport of [undefined, {}, { readable: null, writable: null }])
    expect(() => b.openLink(transport, options)).toThrow("expected a Node duplex stream");
  const { transport } = KINDS.web(() => {});
  for (const bad of [{ receive: undefined }, { timeout: "1" }, { discrad: true }, { maxUnread: -1 }])
    expect(() => b.openLink(transport, { ...options, ...bad })).toThrow(b.SchemaError);
  transport.readable.getReader();
  expect(() => b.openLink(transport, options)).toThrow(TypeError);
  expect(transport.writable.locked).toBe(false);
  await expect(b.openLink(new Duplex().destroy(), options).read()).rejects.toMatchObject({ code: "closed" });
});

it("takes no more memory over 100,000 requests", () => {
  const program = fileURLToPath(new URL("fixtures/link-memory.ts", import.meta.url));
  const { stdout, stderr } = spawnSync(process.execPath, ["--expose-gc", "--import", "tsx", program], {
    encoding: "utf8",
  });
  expect(stderr).toBe("");
  const growths = JSON.parse(stdout);
  expect(growths).toHaveLength(2);
  // Less than ten bytes a request.
  for (const growth of growths) expect(growth).toBeLessThan(1e6);
});
