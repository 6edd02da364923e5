import { checksum, sum8 } from "@cp/checksum";
import {
  at,
  codePage,
  createDecoder,
  int,
  lines,
  nullable,
  quoted,
  SchemaError,
  sized,
  spaces,
  struct,
  tell,
  terminated,
  text,
} from "@cp/str";
import { explain, trace } from "@cp/str/debug";
import { describe, expect, it } from "vitest";
import {
  build,
  buildError,
  hex,
  inBothModes,
  parse,
  parseError,
  roundTrip,
  utf8,
} from "../../../test/support/codec.ts";

const column = nullable(int("4d"), { as: "    " });
const Row = struct({ a: column, b: column, c: column });
const Table = lines(Row, { width: 12, write: "\n" });
const ROWS = [
  { a: 12, b: null, c: 7 },
  { a: 12, b: 3, c: null },
  { a: 5, b: null, c: null },
];
const FULL = "  12       7\n  12   3    \n   5        \n";
const TRIMMED = FULL.replace(/ +$/gm, "");

describe("columns that are blank for no value", () => {
  it("are built in full", () => {
    roundTrip(Table, ROWS, FULL);
    expect(build(Table, ROWS, { readBack: true })).toBe(FULL);
  });

  it.each([
    ["trimmed", TRIMMED],
    ["trimmed in part", FULL.replace(/ $/gm, "")],
    ["with more blanks", FULL.replaceAll("\n", "  \n")],
    ["with CRLF and no final end", TRIMMED.replaceAll("\n", "\r\n").trimEnd()],
    ["with a mark", utf8(`\ufeff${TRIMMED}`)],
    ["as UTF-16", Buffer.from(`\ufeff${TRIMMED}`, "utf16le")],
  ])("are read %s", (_, saved) => {
    expect(parse(Table, saved)).toEqual(ROWS);
  });

  it("need the option once they are trimmed", () => {
    expect(parseError(lines(Row), TRIMMED).path).toEqual([1, "c"]);
  });

  it.each([
    ["terminated", terminated(Table, "END"), `${TRIMMED}END`.repeat(2), [ROWS, ROWS]],
    ["sized", sized(int("02d"), Table), `${TRIMMED.length}${TRIMMED}`.repeat(2), [ROWS, ROWS]],
    ["a frame of one line", terminated(Table, "\n"), TRIMMED, ROWS.map((row) => [row])],
    ["the whole stream", Table, TRIMMED, [ROWS]],
  ])("are read by a decoder, however it is fed: %s", (_, codec, stream, frames) => {
    for (const chunks of [[stream], [...stream]]) {
      const decoded = inBothModes(() => {
        const decoder = createDecoder(codec);
        return [...chunks.flatMap((chunk) => [...decoder.push(chunk)]), ...decoder.end()];
      });
      expect(decoded).toEqual(frames);
    }
  });
});

describe("a filled line", () => {
  it("has its width in characters", () => {
    const Names = lines(text(), { width: 4 });
    expect(parse(Names, "ö😀\nöööö\nööööö")).toEqual(["ö😀  ", "öööö", "ööööö"]);
    expect(parse(Names, hex("94 94"), { encoding: codePage("cp850") })).toEqual(["öö  "]);
  });

  it("counts its blanks in a checksum", () => {
    const Summed = lines(
      struct({ sum: checksum(int("02X"), sum8, { over: "name" }), name: text({ width: 3 }) }),
      { width: 5 },
    );
    expect(parse(Summed, "26abc\nA1a")).toEqual([
      { sum: 0x26, name: "abc" },
      { sum: 0xa1, name: "a" },
    ]);
    expect(parseError(Summed, "26abc\n61a")).toMatchObject({ code: "checksum", offset: 6, line: 2 });
  });

  it("has the positions of its file", () => {
    const Placed = lines(struct({ a: column, here: tell, b: column }), { width: 8 });
    expect(parse(Placed, "   1\n   2").map(({ here }) => here)).toEqual([4, 9]);
  });

  it("can have no pointer", () => {
    expect(() => lines(struct({ n: at(0, column) }), { width: 4 })).toThrow(
      "at cannot be used in lines with a width",
    );
  });

  it("has errors in the file, at most at the line's end", () => {
    expect(parseError(Table, "   1\n   2  x")).toMatchObject({
      path: [1, "b"],
      offset: 11,
      line: 2,
      column: 7,
    });
    const Required = lines(struct({ a: column, b: int("4d") }), { width: 8 });
    expect(parseError(Required, "   1   2\n   3\n   4   5")).toMatchObject({
      path: [1, "b"],
      offset: 13,
      line: 2,
    });
    expect(parseError(lines(column, { width: 8 }), "   1 x")).toMatchObject({ code: "trailing", offset: 5 });
  });

  it("is left out by onError, and no other with it", () => {
    const bad = new Set();
    const Lenient = lines(Row, { width: 12, onError: ({ line }) => bad.add(line) });
    expect([parse(Lenient, `x\n${TRIMMED}   1 y`), [...bad]]).toEqual([ROWS, [1, 5]]);
  });

  it("is the content of its part of a trace", () => {
    const [full, short] = trace(Table, TRIMMED).children;
    expect([full.content, short.content]).toEqual([undefined, utf8("  12   3    ")]);
    expect(short.children[1]).toMatchObject({ name: "b", start: 4, end: 8, value: 3 });
    expect(explain(Table, TRIMMED)).toContain("null");
  });
});

describe("building a record that is shorter than the width", () => {
  it("adds no blanks", () => {
    roundTrip(lines(int(), { width: 8 }), [1, 22], "1\r\n22\r\n");
    roundTrip(lines(struct([{ n: int() }, spaces({ write: "" })]), { width: 8 }), [{ n: 1 }], "1\r\n");
  });

  it("is refused if they would become part of a value", () => {
    const Notes = lines(struct({ n: column, note: text() }), { width: 8 });
    expect(build(Notes, [{ n: 1, note: "long" }])).toBe("   1long\r\n");
    const error = buildError(Notes, [
      { n: 1, note: "long" },
      { n: 2, note: "a" },
    ]);
    expect(error).toMatchObject({ code: "read-back", path: [1] });
    expect(error.message).toContain("give its last field a width");
  });
});

it("keeps a record to one line", () => {
  expect(buildError(lines(quoted({ multiline: true }), { width: 2 }), ["a\nb"]).code).toBe("delimiter");
});

it.each([-1, 1.5, "8", 2 ** 30])("refuses the width %j", (width) => {
  expect(() => lines(Row, { width })).toThrow(SchemaError);
});
