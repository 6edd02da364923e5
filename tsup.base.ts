import { readFile } from "node:fs/promises";
import type { Options } from "tsup";

/** ESM only: a dual build would load two copies of each error class. */
export const common: Options = {
  format: "esm",
  target: "es2022",
  splitting: true,
  removeNodeProtocol: false,
  dts: true,
  clean: true,
  plugins: [
    {
      // esbuild imports some chunks only to order their side effects. There are none, and bundlers warn of it.
      name: "drop-bare-chunk-imports",
      renderChunk: (code) => ({ code: code.replace(/^import "[./]+chunk-\w+\.js";\n/gm, "") }),
    },
  ],
};

/** Puts `false` for `CODEGEN` wherever it guards something, so that bundlers find the generator unreachable. */
const withoutCodegen: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "without-codegen",
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
      loader: "ts",
      contents: (await readFile(path, "utf8"))
        .replace(/\bCODEGEN(?=\s*(&&|\|\||\?))/g, "false")
        .replace("const CODEGEN: boolean = true", "const CODEGEN = false"),
    }));
  },
};

/** The usual build, and that of the export condition `no-codegen`. */
export function bothBuilds(entry: Options["entry"]): Options[] {
  return [
    { ...common, entry, clean: ["!no-codegen/**"] },
    { ...common, entry, dts: false, outDir: "dist/no-codegen", esbuildPlugins: [withoutCodegen] },
  ];
}

export function library(...entries: string[]): Options[] {
  return bothBuilds(entries.map((name) => `src/${name}.ts`));
}
