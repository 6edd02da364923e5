// What can happen on a line, for any transport and any JavaScript engine. Each scenario gives what it saw.
import { checksum, xor8 } from "@cp/checksum";
import { int, openLink, struct, terminated, text } from "@cp/str";

/** `a*61` is "a" with its checksum. */
const Reply = struct([{ word: text() }, "*", { _sum: checksum(int("02X"), xor8, { over: "word" }) }, "\n"]);
const Command = terminated(text(), "\n");

const outcome = (promise) =>
  promise.then(
    (reply) => reply?.word,
    (error) => (error.name === "CodecError" ? error.code : error.name),
  );

/** The device answers each command with the next of `replies`. */
function answer(device, ...replies) {
  device.onLine = () => {
    const reply = replies.shift();
    if (reply) device.send(reply);
  };
}

/** Long enough for a reply on a busy machine, where a test must see one arrive before the time is up. */
const SHORT = { timeout: 300 };

/** By name: what is done, what that must give, and any options of the link. */
export const scenarios = {
  "requests at once": [
    async (link, device) => {
      device.onLine = (word) => device.send(Reply.build({ word }));
      return Promise.all(["a", "b", "c"].map((word) => outcome(link.request(word))));
    },
    ["a", "b", "c"],
  ],
  silence: [
    async (link, device) => {
      const error = await link.request("?", { timeout: 20 }).catch((thrown) => thrown);
      device.onLine = (line) => line === "!" && device.send("b*62\n");
      return [error.code, error.message, await outcome(link.request("!"))];
    },
    ["timeout", "no reply in 20 ms; nothing arrived", "b"],
  ],
  "half a reply, and never the rest": [
    async (link, device) => {
      answer(device, "a*6", "b*62\n");
      const error = await link.request("?", SHORT).catch((thrown) => thrown);
      return [error.message, await outcome(link.request("?")), await outcome(link.read())];
    },
    ['no reply in 300 ms; 3 bytes arrived: "a*6"', "b", "ParseError"],
  ],
  "half a reply, and the rest after the next write": [
    async (link, device) => {
      answer(device, "a*6", "1\nb*62\n");
      return [
        await outcome(link.request("?", SHORT)),
        await outcome(link.request("?")),
        await outcome(link.read()),
      ];
    },
    ["TimeoutError", "b", "a"],
  ],
  "a late reply": [
    async (link, device) => {
      answer(device, "", "a*61\nb*62\n");
      const first = await outcome(link.request("?", { timeout: 20 }));
      return [
        first,
        await outcome(link.request("?", { match: ({ word }) => word === "b" })),
        await outcome(link.read()),
      ];
    },
    ["TimeoutError", "b", "a"],
  ],
  "an unsolicited line": [
    async (link, device) => {
      answer(device, "a*61\nu*75\n", "b*62\n");
      const replies = await Promise.all([outcome(link.request("?")), outcome(link.request("?"))]);
      return [...replies, await outcome(link.read())];
    },
    ["a", "b", "u"],
  ],
  "an unsolicited line and a half, discarded": [
    async (link, device) => {
      answer(device, "a*61\nu*75\nv", "b*62\n");
      return [
        await outcome(link.request("?")),
        await outcome(link.request("?")),
        await outcome(link.read({ timeout: 1 })),
      ];
    },
    ["a", "b", "TimeoutError"],
    { discard: true },
  ],
  "a bad checksum": [
    async (link, device) => {
      answer(device, "a*00\n", "b*62\n");
      return Promise.all([outcome(link.request("?")), outcome(link.request("?"))]);
    },
    ["ChecksumError", "b"],
  ],
  "a bad checksum, with resync": [
    async (link, device) => {
      answer(device, "a*00\n", "?\n*\nb*62\n");
      const error = await link.request("?", SHORT).catch((thrown) => thrown);
      return [error.name, error.cause.name, await outcome(link.request("?"))];
    },
    ["TimeoutError", "ChecksumError", "b"],
    { resync: { after: "\n" } },
  ],
  "an abort": [
    async (link, device) => {
      const [controller, lines] = [new AbortController(), []];
      const { signal } = controller;
      device.onLine = (line) => (lines.push(line) === 1 ? controller.abort() : device.send("c*63\n"));
      const waiting = [
        link.request("a", { signal }),
        link.request("b", { signal }),
        link.read({ signal }),
        link.request("c"),
      ];
      return [
        ...(await Promise.all(waiting.map(outcome))),
        await outcome(link.request("d", { signal })),
        lines,
      ];
    },
    ["AbortError", "AbortError", "AbortError", "c", "AbortError", ["a", "c"]],
  ],
  "the device going away": [
    async (link, device) => {
      device.onLine = () => device.leave();
      const waiting = [link.request("?"), link.request("?"), link.read()].map(outcome);
      const outcomes = [...(await Promise.all(waiting)), await outcome(link.write("?"))];
      return outcomes.map((name) => typeof name === "string" && name !== "TimeoutError");
    },
    [true, true, true, true],
  ],
  release: [
    async (link, device, reopen) => {
      const written = new Promise((resolve) => {
        device.onLine = resolve;
      });
      const waiting = [link.request("?"), link.request("?"), link.read()].map(outcome);
      await written;
      link.release();
      answer(device, "a*61\n");
      const again = reopen();
      const reply = await outcome(again.request("?"));
      again.release();
      return [...(await Promise.all(waiting)), await outcome(link.request("?")), reply];
    },
    ["closed", "closed", "closed", "closed", "a"],
  ],
};

/** A device that is told of each line which it is `given`. */
export function deviceOf(send, leave) {
  let rest = "";
  const device = {
    send,
    leave,
    onLine() {},
    given(chunk) {
      const lines = (rest + new TextDecoder().decode(chunk)).split("\n");
      rest = lines.pop();
      for (const line of lines) device.onLine(line);
    },
  };
  return device;
}

export function webLine() {
  let incoming: ReadableStreamDefaultController;
  const device = deviceOf(
    (text) => incoming.enqueue(new TextEncoder().encode(text)),
    () => incoming.error(new DOMException("The device has been lost.", "NetworkError")),
  );
  const readable = new ReadableStream({
    start(controller) {
      incoming = controller;
    },
  });
  return { device, transport: { readable, writable: new WritableStream({ write: device.given }) } };
}

export async function play(name, { transport, device }) {
  const [scenario, , options] = scenarios[name];
  const open = () => openLink(transport, { send: Command, receive: Reply, timeout: 20_000, ...options });
  const link = open();
  try {
    return await scenario(link, device, open);
  } finally {
    link.release();
  }
}
