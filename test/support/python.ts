import { execFileSync, spawnSync } from "node:child_process";

/** Whether to skip the tests that ask Python. In CI they run, and so fail, without it. */
export const lacksPython = !process.env.CI && !!spawnSync("python3", ["--version"]).error;
if (lacksPython) process.stderr.write("Skipping the comparisons with Python: install python3.\n");

/** What Python prints, as one JSON value a line. */
export function python(...args) {
  const output = execFileSync("python3", args, { encoding: "utf8", maxBuffer: 2 ** 28 });
  return output
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
