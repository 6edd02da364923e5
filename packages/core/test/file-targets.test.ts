import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as b from "@cp/binary";
import { buildFile, parseFile } from "@cp/binary/node";
import { create, field, struct } from "@cp/struct";
import { packFile, unpackFile } from "@cp/struct/node";
import { afterEach, beforeEach, describe, expect, it } from "vitest";

class Note {}
field(b.string())(Note.prototype, "text");
struct(Note);

const isRoot = process.getuid?.() === 0;
const NOBODY = 65534;
let folder = "";
const at = (name) => `${folder}/${name}`;
const contentOf = (name) => fs.readFileSync(at(name), "utf8");

beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "cp-"));
  fs.writeFileSync(at("t"), "old");
});
afterEach(() => {
  fs.chmodSync(folder, 0o700);
  fs.rmSync(folder, { recursive: true });
});

/** Runs a script in which `put(path)` builds "new", and `asUser()` gives up the rights of root. */
function run(body, stdio = ["ignore", "pipe", "pipe"]) {
  const script = `
    import { string } from "@cp/binary";
    import { buildFile } from "@cp/binary/node";
    const put = (path) => buildFile(string(), "new", path).catch((error) => console.log(error.code));
    const asUser = () => {
      if (process.getuid()) return;
      process.setgroups([4321]); process.setegid(${NOBODY}); process.seteuid(${NOBODY});
    };
    ${body}`;
  const cwd = fileURLToPath(new URL("../../..", import.meta.url));
  const options = { cwd, stdio, encoding: "utf8" };
  return spawnSync(process.execPath, ["--import", "tsx", "--input-type=module", "--eval", script], options);
}

describe.runIf(process.platform !== "win32")("where a file is written", () => {
  describe.each([
    ["buildFile", (path) => buildFile(b.string(), "new", path)],
    ["packFile", (path) => packFile(create(Note, { text: "new" }), path)],
  ])("%s", (_, write) => {
    it.each(["relative", "absolute", "chained", "dir/../t"])(
      "goes up from a linked folder: %s",
      async (name) => {
        fs.mkdirSync(at("far/deep"), { recursive: true });
        fs.symlinkSync("far/deep", at("dir"));
        fs.symlinkSync("dir/../t", at("relative"));
        fs.symlinkSync(at("dir/../t"), at("absolute"));
        fs.symlinkSync("dir/../../relative", at("chained"));
        for (const before of [undefined, "far"]) {
          if (before) fs.writeFileSync(at("far/t"), before);
          await write(at(name));
          expect([contentOf(name), contentOf("far/t"), contentOf("t")]).toEqual(["new", "new", "old"]);
        }
      },
    );

    it.each(["none/", "t/", "none/../t", "loop"])("fails as writeFile does on %s", async (name) => {
      fs.symlinkSync("loop", at("loop"));
      await expect(fs.promises.writeFile(at(name), "")).rejects.toThrow();
      await expect(write(at(name))).rejects.toHaveProperty("syscall");
      expect([fs.readdirSync(folder), contentOf("t")]).toEqual([["loop", "t"], "old"]);
    });

    it.runIf(isRoot)("keeps the owner and the group", async () => {
      fs.chownSync(at("t"), 1234, 4321);
      await write(at("t"));
      expect(fs.statSync(at("t"))).toMatchObject({ uid: 1234, gid: 4321 });
      expect(contentOf("t")).toBe("new");
    });
  });

  it.each([
    ["a", "old<newnewnew>"],
    ["w", "<newnewnew>"],
  ])("writes to a standard output that is a file opened with %s", (flag, content) => {
    const file = fs.openSync(at("t"), flag);
    fs.symlinkSync("/dev/stdout", at("link"));
    const puts = ["/dev/stdout", "/dev/fd/3", at("link")].map(
      (path) => `await put(${JSON.stringify(path)});`,
    );
    run(`process.stdout.write("<"); ${puts.join("")} process.stdout.write(">");`, [
      "ignore",
      file,
      "pipe",
      file,
    ]);
    fs.closeSync(file);
    expect(contentOf("t")).toBe(content);
  });

  it("writes to standard streams that are sockets, after what is queued", () => {
    const { stdout, stderr } = run(
      'process.stdout.write("x".repeat(5e5)); await put("/dev/stdout"); await put("/dev/stderr");',
    );
    expect([stdout.length, stdout.slice(-4), stderr]).toEqual([5e5 + 3, "xnew", "new"]);
  });

  it.each([
    ["a read-only file", 0o444, 0o777],
    ["a file in a read-only folder", 0o666, 0o555],
  ])("refuses %s", (_, fileMode, folderMode) => {
    fs.chmodSync(at("t"), fileMode);
    fs.chmodSync(folder, folderMode);
    expect(run(`asUser(); await put(${JSON.stringify(at("t"))});`).stdout).toBe("EACCES\n");
    expect([fs.readdirSync(folder), contentOf("t")]).toEqual([["t"], "old"]);
  });

  it.runIf(isRoot)("keeps the group where it cannot keep the owner", () => {
    fs.chmodSync(folder, 0o777);
    fs.chownSync(at("t"), 1234, 4321);
    fs.chmodSync(at("t"), 0o664);
    run(`asUser(); await put(${JSON.stringify(at("t"))});`);
    expect(fs.statSync(at("t"))).toMatchObject({ uid: NOBODY, gid: 4321, mode: 0o100664 });
    expect(contentOf("t")).toBe("new");
  });

  it("leaves the old content to other hard links", async () => {
    fs.linkSync(at("t"), at("other"));
    await buildFile(b.string(), "new", at("t"));
    expect([contentOf("t"), contentOf("other")]).toEqual(["new", "old"]);
  });

  it("gives a LimitError for a file of 3 GiB", async () => {
    fs.truncateSync(at("t"), 3 * 2 ** 30);
    for (const read of [() => parseFile(b.uint8, at("t")), () => unpackFile(Note, at("t"))])
      await expect(read()).rejects.toMatchObject({ name: "LimitError", code: "limit" });
  });
});
