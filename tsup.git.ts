// npm cannot install one package of a workspace from a git URL, so the root offers all five as `cp-codecs/…`.
import { readFileSync } from "node:fs";
import { bothBuilds } from "./tsup.base.ts";

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));

const entry = Object.fromEntries(
  Object.keys(exports).map((key) => {
    const [, name, file = "index"] = key.split("/");
    return [key.slice(2), `packages/${name}/src/${file}.ts`];
  }),
);

export default bothBuilds(entry);
