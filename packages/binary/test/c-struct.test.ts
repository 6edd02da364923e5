import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import { codecOf, field, struct } from "@cp/struct";
import { describe, expect, it } from "vitest";
import { build, hex, parse, parseError, roundTrip } from "../../../test/support/codec.ts";

const fields = { a: b.uint8, b: b.float64, c: b.uint16 };
const value = { a: 1, b: 2, c: 3 };
const two = "4000000000000000";
const wide = hex(`01 00000000000000 ${two} 0003 000000000000`);
const x86 = hex(`01 000000 ${two} 0003 0000`);

it.each([
  [{}, wide],
  [{ arch: 32 }, wide],
  [{ arch: "x86" }, x86],
  [{ arch: "ia32" }, x86],
  [{ pack: 2 }, hex(`01 00 ${two} 0003`)],
  [{ pack: 1, order: "little" }, hex("01 0000000000000040 0300")],
])("pads a byte, a double and a short with %j", (options, data) => {
  roundTrip(b.cStruct(fields, options), value, data, { sized: true });
});

it("takes its arch from around it", () => {
  const Sample = b.cStruct(fields);
  roundTrip(Sample, value, x86, { arch: "x86" });
  roundTrip(b.struct([Sample], { arch: "x86" }), value, x86);
  for (const [arch, data] of [
    ["ia32", x86],
    ["arm", wide],
    [64, wide],
  ])
    roundTrip(
      b.withArch((ctx) => ctx.arch, Sample),
      value,
      data,
      { context: { arch } },
    );
});

it("ignores what padding holds, but needs it to be there", () => {
  expect(parse(b.cStruct(fields), wide.with(1, 9).with(23, 9))).toEqual(value);
  expect(parseError(b.cStruct(fields), wide.subarray(0, 20))).toMatchObject({
    code: "end-of-input",
    offset: 18,
    needed: 4,
  });
  expect(parseError(b.cStruct(fields), wide.subarray(0, 9))).toMatchObject({ path: ["b"], offset: 8 });
});

it.each([
  ["an enum", b.enumOf(b.le(b.uint32), { a: 1 }), 8],
  ["a constant", b.constant(b.uint16, 1), 4],
  ["flags", b.flags(b.uint32, { a: 1 }), 8],
  ["a typed array", b.typedArray(b.uint32, 2), 12],
  ["a tuple", b.tuple([b.uint16, b.uint16]), 6],
  ["bits", b.bits({ a: 3, b: 20, c: 9 }), 8],
  ["a lazy codec", b.lazy(() => b.uint32), 8],
  ["a narrow pointer", b.withArch(32, b.voidPtr), 8],
  ["a checksum", checksum(b.uint32, sum8), 8],
  ["bytes", b.bytes(4), 5],
  ["a string", b.paddedString(4), 5],
  ["a plain struct", b.struct({ x: b.uint32 }), 5],
  ["three bytes", b.uint24, 4],
])("aligns %s", (_, member, size) => expect(b.cStruct({ a: b.uint8, member }).sizeOf()).toBe(size));

it("gives a last field of variable size no tail", () => {
  const Message = b.cStruct({ id: b.uint32, count: b.uint8, items: b.array(b.uint16, "count") });
  const data = hex("00000001 02 00 0007 0008");
  roundTrip(Message, { id: 1, count: 2, items: [7, 8] }, data, { from: { id: 1, items: [7, 8] } });
  expect(Message.sizeOf({ context: { count: 2 } })).toBe(10);
});

it("counts from its own start after a field of variable size", () => {
  const Entry = b.cStruct({
    size: b.varint(),
    name: b.sized("size", b.string()),
    id: b.uint16,
    n: b.uint32,
    z: b.uint8,
  });
  const entry = { name: "abcd", id: 1, n: 2, z: 3 };
  const data = hex("ff 04 61626364 00 0001 00000002 03 000000");
  roundTrip(
    b.struct([hex("ff")].map((mark) => b.constant(mark)).concat({ entry: Entry })),
    { entry: { size: 4, ...entry } },
    data,
    { from: { entry } },
  );
  expect(parseError(Entry, data.subarray(1, 11)).path).toEqual(["n"]);
});

it("pads around derived fields, and aligns a pointer as a pointer", () => {
  const Header = b.cStruct({
    size: b.spanLength(b.uint8, { over: ["size", "sum"] }),
    id: b.uint32,
    sum: checksum(b.uint8, sum8),
  });
  roundTrip(Header, { size: 9, id: 1, sum: 10 }, hex("09 000000 00000001 0a 000000"), { from: { id: 1 } });
  const Named = b.cStruct({ id: b.uint32, a: b.uint8, name: b.at(b.uint16, b.cString()), z: b.uint8 });
  roundTrip(Named, { id: 1, a: 2, name: "a", z: 3 }, hex("00000001 02 00 000c 03 000000 6100"));
  const Last = b.cStruct({ id: b.uint32, name: b.at(b.uint8, b.cString()) });
  roundTrip(Last, { id: 1, name: "a" }, hex("00000001 08 000000 6100"));
});

it("may hold itself", () => {
  const List = b.cStruct({
    more: b.boolean,
    id: b.uint16,
    next: b.when(
      "more",
      b.lazy(() => List),
    ),
  });
  roundTrip(List, { more: true, id: 1, next: { more: false, id: 2 } }, hex("01 00 0001 00 00 0002"));
});

it("is laid out anew by extend", () => {
  const Small = b.cStruct({ a: b.uint8, b: b.uint16 });
  roundTrip(Small.extend({ b: b.float64, c: b.uint16 }), value, wide);
  roundTrip(b.struct([b.cStruct({ ...fields, b: b.uint8 })]).extend({ b: b.float64 }), value, wide);
});

it.each([
  () => b.cStruct(fields, { pack: 3 }),
  () => b.cStruct(fields, { separator: "," }),
  () => b.cStruct([b.stopIf("a"), fields]),
  () => b.cStruct([fields, { a: b.uint8 }]),
])("refuses what no C struct has, %#", (make) => expect(make).toThrow(b.SchemaError));

describe("a class", () => {
  function declare(Class, members, options) {
    for (const [name, codec] of Object.entries(members)) field(codec)(Class.prototype, name);
    struct(options)(Class);
    return Class;
  }

  it("is padded likewise, and so are its subclasses", () => {
    const Base = declare(class {}, { a: b.uint8, b: b.float64 }, { layout: "c" });
    const Sample = declare(class extends Base {}, { c: b.uint16 }, { arch: "x86" });
    expect(build(codecOf(Sample), value)).toEqual(x86);
    expect(parse(codecOf(Sample), x86)).toStrictEqual(Object.assign(new Sample(), value));
  });

  it("may have a field of variable size", () => {
    const Entry = declare(class {}, { name: b.cString(), id: b.uint16 }, { layout: "c" });
    const entry = Object.assign(new Entry(), { name: "ab", id: 1 });
    roundTrip(codecOf(Entry), entry, hex("616200 00 0001"));
  });

  it.each([{ pack: 2 }, { layout: "C" }, { layout: "c", pack: 0 }, { layout: "c", separator: "," }])(
    "refuses %j",
    (options) => {
      expect(() => codecOf(declare(class {}, fields, options))).toThrow(b.SchemaError);
    },
  );
});
