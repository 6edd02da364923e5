import { spawnSync } from "node:child_process";
import {
  linkSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { crc32, deflateSync } from "node:zlib";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { describeCorpus } from "../../test/support/corpus.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "cp-demo-"));

/** Prints what PNG files and NMEA logs parse and rebuild to, and whether generated code did it. */
const REPORT = `
  import { readFileSync } from "node:fs";
  import { inspect } from "node:util";
  import { configure } from "@cp/core";
  import { Log, readLog } from "./examples/src/nmea.ts";
  import { Png } from "./examples/src/png.ts";

  const [compile, ...files] = process.argv.slice(2);
  configure({ compile });
  const show = (value) => inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity });
  const hex = (bytes) => Buffer.from(bytes).toString("hex");
  const results = files.map((file) => {
    const bytes = readFileSync(file);
    if (file.endsWith(".png")) {
      const { ok, value, error } = Png.safeParse(bytes);
      return ok ? { value: show(value), bytes: hex(Png.build(value)) } : { errors: [error.message] };
    }
    const { sentences, errors } = readLog(bytes);
    return { value: show(sentences), bytes: hex(Log.buildBytes(sentences)), errors: errors.map((error) => error.message) };
  });
  const compiled = [Png, Log].map(({ node }) => [...node.writers.keys()].some((env) => env.compiled));
  console.log(JSON.stringify({ compiled, results }));
`;

beforeAll(async () => {
  const options = { bundle: true, format: "esm", platform: "node", tsconfig: join(root, "tsconfig.json") };
  await build({
    ...options,
    entryPoints: [join(root, "examples/src/demo.ts")],
    outfile: join(folder, "demo.mjs"),
  });
  await build({
    ...options,
    stdin: { contents: REPORT, resolveDir: root },
    outfile: join(folder, "report.mjs"),
  });
}, 60_000);

afterAll(() => rmSync(folder, { recursive: true }));

function node(...args) {
  const env = { ...process.env, NO_COLOR: "1" };
  return spawnSync(process.execPath, args, { cwd: folder, env, encoding: "utf8", maxBuffer: 2 ** 28 });
}

function demo(...args) {
  const result = node("demo.mjs", ...args);
  expect(result.stderr).not.toMatch(/^\s+at /m);
  return result;
}

function save(name, data) {
  writeFileSync(join(folder, name), data);
  return name;
}

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const concat = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

function chunk(type, data) {
  const framed = concat(hex("00000000"), type, data, hex("00000000"));
  framed.writeUInt32BE(data.length);
  framed.writeUInt32BE(crc32(framed.subarray(4, -4)), framed.length - 4);
  return framed;
}

const png = concat(
  hex("89504e47 0d0a1a0a"),
  chunk("IHDR", hex("00000001 00000001 08 00 00 00 00")),
  chunk("zTXt", concat("Note\0\0", deflateSync("hello"))),
  chunk("IDAT", deflateSync(hex("00 80"))),
  chunk("IEND", hex("")),
);
const badPng = Buffer.from(png).fill(2, 19, 20);

const line = (body) =>
  `$${body}*${Buffer.from([Buffer.from(body).reduce((a, b) => a ^ b)])
    .toString("hex")
    .toUpperCase()}\r\n`;
const log = line("GPTXT,01,01,02,ready") + line("PABCD,1,,2");
const fix = line("GPGGA,081530,5130.500,N,00007.250,W,1,07,1.2,35.0,M,47.0,M,,");
const badLog = `${fix}${fix.replace("5130", "5131")}noise\r\n${log}`;

describe("the demo", () => {
  it("builds, parses and explains a text frame and a binary file", () => {
    const { status, stdout } = demo();
    expect(status).toBe(0);
    expect(stdout).toContain('">0A,3.307D\\r"');
    expect(stdout).toMatch(/ 4 {2}33 2e 33 30 +3\.30 +volts +3\.3\n/);
    expect(stdout).toMatch(/16 {2}00 00 00 02 +\.{4} +chunks\[0\]\.data\.width +2\n/);
    expect(stdout).toContain("ChecksumError: chunks[0].crc at byte 29");
  });

  it.each([
    ["PNG", png],
    ["NMEA log", log],
    ["NIB", concat("NIBArchive", hex(`01000000 09000000 ${"00000000 32000000 ".repeat(4)}`))],
    ["WAV", concat("RIFF", hex("0e000000"), "WAVEdata", hex("02000000 0102"))],
    ["BMP", concat("BM", hex("1e000000 00000000 1a000000 0c000000 0100 0100 0100 1800 01020300"))],
    ["CAF", concat("caff", hex("0001 0000"), "free", hex("0000000000000001 00"))],
    ["FLAC", concat("fLaC", hex(`80 000022 1000 1000 000000 000000 0ac442f000000000 ${"00".repeat(16)}`))],
    ["MIDI", concat("MThd", hex("00000006 0000 0001 0060"), "MTrk", hex("00000004 00 ff 2f 00"))],
    ["pcap", hex("d4c3b2a1 0200 0400 00000000 00000000 ffff0000 01000000")],
  ])("recognises %s by its content, and rebuilds it", (format, data) => {
    const { status, stdout } = demo(save("file", data));
    expect(stdout).toContain(`file: ${format}, ${data.length} bytes`);
    expect(stdout).toContain(`Rebuilt ${data.length} bytes: the same as the file.`);
    expect(status).toBe(0);
  });

  it.each([
    ["a mark and LF", `\ufeff${log.replaceAll("\r", "")}`],
    ["a comment, CR and no last line end", `# Köln\r\r${log.replaceAll("\n", "").trim()}`],
    ["UTF-16LE", Buffer.from(`\ufeff${log}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff# trip\n${log}`, "utf16le").swap16()],
  ])("reads a log saved with %s, and says that it rebuilds to other bytes", (_, data) => {
    const { status, stdout } = demo(save("log.txt", data));
    expect(stdout).toContain("2 sound sentences");
    expect(stdout).toContain(`Rebuilt ${log.length} bytes: they differ from the file, first at byte 0.`);
    expect(status).toBe(0);
  });

  it("tells of bytes after the end", () => {
    expect(demo(save("more.png", concat(png, "xy"))).stdout).toMatch(/2 bytes left over\.\n.*they differ/);
  });

  it.each([
    ["bad.png", badPng, /^bad.png is not a sound PNG file: chunks\[0\].crc at byte 29: expected 0x/],
    ["cut.png", png.subarray(0, 20), /^cut.png is not a sound PNG file: chunks\[0\].data at byte 16/],
    ["photo.png", hex("ffd8ffe0"), /^photo.png is not a sound PNG file: _signature at byte 0/],
    ["bad.log", badLog, /^bad.log has 2 bad lines:\nChecksumError: .*\(line 2, .*\(line 3, /s],
    ["bare.log", Buffer.from(log, "utf16le"), /UTF-16 without a byte-order mark/],
    ["empty.png", "", /^empty.png is empty.\n$/],
    [
      "cars.txt",
      "BMW and other makes",
      /^cars.txt is in no format .* starts with 42 4d 57 20 61 6e 64 20.\n$/,
    ],
    ["missing\x1b[2J", undefined, /^Cannot read missing\\u\{1b\}\[2J: no such file or directory.\n$/],
    [".", undefined, /^Cannot read \.: it is a folder.\n$/],
  ])("says what is wrong with %j", (name, data, message) => {
    const { status, stderr } = demo(data === undefined ? name : save(name, data));
    expect(stderr).toMatch(message);
    expect(status).toBe(1);
  });

  it.each([[["a", "b"]], [["a", "--html"]], [["--html", "out.html"]], [["--what"]]])("refuses %j", (args) => {
    expect(demo(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining("Usage:") });
  });

  it.each([
    ["sound", png, 0],
    ["bad", badPng, 1],
  ])("writes the page of a %s file", (name, data, status) => {
    expect(demo(save(`${name}.png`, data), "--html", `${name}.html`).status).toBe(status);
    const page = readFileSync(join(folder, `${name}.html`), "utf8");
    expect(page).toContain(`<title>${name}.png</title>`);
    expect(page).toContain(data.toString("base64"));
  });

  it("never writes the page over the file", () => {
    const path = join(folder, save("keep.png", png));
    symlinkSync(path, join(folder, "soft.html"));
    linkSync(path, join(folder, "hard.html"));
    for (const out of [path, "soft.html", "hard.html"]) {
      expect(demo("keep.png", "--html", out)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining("overwrite"),
      });
    }
    expect(readFileSync(path)).toEqual(png);
    expect(demo("keep.png", "--html", "no/such.html").stderr).toBe(
      "Cannot write no/such.html: no such file or directory.\n",
    );
  });
});

/** The results of the files where `eval` is forbidden, which must be those of compiled code. */
function withoutEval(files) {
  const compiled = JSON.parse(node("report.mjs", "always", ...files).stdout);
  const plain = JSON.parse(
    node("--disallow-code-generation-from-strings", "report.mjs", "auto", ...files).stdout,
  );
  expect([compiled.compiled, plain.compiled].flat()).toEqual([true, true, false, false]);
  expect(plain.results).toEqual(compiled.results);
  return plain.results;
}

it("PNG and NMEA give the same under --disallow-code-generation-from-strings as compiled", () => {
  const files = [save("a.png", png), save("b.png", badPng), save("a.log", log), save("b.log", badLog)];
  // Often enough for "auto" to try to compile.
  const [sound, bad, soundLog, damagedLog] = withoutEval(Array(40).fill(files).flat()).slice(-4);
  expect([sound.bytes, soundLog.bytes]).toEqual([png.toString("hex"), Buffer.from(log).toString("hex")]);
  expect([bad.errors.length, damagedLog.errors.length]).toEqual([1, 2]);
});

describeCorpus("real files where eval is forbidden", ".", (corpus) => {
  it("give the same values and bytes as compiled", () => {
    const list = (kind, extension) =>
      readdirSync(corpus.path(kind))
        .filter((name) => name.endsWith(extension))
        .map((name) => corpus.path(join(kind, name)));
    const results = withoutEval([...list("png", ".png"), ...list("nmea", ".log")]);
    expect([results.length, results.filter(({ bytes }) => bytes).length]).toEqual([175 + 24, 167 + 24]);
  });
});
