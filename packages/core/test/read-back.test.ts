import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import { buildFile } from "@cp/core/node";
import * as s from "@cp/str";
import { create, field, pack, struct } from "@cp/struct";
import { describe, expect, it, vi } from "vitest";
import { build, buildError, errorOf, hex, inBothModes } from "../../../test/support/codec.ts";

const readBack = true;
const checked = (codec, value) => inBothModes(() => codec.buildBytes(value, { readBack }));
const refusal = (codec, value) => errorOf(() => checked(codec, value));
const Ambiguous = s.struct({ a: s.int(), b: s.text() });
const bad = { a: 1, b: "2x" };

describe("refuses", () => {
  it.each([
    ["a field that runs into the next", Ambiguous, bad, ["a"], "read back as 12"],
    ["another alternative", s.oneOf([s.int(), s.text()]), "12", [], "read back as 12"],
    ["another alternative of the same size", b.oneOf([b.uint8, b.int8]), -1, [], "read back as 255"],
    ["items that run together", s.array(s.int(), 2), [1, 2], [0], "read back as 12"],
    [
      "a list that takes the next field",
      b.struct({ a: b.repeat(b.uint8), z: b.uint8 }),
      { a: [1], z: 2 },
      ["a"],
      "[1, 2]",
    ],
    [
      "an absent part that would be found",
      b.struct({ a: b.optional(b.uint8), z: b.optional(b.uint8) }),
      { z: 2 },
      ["a"],
      "as 2",
    ],
    ["an absent part that would be found empty", s.struct({ a: s.optional(s.text()) }), {}, ["a"], 'as ""'],
    [
      "a merged part that would be found",
      b.struct([b.optional(b.struct({ a: b.uint8 })), b.optional(b.struct({ z: b.uint8 }))]),
      { z: 2 },
      [],
      "{ a: 2 }",
    ],
    [
      "bytes that take the targets",
      b.struct({ p: b.at(b.uint8, b.uint8), rest: b.bytes() }),
      { p: 1, rest: hex("") },
      ["rest"],
      "<01>",
    ],
    [
      "a target that takes the next",
      b.array(b.at(b.uint8, b.bytes()), 2),
      [hex("01"), hex("02")],
      [0],
      "<01 02>",
    ],
    [
      "a length that runs into its data",
      s.struct({ n: s.int(), x: s.sized("n", s.text()) }),
      { x: "1a" },
      ["x"],
      "reading back",
    ],
    [
      "a value for a false condition",
      b.struct({ k: b.boolean, x: b.when("k", b.uint8) }),
      { k: false, x: 1 },
      ["x"],
      "not written",
    ],
    [
      "a key of a branch not taken",
      b.struct([{ k: b.boolean }, b.when("k", b.struct({ x: b.uint8 }))]),
      { k: false, x: 1 },
      ["x"],
      "not written",
    ],
    [
      "a key after the end",
      b.struct([{ k: b.boolean }, b.stopIf("k"), { x: b.uint8 }]),
      { k: true, x: 1 },
      ["x"],
      "not written",
    ],
    ["a misspelt key", b.struct({ size: b.withDefault(b.uint8, 1) }), { siez: 2 }, [], '"siez"'],
    ["a misspelt bit field", b.bits({ a: b.withDefault(b.uint8, 1) }), { z: 2 }, [], '"z"'],
  ])("%s", (_, codec, value, path, words) => {
    codec.buildBytes(value);
    expect(refusal(codec, value)).toMatchObject({
      name: "BuildError",
      path,
      message: expect.stringContaining(words),
    });
  });

  it.each([
    ["adapt", b.adapt(Ambiguous, { decode: (x) => x, encode: (x) => x })],
    ["sized", b.sized(b.varint(), Ambiguous)],
    ["terminated", b.terminated(Ambiguous, ";")],
    ["tunnel", b.tunnel(s.hex(), Ambiguous)],
    ["at", b.at(b.uint8, Ambiguous)],
    ["lazy", b.lazy(() => Ambiguous)],
    ["contextual", b.contextual(() => Ambiguous)],
    ["nullable", b.nullable(Ambiguous)],
    ["nullable with as", b.nullable(Ambiguous, { as: "-" })],
  ])("the same inside %s", (_, codec) => {
    expect(refusal(b.struct({ x: codec }), { x: bad })).toMatchObject({
      code: "read-back",
      path: ["x", "a"],
    });
  });

  it("the same in lines that pass over errors, and in an overlay", () => {
    const Lines = s.lines(Ambiguous, { onError: () => expect.unreachable() });
    expect(refusal(Lines, [{ a: 1, b: "x" }, bad]).path).toEqual([1, "a"]);
    expect(refusal(b.overlay({ n: b.uint8, x: Ambiguous }), { x: bad }).path).toEqual(["x", "a"]);
  });
});

it.each([
  ["rounding", b.struct({ a: b.float32, z: s.float(".1f") }), { a: 0.1, z: 0.26 }],
  [
    "a stale derived field",
    b.struct({ n: b.varint(), x: b.string("n"), sum: checksum(b.uint8, sum8) }),
    { n: 1, x: "a".repeat(200), sum: 0 },
  ],
  [
    "a span of variable width",
    b.struct({ n: b.spanLength(b.varint(), { over: "x" }), x: b.string() }),
    { x: "a".repeat(200) },
  ],
  ["a peek", b.struct({ p: b.peek(b.cString()), x: b.cString() }), { p: "other", x: "a" }],
  ["an ignored overlay member", b.overlay({ a: b.uint16, z: b.string(b.uint8) }), { a: 0x0161, z: "other" }],
  [
    "an alternative that is backed off from",
    b.oneOf([s.struct([{ a: s.int() }, "!"]), s.struct([{ z: s.int() }, "?"])]),
    { z: 12 },
  ],
  ["an empty last item", s.repeat(s.text({ pattern: /a?/ })), ["a", "a"]],
])("takes %s for no difference", (_, codec, value) => {
  expect(checked(codec, value)).toEqual(codec.buildBytes(value));
});

it("works in every call that builds", async () => {
  const target = new Uint8Array(8);
  expect(errorOf(() => Ambiguous.build(bad, { readBack })).code).toBe("read-back");
  expect(errorOf(() => Ambiguous.buildInto(target, bad, { readBack, offset: 2 }))).toMatchObject({
    path: ["a"],
    offset: 2,
  });
  expect(target).toEqual(new Uint8Array(8));
  expect(b.at(b.uint8, b.cString()).buildInto(target, "a", { readBack, offset: 2 })).toBe(5);

  const { writable, readable } = new b.EncoderStream(Ambiguous, { readBack });
  const read = readable.getReader().read();
  await expect(writable.getWriter().write(bad)).rejects.toMatchObject({ code: "read-back" });
  await expect(read).rejects.toMatchObject({ code: "read-back" });

  const folder = mkdtempSync(join(tmpdir(), "cp-"));
  await expect(buildFile(Ambiguous, bad, join(folder, "x"), { readBack })).rejects.toMatchObject({
    code: "read-back",
  });
  expect(readdirSync(folder)).toEqual([]);
  rmSync(folder, { recursive: true });
});

it("holds a class to its fields alone", () => {
  class Pair {
    note = "no field";
  }
  field(s.int())(Pair.prototype, "a");
  field(s.text())(Pair.prototype, "b");
  struct(Pair);
  expect(inBothModes(() => pack(create(Pair, { a: 1, b: "x" }), { readBack }))).toEqual(hex("31 78"));
  expect(errorOf(() => inBothModes(() => pack(create(Pair, bad), { readBack }))).path).toEqual(["a"]);
});

it("reads back a codec that a user's function runs", () => {
  const through = (inner) =>
    b.defineCodec({
      read: (state) => state.parse(inner),
      write: (state, value) => state.build(inner, value),
    });
  const Padded = b.struct({ x: through(b.aligned(4, b.string())) });
  expect(build(Padded, { x: "abcd" }, { readBack: true })).toEqual(hex("61 62 63 64"));
  expect(buildError(Padded, { x: "a" }, { readBack: true })).toMatchObject({
    code: "read-back",
    path: ["x"],
  });
  const byHand = b.defineCodec({
    read: (state) => state.parse(b.cString()),
    write: (state) => state.write(hex("61 00")),
  });
  expect(build(byHand, "a", { readBack: true })).toEqual(hex("61 00"));
});

it("does not back off from a deferred, which a parse would take unread", () => {
  const Marked = b.struct({ x: b.nullable(b.deferred(2, b.pass), { as: "-" }), y: b.uint8 });
  expect(buildError(Marked, { x: null, y: 1 }, { readBack: true })).toMatchObject({
    code: "read-back",
    path: ["x"],
  });
  expect(buildError(b.oneOf([b.deferred(undefined, b.cString()), b.uint8]), 1, { readBack: true }).code).toBe(
    "read-back",
  );
});

it("does not read back a null that only a constant can follow", () => {
  const decode = vi.fn((n) => n);
  const x = b.nullable(b.adapt(b.constant(b.uint8, 1), { decode: (n) => decode(n), encode: (n) => n }));
  const first = b.adapt(b.uint8, { decode: (n) => decode(n), encode: (n) => n });
  const tail = b.optional(b.struct(["*", { sum: b.uint8 }]));
  expect(build(b.struct({ first, x, tail }), { first: 0, x: null, tail: { sum: 1 } })).toEqual(
    hex("00 2a 01"),
  );
  expect(decode).not.toHaveBeenCalled();
  // Where the optional part is left out, the next one is what follows.
  expect(buildError(b.struct({ x, tail, last: b.uint8 }), { x: null, last: 1 }).code).toBe("read-back");
});
