import { spawnSync } from "node:child_process";
import { beforeAll, expect, it } from "vitest";
import { hex } from "../../test/support/codec.ts";
import { scratchFolder } from "../../test/support/scratch-folder.ts";

const { bundle, path, save } = scratchFolder();
beforeAll(() => bundle("examples/src/demo.ts", "demo.mjs"), 60_000);

const uint32 = (value) => value.toString(16).padStart(8, "0");

/** What comes before a content of this size. */
const HEADS = {
  MP4: (size) => `00000010 66747970 69736f6d 00000000 ${uint32(size + 8)} 6d646174`,
  TIFF: (size) =>
    `4d4d002a 00000008 0002 0111 0004 00000001 00000026 0117 0004 00000001 ${uint32(size)} 00000000`,
  JPEG: () => "ffd8 ffda 0002",
  TrueType: (size) => `00010000 0001 0010 0000 0000 676c7966 00000000 0000001c ${uint32(size)}`,
};

it.each(Object.keys(HEADS))(
  "the demo rebuilds a small %s file, and opens one of 3 GiB without loading it",
  (format) => {
    const [small, large] = [4, 3 * 2 ** 30].map((size) => {
      const file = save("file", hex(HEADS[format](size)), size - 1, hex("00"));
      const { status, stdout, stderr } = spawnSync(process.execPath, [path("demo.mjs"), file], {
        encoding: "utf8",
      });
      expect([status, stderr]).toEqual([0, ""]);
      expect(stdout).toContain(`file: ${format}, `);
      return stdout;
    });
    expect(small).toContain("the same as the file");
    expect(large).toMatch(/Parsing read (\d,)?\d+ bytes of it/);
  },
  30_000,
);
