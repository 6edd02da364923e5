import { defineConfig } from "tsup";

export default defineConfig({
  entry: ["src/demo.ts", "src/big-log.ts"],
  format: "esm",
  target: "es2022",
  removeNodeProtocol: false,
  clean: true,
});
