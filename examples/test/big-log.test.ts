import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";
import { Redis } from "ioredis";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { canUse, freePort, startProgram, startRedis } from "../../test/support/programs.ts";
import { totalsOf } from "../src/big-log/totals.ts";

const examples = fileURLToPath(new URL("..", import.meta.url));
// From here the bundle finds BullMQ.
const cache = join(examples, "node_modules/.cache");
mkdirSync(cache, { recursive: true });
const folder = mkdtempSync(join(cache, "big-log-"));
const [program, log] = [join(folder, "big-log.mjs"), join(folder, "access.log")];
const expected = { requests: 0, bytesServed: 0, byStatus: { 200: 0, 404: 0, 500: 0 }, bytesSkipped: 0 };

beforeAll(async () => {
  const lines = Array.from({ length: 200_000 }, (_, i) => {
    const [status, size] = [[200, 404, 200, 500, 200][i % 5], (i * 7919) % 100_000];
    const line = `2024-05-01T12:00:00Z GET /page/${i} ${status} ${size}\n`;
    // The tail of this one would pass for an entry.
    const broken = `2024-05-01T12:00:00Z GET ${line}`;
    if (i % 997 === 0) {
      expected.bytesSkipped += broken.length;
      return broken;
    }
    expected.requests++;
    expected.bytesServed += size;
    expected.byStatus[status]++;
    return line;
  });
  writeFileSync(log, lines.join(""));
  await build({
    entryPoints: [join(examples, "src/big-log.ts")],
    outfile: program,
    bundle: true,
    format: "esm",
    platform: "node",
    external: ["bullmq", "ioredis"],
    tsconfig: join(examples, "../tsconfig.json"),
  });
}, 60_000);
afterAll(() => rmSync(folder, { recursive: true }));

const run = (...args) => promisify(execFile)(process.execPath, [program, ...args], { timeout: 55_000 });
const count = async (...args) => JSON.parse((await run(log, ...args)).stdout);

it("gives the totals in a single pass, and on threads", async () => {
  expect(await totalsOf({ path: log, start: 0, end: Number.POSITIVE_INFINITY })).toEqual(expected);
  expect(await count("--range-size", "100003")).toEqual(expected);
});

it.runIf(canUse("redis-server"))(
  "gives the same on a queue, though a worker is killed part-way",
  async () => {
    const { port, stop } = await startRedis();
    const url = `redis://127.0.0.1:${port}`;
    const redis = new Redis(url);
    onTestFinished(() => {
      redis.disconnect();
      return stop();
    });
    const startWorker = async () => {
      const args = [program, "--work", "--redis", url, "--patience", "1500"];
      const kill = await startProgram(process.execPath, args, /counting bytes [1-9]/);
      onTestFinished(() => kill());
      return kill;
    };
    const totals = count("--redis", url, "--range-size", "1500007");
    await vi.waitFor(async () => expect(await redis.llen("bull:log-ranges:wait")).toBeGreaterThan(0), 30_000);
    // It has counted one range, and begun another.
    await (await startWorker())("SIGKILL");
    expect(await redis.llen("bull:log-ranges:active")).toBe(1);
    await startWorker();
    expect(await totals).toEqual(expected);
  },
);

it("says what is wrong, and ends", async () => {
  for (const [args, message] of [
    [[], "Usage"],
    [[join(folder, "none")], "ENOENT"],
    [[folder], "EISDIR"],
    [[log, "--range-size", "0"], "above 0"],
    [[log, "--redis", `redis://127.0.0.1:${await freePort()}`], "ECONNREFUSED"],
  ])
    await expect(run(...args)).rejects.toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});
