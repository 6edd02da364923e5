import * as b from "@cp/binary";
import { decodeFile, openFile } from "@cp/binary/node";
import * as s from "@cp/str";
import { expectTypeOf, it } from "vitest";
import type { Bytes } from "../../../test/support/types.ts";

it("gives null only from a pointer that has one", () => {
  expectTypeOf(
    b.at(b.uint8, b.cString(), { align: 4, share: true, base: "start" }).parse(""),
  ).toEqualTypeOf<string>();
  const Maybe = b.at(b.uint8, b.cString(), { null: 0 });
  expectTypeOf(Maybe.parse("")).toEqualTypeOf<string | null>();
  Maybe.build(null);
  // @ts-expect-error this pointer has no null
  b.at(b.uint8, b.cString()).build(null);
  // @ts-expect-error no such option
  b.at(b.uint8, b.cString(), { pool: "strings" });
});

it("needs no value for a pool, an offsetOf or what a pointer derives", () => {
  const Names = b.origin(
    b.struct({
      count: b.uint16,
      start: b.offsetOf(b.uint16, { field: "strings" }),
      names: b.array(
        b.struct({
          size: b.uint16,
          text: b.at(b.uint16, b.string("size"), { base: "start", in: "strings" }),
        }),
        "count",
      ),
      strings: b.pool(),
    }),
  );
  expectTypeOf(Names.parse("").start).toEqualTypeOf<number>();
  expectTypeOf(Names.parse("").names).toEqualTypeOf<{ size: number; text: string }[]>();
  expectTypeOf(Names.build({ names: [{ text: "a" }] })).toEqualTypeOf<Bytes>();
  Names.build(Names.parse(""));
  b.struct({ size: b.uint8, strings: b.pool("size") }).build({});
  // @ts-expect-error the text is missing
  Names.build({ names: [{ size: 1 }] });
  // @ts-expect-error it must name a field
  b.offsetOf(b.uint16);
});

it("derives the lists that items name", () => {
  const Strips = b.struct({
    count: b.uint8,
    offsets: b.array(b.uint16, "count"),
    sizes: b.array(b.uint16, "count"),
    strips: b.array(b.at("offsets[]", b.bytes("sizes[]")), "count"),
  });
  expectTypeOf(Strips.parse("").sizes).toEqualTypeOf<number[]>();
  Strips.build({ strips: [new Uint8Array()] });
  // @ts-expect-error the strips are missing
  Strips.build({ sizes: [1] });
});

it("keeps the types and the medium through origin, fromEnd and allBut", () => {
  const Line = s.struct({ body: s.sized(s.allBut(2), s.text()), end: s.fromEnd(s.origin(s.int("02d"))) });
  expectTypeOf(Line.parse("")).toEqualTypeOf<{ body: string; end: number }>();
  expectTypeOf(Line.build({ body: "a", end: 1 })).toEqualTypeOf<string>();
  // @ts-expect-error within is a number
  b.fromEnd(b.cString(), { within: "all" });
});

it("types a Deferred by its content, and builds from either", () => {
  const File = b.struct({
    size: b.uint8,
    raw: b.deferred("size"),
    words: b.deferred(undefined, b.array(b.uint16)),
  });
  const { raw, words } = File.parse("");
  expectTypeOf(raw).toEqualTypeOf<b.Deferred>();
  expectTypeOf(raw.get()).toExtend<Uint8Array>();
  expectTypeOf(words.get({ order: "little" })).toEqualTypeOf<number[]>();
  expectTypeOf(words.load({ signal: AbortSignal.abort() })).toEqualTypeOf<Promise<number[]>>();
  expectTypeOf(words.stream()).toEqualTypeOf<ReadableStream<Bytes>>();
  File.build({ raw, words });
  File.build({ raw: new Uint8Array(), words: [1] });
  // @ts-expect-error it holds bytes, not words
  File.build({ raw, words: raw });
  // @ts-expect-error it is read-only
  raw.offset = 1;
});

it("parses any source to the codec's value", async () => {
  const Point = b.struct({ x: b.uint8 });
  await using file = await openFile("a");
  expectTypeOf(b.parseFrom(Point, file, { signal: AbortSignal.abort(), pageSize: 4096 })).toEqualTypeOf<
    Promise<{ x: number }>
  >();
  b.parseFrom(Point, new File([], "a"));
  b.parseFrom(Point, { size: 1, read: (_, length) => new Uint8Array(length) });
  b.parseFrom(Point, { size: 1, read: async (_, length) => new ArrayBuffer(length) });
  // @ts-expect-error bytes in memory are for parse
  b.parseFrom(Point, new Uint8Array());
  // @ts-expect-error the size is missing
  b.parseFrom(Point, { read: () => new Uint8Array() });
  for await (const frame of decodeFile(Point, "a", { start: 1, end: 2, resync: { after: "\n" } }))
    expectTypeOf(frame).toEqualTypeOf<{ x: number }>();
});
