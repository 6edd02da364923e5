import { truncateSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { zipFile } from "../bench/src/formats/archives/files.ts";
import { writeSparse } from "../bench/src/formats/archives/sparse-file.ts";
import { hasChromium, useChromium } from "./support/chromium.ts";
import { canUse } from "./support/programs.ts";
import { scratchFolder } from "./support/scratch-folder.ts";

const { path, run, save } = scratchFolder();

const SCRIPT = `
  import { parseFrom } from "@cp/binary";
  import { Zip } from "./examples/src/zip.ts";

  export async function list(file) {
    const { entries } = (await parseFrom(Zip, file)).end;
    const { method, data } = await entries.at(-1).file.load();
    const stream = method ? data.stream().pipeThrough(new DecompressionStream("deflate-raw")) : data.stream();
    return { names: entries.map(({ name }) => name), last: await new Response(stream).text() };
  }
`;

describe.skipIf(!hasChromium)("in Chromium, from the File of an input", () => {
  const { open, serveScript } = useChromium();
  beforeAll(() => serveScript("/zip.js", SCRIPT, { globalName: "zip" }));

  async function list(name) {
    const page = await open(
      '<link rel="icon" href="data:,"><input type="file"><script src="/zip.js"></script>',
    );
    await page.setInputFiles("input", path(name));
    return page.$eval("input", ({ files }) => zip.list(files[0]).catch(({ name, path }) => ({ name, path })));
  }

  it.skipIf(!canUse("zip"))("a ZIP is listed, and a file of it inflated", async () => {
    save("a.txt", "first");
    save("b.txt", "second ".repeat(50));
    run("zip", ["small.zip", "a.txt", "b.txt"]);
    expect(await list("small.zip")).toEqual({ names: ["a.txt", "b.txt"], last: "second ".repeat(50) });
  });

  it("a ZIP of 5 GiB is listed, and its last file read", async () => {
    writeSparse(path("large.zip"), zipFile(1280, 2 ** 22));
    const { names, last } = await list("large.zip");
    expect([names.length, names.at(-1), last === "\0".repeat(2 ** 22)]).toEqual([
      1280,
      "data/79/file-1279.bin",
      true,
    ]);
  });

  it("a cut ZIP is an error", async () => {
    writeSparse(path("cut.zip"), zipFile(3, 2 ** 20));
    truncateSync(path("cut.zip"), 2 ** 21);
    expect(await list("cut.zip")).toMatchObject({ name: "ParseError", path: ["end"] });
  });
});
