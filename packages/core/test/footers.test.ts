import * as b from "@cp/binary";
import * as s from "@cp/str";
import { describe, expect, test } from "vitest";
import {
  build,
  buildError,
  errorOf,
  hex,
  parse,
  parseError,
  roundTrip,
  utf8,
} from "../../../test/support/codec.ts";

const checked = { readBack: true };
const Footed = b.struct({
  footer: b.fromEnd(b.struct([{ size: b.uint16 }, "END"])),
  data: b.bytes("footer.size"),
});

describe("fromEnd", () => {
  test("data, then a footer of its length", () => {
    roundTrip(Footed, { footer: { size: 2 }, data: hex("07 08") }, hex("07 08 00 02 45 4e 44"), {
      from: { data: hex("07 08") },
      ...checked,
    });
  });

  test("belongs to the nearest region", () => {
    const value = { footer: { size: 1 }, data: hex("07") };
    roundTrip(
      b.array(b.sized(b.uint8, Footed)),
      [value, value],
      hex("06 07 0001 454e44 06 07 0001 454e44"),
      checked,
    );
    roundTrip(b.terminated(Footed, hex("ff")), value, hex("07 0001 454e44 ff"));
    roundTrip(b.tunnel(b.bytes(b.uint8), Footed), value, hex("06 07 0001 454e44"));
    roundTrip(
      b.sized(
        b.uint8,
        b.lazy(() => Footed),
      ),
      value,
      hex("06 07 0001 454e44"),
    );
    expect(parseError(b.sized(b.uint8, Footed), hex("07 07 ee 0001 454e44")).code).toBe("trailing");
    expect(parseError(b.sized(b.uint8, Footed), hex("04 01 454e44"))).toMatchObject({
      code: "end-of-input",
      path: ["footer"],
    });
  });

  test("is built after the targets, and may point to them", () => {
    const File = b.struct({
      end: b.fromEnd(b.struct({ name: b.at(b.uint8, b.cString()), at: b.tell })),
      magic: b.uint8,
    });
    roundTrip(File, { end: { name: "a", at: 4 }, magic: 9 }, hex("09 6100 01"), checked);
    expect(b.struct({ a: b.fromEnd(b.uint16), z: b.uint8 }).sizeOf()).toBe(3);
  });

  test("two must agree", () => {
    const Two = b.struct({ last: b.fromEnd(b.uint8), both: b.fromEnd(b.uint16) });
    roundTrip(Two, { last: 2, both: 0x102 }, hex("01 02"));
    expect(buildError(Two, { last: 3, both: 0x102 })).toMatchObject({ code: "overlap", path: ["last"] });
  });

  test("needs a size or within", () => {
    expect(errorOf(() => b.fromEnd(b.cString())).code).toBe("schema");
    expect(parseError(b.fromEnd(b.lazy(() => b.cString())), hex("00")).code).toBe("schema");
  });

  test("in a decoder, waits for the end", () => {
    const decoder = b.createDecoder(Footed);
    expect([...decoder.push(hex("07 0001 454e44"))]).toEqual([]);
    expect([...decoder.end()]).toEqual([{ footer: { size: 1 }, data: hex("07") }]);
  });
});

describe("fromEnd with within", () => {
  const Entry = b.struct({ file: b.at(b.uint8, b.cString(), { in: "files" }) });
  const End = b.struct([
    "PK",
    {
      count: b.uint8,
      entries: b.at(b.uint8, b.array(Entry, "count"), { in: "directory" }),
      comment: b.bytes(b.uint8),
    },
  ]);
  const Archive = b.struct({ files: b.pool(), directory: b.pool(), end: b.fromEnd(End, { within: 20 }) });
  const end = { count: 2, entries: [{ file: "a" }, { file: "bc" }], comment: utf8("PK") };

  test("finds the last place that fits to the very end", () => {
    roundTrip(Archive, { end }, hex("6100 626300 00 02 504b 02 05 02 504b"), checked);
  });

  test("an error in a target is thrown, and is not taken for a missing footer", () => {
    expect(parseError(Archive, hex("6100 77 504b 01 02 00"))).toMatchObject({
      path: ["end", "entries", 0, "file"],
    });
  });

  test("a missing footer names the nearest", () => {
    expect(parseError(Archive, hex("01 02 03 04 05 06")).message).toBe(
      "end at byte 0: nothing in the last 6 bytes fits to the end",
    );
    expect(parseError(Archive, hex("504b 00 00 05 07")).message).toMatch(
      /nearest fails at .*byte 5: expected 5 bytes, found 1/,
    );
  });

  test("what looks at a target is judged with it", () => {
    const Looking = b.fromEnd(End.extend({ first: b.computed((ctx) => ctx.entries[0].file) }), {
      within: 20,
    });
    expect(
      parse(b.struct({ files: b.pool(), directory: b.pool(), end: Looking }), hex("6100 00 504b 01 02 00"))
        .end.first,
    ).toBe("a");
  });

  test("building refuses what would not be found again", () => {
    expect(buildError(Archive, { end: { ...end, comment: new Uint8Array(16) } }).code).toBe("length");
    expect(buildError(Archive, { end: { ...end, comment: hex("504b 00 00 00") } }).code).toBe("read-back");
  });
});

describe("allBut", () => {
  test("is what is left, less so many bytes", () => {
    const Frame = b.struct({ data: b.bytes(b.allBut(2)), crc: b.uint16 });
    roundTrip(Frame, { data: hex("07 08"), crc: 1 }, hex("07 08 0001"), checked);
    roundTrip(
      b.array(b.sized(b.uint8, Frame)),
      [
        { data: hex(""), crc: 1 },
        { data: hex("07"), crc: 2 },
      ],
      hex("02 0001 03 07 0002"),
    );
    expect(parseError(Frame, hex("07"))).toMatchObject({ code: "end-of-input", path: ["data"] });
  });

  test.each([
    ["sized", b.sized(b.allBut(1), b.array(b.uint8)), [0x61]],
    ["string", b.string(b.allBut(1)), "a"],
    ["paddedString", b.paddedString(b.allBut(1)), "a"],
    ["padded", b.padded(b.allBut(1), b.uint8), 0x61],
    ["bits", b.bitwise(b.sized(b.allBut(1), b.array(b.uint(4)))), [6, 1]],
    ["bytes in bits", b.bitwise(b.bytes(b.allBut(1))), hex("61")],
  ])("serves %s", (_, codec, value) => roundTrip(b.tuple([codec, b.uint8]), [value, 9], hex("61 09")));

  test("serves padding, which builds none", () => {
    const Last = b.struct([b.padding(b.allBut(1)), { last: b.uint8 }]);
    expect([parse(Last, hex("01 02 03")), build(Last, { last: 3 })]).toEqual([{ last: 3 }, hex("03")]);
  });

  test("is no count or offset", () => {
    for (const define of [
      () => b.array(b.uint16, b.allBut(2)),
      () => b.at(b.allBut(2), b.uint8),
      () => s.hex(b.allBut(2)),
    ])
      expect(errorOf(define).code).toBe("schema");
  });
});
