import { readFileSync } from "node:fs";
import { join } from "node:path";
import { bytes, configure, string, struct, uint32 } from "@cp/binary";
import { checksum, crc32 } from "@cp/checksum";
import { writerOf } from "@cp/core/kit";
import { expect, test } from "vitest";
import { root } from "./support/workspace.ts";

test("the generated code that the architecture page shows is what is generated", () => {
  const Chunk = struct({
    length: uint32,
    type: string(4),
    data: bytes("length"),
    crc: checksum(uint32, crc32, { over: ["type", "data"] }),
  });
  configure({ compile: "always" });
  Chunk.build({ type: "IEND", data: new Uint8Array() });
  const source = `return ${writerOf(Chunk.node, Chunk.warm(0))}`;
  configure({ compile: "auto" });
  const [, shown] = /```js\n(.*?)```/s.exec(readFileSync(join(root, "docs/architecture.md"), "utf8"));
  let from = 0;
  for (const piece of shown.split(/ *…\n/)) {
    expect(source.slice(from)).toContain(piece);
    from = source.indexOf(piece, from) + piece.length;
  }
});
