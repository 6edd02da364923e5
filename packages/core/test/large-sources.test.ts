import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as b from "@cp/binary";
import { openFile } from "@cp/binary/node";
import { checksum, sum8 } from "@cp/checksum";
import * as s from "@cp/str";
import { afterEach, describe, expect, test } from "vitest";
import { build, buildError, errorOf, hex, parse, parseError } from "../../../test/support/codec.ts";
import { inMemory, sparse } from "../../../test/support/sources.ts";

const Member = b.struct({ size: b.uint8, content: b.deferred("size") });
const rejection = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe("deferred", () => {
  test("skips its bytes, and reads them when asked", async () => {
    const [first, second] = parse(b.array(Member), hex("02 0708 01 09")).map(({ content }) => content);
    expect([first.offset, first.length, second.offset, second.length]).toEqual([1, 2, 4, 1]);
    expect([first.get(), await second.load()]).toEqual([hex("0708"), hex("09")]);
    expect(new Uint8Array(await new Response(first.stream()).arrayBuffer())).toEqual(hex("0708"));
    expect(parseError(Member, hex("03 07"))).toMatchObject({ code: "end-of-input", path: ["content"] });
  });

  test("its codec has the settings, names and index that were in force", () => {
    const Content = b.struct({
      items: b.array(b.uint16, "count"),
      index: b.computed((ctx) => ctx.$index),
      extra: b.computed((ctx) => ctx.given),
    });
    const list = parse(
      b.le(b.array(b.struct({ count: b.uint8, body: b.deferred(b.uint8, Content) }))),
      hex("01 02 0100 00 00"),
      { context: { given: 1 } },
    );
    expect(list[0].body.get()).toEqual({ items: [1], index: 0, extra: 1 });
    expect(list[0].body.get({ order: "big", context: { given: 2 } })).toEqual({
      items: [256],
      index: 0,
      extra: 2,
    });
    expect(list[1].body.get().index).toBe(1);
  });

  test("an error in it comes late, with its path and its offset in the source", () => {
    const Outer = b.struct({
      pad: b.uint8,
      inner: b.origin(b.array(b.deferred(2, b.struct({ a: b.uint8, z: b.constant(b.uint8, 1) })))),
    });
    const { inner } = parse(Outer, hex("00 0701 0702"));
    expect(inner[1].offset).toBe(3);
    expect(errorOf(() => inner[1].get())).toMatchObject({ path: ["inner", 1, "z"], offset: 4 });
    expect(errorOf(() => parse(b.deferred(2, b.uint8), hex("01 02")).get()).code).toBe("trailing");
  });

  test("builds from the value or a Deferred, in the byte order in force", () => {
    expect(build(Member, { content: hex("0708") }, { readBack: true })).toEqual(hex("02 0708"));
    expect(build(Member, { size: 9, content: parse(Member, hex("01 07")).content })).toEqual(hex("01 07"));
    const Word = b.deferred(b.uint8, b.uint16);
    const read = parse(Word, hex("02 0102"));
    expect([build(Word, read), build(Word, read, { order: "little" }), build(Word, 5)]).toEqual([
      hex("02 0102"),
      hex("02 0201"),
      hex("02 0005"),
    ]);
  });

  test("its pointers are followed, and placed anew", () => {
    const File = b.struct({ head: b.bytes(b.uint8), body: b.deferred(1, b.at(b.uint8, b.cString())) });
    const { body } = parse(File, hex("00 02 6100"));
    expect(build(File, { head: hex("07"), body }, { readBack: true })).toEqual(hex("01 07 03 6100"));
  });

  test("in a decoder, the offset is the stream's", () => {
    expect(
      [...b.createDecoder(Member).push(hex("01 07 01 08"))].map(({ content }) => [
        content.offset,
        content.get()[0],
      ]),
    ).toEqual([
      [1, 7],
      [3, 8],
    ]);
  });
});

describe.each(["never", "always"])("parseFrom, compile: %s", (compile) => {
  const from = (...given) => {
    b.configure({ compile });
    return b.parseFrom(...given);
  };
  afterEach(() => b.configure({ compile: "auto" }));
  const Big = b.struct([
    b.constant("M"),
    { size: b.uint(48), sum: checksum(b.uint8, sum8), content: b.deferred("size") },
  ]);
  const header = (size) =>
    b.struct([b.constant("M"), { size: b.uint(48), sum: checksum(b.uint8, sum8) }]).build({ size });

  test("lists a source of a petabyte, reading only its headers", async () => {
    const size = 2 ** 40;
    const source = sparse(
      1000 * size,
      Array.from({ length: 1000 }, (_, i) => [i * size, header(size - 8)]),
    );
    for (const list of [b.array(Big), b.array(Big, 1000), b.repeat(Big), b.repeat(Big, { before: "E" })]) {
      source.bytesRead = 0;
      const members = await from(list, source);
      expect([members.length, members[999].content.offset]).toEqual([1000, 999 * size + 8]);
      expect(source.bytesRead).toBeLessThanOrEqual(1000 * 512);
    }
  });

  test("does the work of each item just about once", async () => {
    let calls = 0;
    const Counting = Big.extend({ seen: b.computed(() => calls++) });
    const source = sparse(
      500 * 10_000,
      Array.from({ length: 500 }, (_, i) => [i * 10_000, header(9992)]),
    );
    await from(b.struct({ list: b.array(b.sized(10_000, Counting)) }), source);
    expect(calls).toBe(500);
  });

  test("follows pointers both ways, from a footer", async () => {
    const End = b.struct([
      "END",
      { far: b.at(b.uint(48), b.struct({ back: b.at(b.uint8, b.cString()) })), note: b.cString() },
    ]);
    const size = 2 ** 45;
    const end = hex("454e44 100000000000 7800");
    const source = sparse(size, [
      [3, hex("6100")],
      [2 ** 44, hex("03")],
      [size - end.length, end],
    ]);
    expect(await from(b.fromEnd(End, { within: 65536 }), source)).toEqual({ far: { back: "a" }, note: "x" });
    expect(source.bytesRead).toBeLessThan(2048);
  });

  test("a Deferred is loaded or streamed, and is not built", async () => {
    const bytes = Uint8Array.from({ length: 200_000 }, (_, i) => i % 251);
    const File = b.struct({ head: b.deferred(4, b.array(b.uint16)), rest: b.deferred() });
    const file = await from(File, new Blob([bytes]));
    expect(await file.head.load()).toEqual([1, 0x203]);
    expect(Buffer.compare(await file.rest.load(), bytes.subarray(4))).toBe(0);
    expect(
      Buffer.compare(new Uint8Array(await new Response(file.rest.stream()).arrayBuffer()), bytes.subarray(4)),
    ).toBe(0);
    expect(errorOf(() => file.head.get()).message).toMatch(/load\(\)/);
    expect(buildError(File, file)).toMatchObject({
      name: "BuildError",
      path: ["head"],
      message: expect.stringMatching(/load\(\) it/),
    });
  });

  test("long lists, text and tunnels give what parse gives", async () => {
    const numbers = Array.from({ length: 3000 }, (_, i) => i);
    for (const [codec, value] of [
      [b.array(b.uint32, b.uint16), numbers],
      [b.array(b.varint()), numbers],
      [s.lines(s.int()), numbers],
      [s.repeat(s.int(), { separator: "," }), numbers],
      [b.array(b.tunnel(b.bytes(b.uint8), b.at(b.uint8, b.uint16))), numbers],
      [
        b.array(b.struct([b.bitwise(b.struct({ n: b.uint(16) })), { x: b.bytes((ctx) => ctx.n % 2) }])),
        numbers.map((n) => ({ n, x: new Uint8Array(n % 2) })),
      ],
    ])
      expect(await from(codec, inMemory(codec.buildBytes(value)), { exact: true })).toEqual(value);
  });

  test("a long list stays within the default steps", async () => {
    expect((await from(b.array(b.uint8, b.uint32), sparse(2_000_004, [[0, hex("001e8480")]]))).length).toBe(
      2_000_000,
    );
  });

  test("bad input is an error with path and offset, without loading the rest", async () => {
    const source = sparse(2 ** 40, [[0, hex("ffffffffffff")]]);
    expect(await rejection(from(b.struct({ data: b.bytes(b.uint(48)) }), source))).toMatchObject({
      code: "end-of-input",
      path: ["data"],
      offset: 6,
    });
    expect(await rejection(from(b.struct({ p: b.at(b.uint(48), b.uint8) }), source))).toMatchObject({
      code: "end-of-input",
      path: ["p"],
      offset: 0,
    });
    expect(await rejection(from(b.struct({ all: b.bytes() }), source))).toMatchObject({
      code: "limit",
      path: ["all"],
    });
    expect(
      await rejection(from(b.fromEnd(b.struct(["END", { x: b.cString() }]), { within: 65536 }), source)),
    ).toMatchObject({ code: "mismatch" });
    const Loop = b.struct({
      left: b.at(
        b.uint8,
        b.lazy(() => Loop),
      ),
      right: b.at(
        b.uint8,
        b.lazy(() => Loop),
      ),
    });
    expect((await rejection(from(Loop, sparse(2 ** 40)))).code).toBe("limit");
    expect(source.bytesRead).toBeLessThan(300_000);
  });

  test("a source that throws, gives too little or is aborted", async () => {
    const [Far, cause] = [b.struct({ far: b.at(5000, b.uint8) }), new Error("no disk")];
    const failing = (read) => ({ size: 9000, read });
    expect(
      await rejection(
        from(
          Far,
          failing(() => Promise.reject(cause)),
        ),
      ),
    ).toMatchObject({ code: "source", path: ["far"], offset: 5000, cause });
    expect(
      (
        await rejection(
          from(
            Far,
            failing(() => hex("01")),
          ),
        )
      ).message,
    ).toBe("far at byte 5000: expected the source to give 512 bytes, found 1");
    const controller = new AbortController();
    const never = failing(() => new Promise(() => controller.abort(cause)));
    expect(await rejection(from(Far, never, { signal: controller.signal }))).toBe(cause);
    expect((await rejection(from(Far, hex("00")))).code).toBe("argument");
  });
});

test("openFile reads a file, and leaves no handle open", async () => {
  const folder = mkdtempSync(join(tmpdir(), "cp-"));
  const handles = () => (process.platform === "linux" ? readdirSync("/proc/self/fd").length : 0);
  try {
    writeFileSync(join(folder, "a"), hex("02 0708"));
    const before = handles();
    const file = await openFile(join(folder, "a"));
    const { content } = await b.parseFrom(Member, file);
    expect(await content.load()).toEqual(hex("0708"));
    await file[Symbol.asyncDispose]();
    expect((await rejection(content.load())).code).toBe("source");
    expect((await rejection(openFile(folder))).message).toMatch(/regular file|EISDIR/);
    expect(handles()).toBe(before);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
