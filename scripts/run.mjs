// Runs a project task on a machine that has only Node and npm: installs, builds, then runs it.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const { packageManager } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const [task, ...args] = process.argv.slice(2);

function run(command, commandArgs, options) {
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: "1" };
  const { status, error, stdout } = spawnSync(command, commandArgs, {
    cwd: root,
    env,
    stdio: "inherit",
    ...options,
  });
  if (status === 0) return;
  if (error || stdout) console.error(error?.message ?? String(stdout));
  process.exit(status ?? 1);
}

// On Windows npx is a batch file, which only a shell can start. No argument of the user's goes this way.
const pnpm = (pnpmArgs, options) =>
  run("npx", ["--yes", packageManager, ...pnpmArgs], { shell: process.platform === "win32", ...options });
const node = (nodeArgs, options) => run(process.execPath, nodeArgs, options);
const quietly = { stdio: ["ignore", "pipe", "inherit"] };
const vitest = "node_modules/vitest/vitest.mjs";
const libraries = "./packages/*";

const tasks = {
  build() {},
  lint() {
    pnpm(["exec", "biome", "ci", "--error-on-warnings"]);
    pnpm(["exec", "tsc", "-p", "tsconfig.json"]);
  },
  test: () => node([vitest, "run", "--typecheck", ...args]),
  "test:no-codegen": () =>
    node([
      vitest,
      "run",
      "--mode",
      "no-codegen",
      "packages/",
      "examples/",
      "test/cases",
      "test/fuzz",
      ...args,
    ]),
  "test:install"() {
    process.env.CP_ALL_INSTALLS = "1";
    node([vitest, "run", "test/packaging.test.ts", "--reporter=verbose", ...args]);
  },
  pack() {
    rmSync(join(root, "release"), { recursive: true, force: true });
    pnpm(["--filter", libraries, "pack", "--pack-destination", "release"], quietly);
    for (const name of readdirSync(join(root, "release"))) console.log(join(root, "release", name));
  },
  changeset: () => node(["node_modules/@changesets/cli/bin.js", ...args]),
  // Changesets calls pnpm to publish, which is on the path only inside pnpm.
  release: () => pnpm(["exec", "changeset", "publish"]),
  fuzz() {
    process.env.CP_FUZZ_RUNS = args[0] ?? "50000";
    process.env.CP_FUZZ_SEED = args[1] ?? String(Date.now() % 1e9);
    node([vitest, "run", "test/fuzz"]);
  },
  // npm moves to the project root; a file name is meant from where the user stood.
  demo: () => node([join(root, "examples/dist/demo.js"), ...args], { cwd: process.env.INIT_CWD }),
  bench: () => node(["bench/dist/main.js", ...args]),
};

if (!Object.hasOwn(tasks, task)) {
  console.error(`Usage: node scripts/run.mjs ${Object.keys(tasks).join("|")}`);
  process.exit(2);
}
console.error("Installing and building…");
pnpm(["install", "--frozen-lockfile", "--ignore-scripts", "--config.confirmModulesPurge=false"], quietly);
if (task !== "lint" && task !== "changeset") {
  const only = ["pack", "release", "test:install"].includes(task) ? [`--filter=${libraries}`] : [];
  pnpm(["exec", "turbo", "run", "build", "--output-logs=errors-only", ...only], quietly);
}
tasks[task]();
