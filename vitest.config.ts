import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

/** With `--mode no-codegen`, the tests of behaviour run on that build instead of on the sources. */
export default defineConfig(({ mode }) => {
  const [folder, extension] = mode === "no-codegen" ? ["dist/no-codegen", "js"] : ["src", "ts"];
  return {
    resolve: {
      alias: [
        { find: /^@cp\/(\w+)$/, replacement: `${packages}/$1/${folder}/index.${extension}` },
        { find: /^@cp\/(\w+)\/(\w+)$/, replacement: `${packages}/$1/${folder}/$2.${extension}` },
      ],
    },
    esbuild: { target: "es2022" },
    test: {
      include: ["test/*.test.ts", "{packages/*,examples,bench}/test/*.test.ts"],
      testTimeout: 60_000,
      // The default leaves a core idle, which on two cores is half of them.
      maxWorkers: "100%",
      typecheck: {
        include: ["test/*.test-d.ts", "{packages/*,examples}/test/*.test-d.ts"],
        tsconfig: "tsconfig.types.json",
      },
    },
  };
});
