import { createHash } from "node:crypto";
import { crc32 as zlibCrc32 } from "node:zlib";
import * as b from "@cp/binary";
import { checksum, crc32, sum8 } from "@cp/checksum";
import { hash } from "@cp/checksum/node";
import { expect, it } from "vitest";
import { build, buildError, hex, parse, parseError, roundTrip, utf8 } from "../../../test/support/codec.ts";

// The catalogue's check value: the CRC-32 of "123456789".
const CHECK = 0xcbf43926;

it.each([
  ["bytes", { prefix: utf8("123"), suffix: utf8("789") }, "456"],
  ["callbacks", { prefix: () => utf8("1"), suffix: (_, state) => utf8(state.globals.tail) }, "234567"],
  ["a prefix alone", { prefix: utf8("12345678") }, "9"],
  ["a suffix alone", { suffix: utf8("9") }, "12345678"],
])("sums %s around every kind of span", (_, affixes, text) => {
  const [data, options] = [utf8(text), { context: { tail: "89" } }];
  const [field, sum] = [b.bytes(data.length), (over?) => checksum(b.uint32, crc32, { over, ...affixes })];
  const after = Uint8Array.of(...data, ...hex("cbf43926"));
  for (const over of [undefined, "data", (ctx) => ctx.data]) {
    const Frame = b.struct({ data: field, sum: sum(over) });
    roundTrip(Frame, { data, sum: CHECK }, after, { from: { data }, ...options });
    expect(parseError(Frame, after.with(0, 0), options)).toMatchObject({ code: "checksum", path: ["sum"] });
  }
  const before = Uint8Array.of(...hex("cbf43926"), ...data);
  roundTrip(b.struct({ sum: sum("data"), data: field }), { sum: CHECK, data }, before, {
    from: { data },
    ...options,
  });
  const Nested = b.struct({ head: b.struct({ sum: b.oneOf([sum("data")]) }), data: field });
  roundTrip(Nested, { head: { sum: CHECK }, data }, before, { from: { head: {}, data }, ...options });
});

it.each([3, 5000])("fills its own place, and sees a later derived length of %i", (size) => {
  const Frame = b.struct({
    sum: checksum(b.uint32, crc32, {
      over: ["sum", "data"],
      fill: 0x20,
      prefix: (ctx) => utf8(`${ctx.size}`),
    }),
    size: b.uint16,
    data: b.bytes("size"),
  });
  const data = new Uint8Array(size).fill(7);
  const sum = zlibCrc32(Uint8Array.of(...utf8(`${size}    `), size >> 8, size & 255, ...data));
  expect(parse(Frame, build(Frame, { data }))).toEqual({ sum, size, data });
});

it("serves a digest, and keeps its own copy of the bytes", () => {
  const prefix = utf8("a");
  const Frame = b.struct({ data: b.bytes(2), sum: checksum(b.bytes(32), hash("sha256"), { prefix }) });
  prefix.fill(0);
  expect([...build(Frame, { data: utf8("bc") }).slice(2)]).toEqual([
    ...createHash("sha256").update("abc").digest(),
  ]);
});

it("refuses what is not bytes", () => {
  expect(() => checksum(b.uint8, sum8, { prefix: "a" })).toThrow(b.SchemaError);
  for (const over of ["a", () => hex("01")]) {
    const frame = (suffix) => b.struct({ a: b.uint8, sum: checksum(b.uint8, sum8, { over, suffix }) });
    const place = { code: "type", path: ["sum"], offset: 1 };
    expect(
      parseError(
        frame(() => undefined),
        hex("01 01"),
      ),
    ).toMatchObject(place);
    expect(
      buildError(
        frame(() => 7),
        { a: 1 },
      ).message,
    ).toContain("expected suffix to give a Uint8Array, found 7");
    expect(
      buildError(
        frame((ctx) => ctx.none.bytes),
        { a: 1 },
      ),
    ).toMatchObject({ code: "callback", path: ["sum"] });
  }
});
