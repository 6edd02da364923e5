import * as b from "@cp/binary";
import { BuildError, codePage, createDecoder, ParseError, SchemaError } from "@cp/core";
import * as str from "@cp/str";
import { codecOf, field, struct } from "@cp/struct";
import { describe, expect, it } from "vitest";
import {
  build,
  buildError,
  errorOf,
  hex,
  inBothModes,
  parse,
  parseError,
  roundTrip,
} from "../../../test/support/codec.ts";
import { lacksPython, python } from "../../../test/support/python.ts";

const [windows, dos, ebcdic] = ["windows-1252", "cp850", "ibm037"].map((name) => ({
  encoding: codePage(name),
}));

const NAMES =
  "windows-1250 windows-1251 windows-1252 iso-8859-2 iso-8859-15 cp437 cp850 koi8-r macintosh ibm037";
const EVERY_BYTE = `
import json, sys
for byte in range(256):
    print(json.dumps(bytes([byte]).decode(sys.argv[1], "ignore")))`;

it.skipIf(lacksPython).each(NAMES.split(" "))(
  "%s has Python's character for every byte, and no others",
  (name) => {
    const chars = python("-c", EVERY_BYTE, name);
    expect(chars).toHaveLength(256);
    const encoding = codePage(name);
    const One = b.string(1, { encoding });
    chars.forEach((char, byte) => {
      const data = Uint8Array.of(byte);
      if (char) expect([parse(One, data), build(One, char)]).toEqual([char, data]);
      else expect(parseError(One, data).code).toBe("encoding");
    });
    const others = Array.from({ length: 0x180 }, (_, code) => String.fromCharCode(code)).concat(
      "€",
      "Ж",
      "░",
      "\ufffd",
      "😀",
      "\ud800",
    );
    const taken = others.filter((char) => b.pass.safeParse(char, { encoding }).ok);
    expect(taken).toEqual(others.filter((char) => chars.includes(char)));
  },
);

describe("a code page is the encoding of", () => {
  it("a field", () => {
    roundTrip(b.string(1, windows), "€", hex("80"));
    roundTrip(b.string(undefined, dos), "Größe", hex("47 72 94 e1 65"));
    roundTrip(b.string(b.uint8, dos), "Größe", hex("05 47 72 94 e1 65"));
    roundTrip(b.cString(dos), "aß", hex("61 e1 00"));
    roundTrip(b.line({ ending: "§", ...dos }), "ö", hex("94 f5"));
    roundTrip(b.string(undefined, dos), "ö".repeat(9000), new Uint8Array(9000).fill(0x94));
  });

  it("a pad character", () => {
    const Padded = b.paddedString(3, { pad: "·", ...dos });
    roundTrip(Padded, "a", hex("61 fa fa"));
    // This byte is the pad's code in Unicode.
    roundTrip(Padded, "abÀ", hex("61 62 b7"));
  });

  it("a struct, with its constants and separators", () => {
    const Row = str.struct(["§", { name: str.text({ width: 3 }), note: str.quoted(), n: str.int() }], {
      separator: "·",
      ...dos,
    });
    const value = { name: "ö", note: "ß", n: 7 };
    const data = hex("f5 fa 94 20 20 fa 22 e1 22 fa 37");
    roundTrip(Row, value, '§·ö  ·"ß"·7');
    expect([Row.buildBytes(value), parse(Row, data)]).toEqual([data, value]);
  });

  it("a class", () => {
    class Price {}
    field(b.cString())(Price.prototype, "unit");
    struct(windows)(Price);
    expect(parse(codecOf(Price), hex("80 00")).unit).toBe("€");
    expect(build(codecOf(Price), { unit: "€" })).toEqual(hex("80 00"));
  });

  it("a call, each with its own", () => {
    const Log = str.lines(str.text({ pattern: /\p{L}+|€/u }));
    expect(parse(Log, hex("80 0a 61"), windows)).toEqual(["€", "a"]);
    expect(parse(Log, hex("80 0a 61"), dos)).toEqual(["Ç", "a"]);
    roundTrip(Log, ["€"], "€\r\n", windows);
    expect(parse(Log, hex("ef bb bf e2 82 ac"), dos)).toEqual(["€"]);
  });

  it("a decoder, of bytes or of strings", () => {
    const decoder = createDecoder(str.terminated(str.text(), ";"), windows);
    expect([...decoder.push(hex("80 3b 80")), ...decoder.push("™;")]).toEqual(["€", "€™"]);
  });
});

describe("a page that does not extend ASCII", () => {
  const Record = b.struct(
    ["H", { id: b.string(2), name: b.paddedString(3, { pad: " " }), note: b.cString(), sum: b.bcd(3) }],
    ebcdic,
  );

  it("serves binary strings and constants", () => {
    roundTrip(Record, { id: "A1", name: ".", note: "+", sum: 12 }, hex("c8 c1 f1 4b 40 40 4e 00 00 12"));
    roundTrip(b.string(b.uint8), "(+", hex("02 4d 4e"), ebcdic);
    roundTrip(b.constant("ok"), "ok", "ok", ebcdic);
    roundTrip(
      b.struct({ in: str.struct({ n: str.int() }, { encoding: "ascii" }), s: b.string(1) }, ebcdic),
      { in: { n: 7 }, s: "7" },
      hex("37 f7"),
    );
  });

  it.each([
    ["int", str.int(), 1],
    ["bigInt", str.bigInt(), 1n],
    ["float", str.float(), 1],
    ["text", str.text(), "a"],
    ["padded text", str.text({ width: 1 }), "a"],
    ["quoted", str.quoted(), "a"],
    ["hex", str.hex(), hex("01")],
    ["spaces", str.spaces(), undefined],
    ["newline", str.newline(), undefined],
    ["lines", str.lines(b.string()), ["a"]],
  ])("is refused by %s", (_, codec, value) => {
    const Outer = b.struct({ codec }, ebcdic);
    for (const error of [
      parseError(Outer, hex("31 31")),
      buildError(Outer, { codec: value }),
      parseError(codec, "1", ebcdic),
    ]) {
      expect(error).toBeInstanceOf(SchemaError);
      expect(error.message).toContain("ibm037 does not extend ASCII");
    }
  });

  it("shares not even ASCII with a string in another encoding", () => {
    expect(parseError(b.string(1, ebcdic), "K").message).toContain("use bytes");
  });
});

describe("a table", () => {
  const tableWith = (upper) =>
    windows.encoding.table.slice(0, 128) + upper + "\ufffd".repeat(128 - [...upper].length);

  it("may have gaps, any character, and one twice", () => {
    const options = { encoding: codePage(tableWith("🬀]A")) };
    roundTrip(b.string(3, options), "🬀a🬀", hex("80 61 80"));
    roundTrip(
      str.struct({ a: str.text({ pattern: /🬀+/u }), b: str.text({ width: 2 }) }, options),
      { a: "🬀🬀", b: "x🬀" },
      "🬀🬀x🬀",
    );
    expect(parse(b.string(1, options), hex("82"))).toBe("A");
    expect(build(b.string(1, options), "A")).toEqual(hex("41"));
    expect(parseError(b.string(1, options), hex("83")).code).toBe("encoding");
    expect(buildError(b.string(1, options), "\ufffd").code).toBe("encoding");
  });

  it("is told from every other", () => {
    const Text = b.struct({ text: b.string() });
    const read = (upper) => parse(Text, hex("80"), { encoding: codePage(tableWith(upper)) }).text;
    expect([read("α"), read("β")]).toEqual(["α", "β"]);
    expect(codePage(tableWith("α"))).toBe(codePage(tableWith("α")));
  });

  it("need have no NUL for a zero byte to end a string", () => {
    const encoding = codePage(`\ufffd${dos.encoding.table.slice(1)}`);
    roundTrip(b.cString({ encoding }), "ö", hex("94 00"));
  });

  it.each(["cp1252", "toString", "", "a".repeat(255), "\ud800".repeat(256), undefined, 437])(
    "cannot be %j",
    (given) => {
      expect(() => codePage(given)).toThrow(SchemaError);
      expect(() => codePage(given)).toThrow("256 characters, or one of windows-1250");
    },
  );
});

describe("errors", () => {
  it("name the byte or character that the page lacks", () => {
    const Named = b.struct({ id: b.uint8, name: b.cString() }, windows);
    expect(parseError(Named, hex("01 80 81 00")).message).toBe(
      "name at byte 2: <81> is not valid windows-1252",
    );
    expect(buildError(Named, { id: 1, name: "aЖ" }).message).toBe(
      'name at byte 1: the encoding windows-1252 has no "Ж"',
    );
    expect(parseError(str.text(), "€Ж", windows)).toMatchObject({ code: "encoding", offset: 1 });
  });

  it("quote the line in the page, and count its columns", () => {
    const error = parseError(
      str.lines(str.struct([str.constant("€€"), { n: str.int() }])),
      hex("80 80 31 0a 80 80 99 81"),
      windows,
    );
    expect(error).toMatchObject({ line: 2, column: 3, offset: 6 });
    expect(error.message).toContain("€€™");
    expect(error.message).not.toContain("Latin-1");
  });

  it("for invalid UTF-8 mention codePage", () => {
    for (const codec of [str.text(), str.lines(str.text()), str.int(), b.string()])
      expect(parseError(codec, hex("80")).message).toContain("codePage");
  });

  it("refuse any other object as the encoding of a struct or call", () => {
    const { encode, decode, table } = dos.encoding;
    expect(() => b.struct({}, { encoding: { encode, decode, table } })).toThrow("or a codePage");
    expect(() => inBothModes(() => b.string().parse(hex("00"), { encoding: null }))).toThrow(SchemaError);
  });
});

it("converts by itself too", () => {
  const { encode, decode } = windows.encoding;
  expect([encode("a€"), decode(hex("61 80"))]).toEqual([hex("61 80"), "a€"]);
  expect(errorOf(() => encode("aЖ"))).toMatchObject({ name: BuildError.name, code: "encoding", offset: 1 });
  expect(errorOf(() => decode(hex("61 81")))).toMatchObject({
    name: ParseError.name,
    code: "encoding",
    offset: 1,
  });
});
