import { fork } from "node:child_process";

/** The first argument of a process that reports to its parent. */
export const CHILD = "--child";

/** Runs a race, or one of its probes, in a new process with extra Node flags, and gives its result. */
export function inChild(
  job: [race: string, probe?: string],
  flags: readonly string[],
  { timeout = 300_000 }: { timeout?: number } = {},
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const child = fork(process.argv[1], [CHILD, ...job.filter((part) => part !== undefined)], {
      execArgv: [...process.execArgv, ...flags],
      timeout,
    });
    let result: unknown;
    child.on("message", (message) => {
      result = message;
    });
    child.on("error", reject);
    child.on("close", (code, signal) => {
      if (code === 0 && result !== undefined) resolve(result);
      else if (child.killed) reject(new Error(`still running after ${timeout / 1000} s`));
      else reject(new Error(`the process ended with ${signal ?? `code ${code}`}`));
    });
  });
}
