// Outside programs that tests talk to.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";

/** Whether to run the tests that need a program. Without it they are skipped aloud, but in CI they run, and fail. */
export function canUse(program) {
  const installed = !spawnSync(program, ["-h"]).error;
  if (!installed) process.stderr.write(`Skipping the tests that need ${program}: install it.\n`);
  return installed || !!process.env.CI;
}

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** Starts a program and gives the function that stops it. Waiting until it says `ready` keeps a test away from any other. */
export async function startProgram(program, args, ready) {
  const child = spawn(program, args, { cwd: tmpdir() });
  const exited = once(child, "exit");
  await new Promise((resolve, reject) => {
    let log = "";
    for (const output of [child.stdout, child.stderr]) {
      output.on("data", (chunk) => {
        log += chunk;
        if (ready.test(log)) resolve();
      });
    }
    exited.then(() => reject(new Error(`${program} did not start:\n${log}`)), reject);
  });
  return async (signal?) => {
    child.kill(signal);
    await exited;
  };
}

/** A Redis of the test's own, on the loopback address. */
export async function startRedis() {
  const port = await freePort();
  const args = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", ""];
  return { port, stop: await startProgram("redis-server", args, /ready to accept connections/i) };
}
