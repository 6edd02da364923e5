import * as b from "@cp/binary";
import { describe, expect, test } from "vitest";
import { build, buildError, hex, parse } from "../../../test/support/codec.ts";

describe("deferred content that needs a context", () => {
  const Table = b.deferred(b.uint8, b.switchOn("width", { 1: b.array(b.uint8), 2: b.array(b.uint16) }));
  const file = hex("02 0102");

  test("is written as supplied where no call has that context", () => {
    const table = parse(Table, file);
    expect(table.get({ context: { width: 2 } })).toEqual([0x102]);
    expect(build(Table, table)).toEqual(file);
  });

  test("is read with the context of the build, unless the parse had its own", () => {
    const wide = { context: { width: 2 } };
    expect(build(Table, parse(Table, file), { ...wide, order: "little", readBack: true })).toEqual(
      hex("02 0201"),
    );
    expect(build(Table, parse(Table, file, { context: { width: 1 } }), wide)).toEqual(hex("04 0001 0002"));
  });

  test("is refused without it if its bytes might no longer be right", () => {
    expect(buildError(Table, parse(Table, file), { order: "little" }).message).toContain('"width"');
    const item = b.bytes("width");
    for (const content of [b.array(item, "count"), b.at(b.uint8, item)]) {
      const File = b.struct({ count: b.uint8, table: b.deferred(1, content) });
      expect(buildError(File, parse(File, hex("01 00")))).toMatchObject({
        code: "argument",
        path: ["table"],
      });
    }
  });
});
