import { join } from "node:path";
import { createContext, runInContext } from "node:vm";
import { crc32 } from "node:zlib";
import { build } from "esbuild";
import { JSDOM } from "jsdom";
import { describe, expect, it } from "vitest";
import { hasChromium, useChromium } from "./support/chromium.ts";
import { root } from "./support/workspace.ts";

const { outputFiles } = await build({
  entryPoints: [join(root, "test/support/environment-probe.ts")],
  tsconfig: join(root, "tsconfig.json"),
  bundle: true,
  target: "es2022",
  write: false,
});
const script = outputFiles[0].text;

const head = Buffer.concat([Buffer.from("Grüß 😀\0"), Buffer.from("00000003010203", "hex")]);
const sum = crc32(head);
const expected = {
  built: [...head, ...Buffer.from(`${sum.toString(16).padStart(8, "0")}3fc00000`, "hex")],
  parsed: { name: "Grüß 😀", data: [1, 2, 3], sum, real: 1.5 },
  long: true,
  large: 3e6,
  text: [{ place: "Köln", value: 1.5 }, "Köln,2.0\n"],
  decoded: [{ place: "Zürich", value: 3 }],
  target: [0xab, 0xcd, 0xef],
  numbers: [1, 2],
  invalid: "encoding",
  failure: "  é,x",
};
const expectRight = (json) => expect(JSON.parse(json)).toEqual([expected, expected]);
const outerBytes = (numbers) => Buffer.from(numbers);

it("works in jsdom, on its bytes and on Node's", () => {
  const { window } = new JSDOM("", { runScripts: "outside-only" });
  window.eval(script);
  expectRight(window.probe());
  expectRight(window.probe(outerBytes));
  window.close();
});

describe("in a node:vm context", () => {
  function contextWith(globals, setUp = "") {
    const context = createContext(globals);
    runInContext(setUp + script, context);
    return context;
  }

  it("works with the text codecs of another realm, as under Jest", () => {
    const context = contextWith({ TextEncoder, TextDecoder, TransformStream, ReadableStream });
    expectRight(context.probe());
    expectRight(context.probe(outerBytes));
    expect(context.streamFailure()).toBeUndefined();
  });

  it("works with no TextEncoder, TextDecoder, TransformStream or WeakRef, and says what needs one", () => {
    const context = contextWith({}, "delete globalThis.WeakRef;");
    expect(runInContext("[typeof TextEncoder, typeof WeakRef].join()", context)).toBe("undefined,undefined");
    expectRight(context.probe());
    expect(context.streamFailure()).toContain("TransformStream");
  });
});

describe.skipIf(!hasChromium)("in Chromium", () => {
  const { open, serveScript } = useChromium();
  // A page has shared memory only if it is isolated.
  const headers = {
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-embedder-policy": "require-corp",
  };

  it.each([
    ["shared", "new SharedArrayBuffer(size)"],
    ["shared and growable", "new SharedArrayBuffer(size, { maxByteLength: 2 * size })"],
    ["resizable", "new ArrayBuffer(size, { maxByteLength: 2 * size })"],
  ])("works on a buffer that is %s", async (_, buffer) => {
    await serveScript("/probe.js", script);
    const page = await open('<link rel="icon" href="data:,"><script src="/probe.js"></script>', { headers });
    const bytesOf = `(numbers, size = numbers.length) => Object.assign(new Uint8Array(${buffer}), numbers)`;
    expectRight(await page.evaluate(`probe(${bytesOf})`));
  });
});
