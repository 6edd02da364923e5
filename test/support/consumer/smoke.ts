// A user's program. It is compiled by tsc against the installed packages, then run on each runtime.
import assert from "node:assert/strict";
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import * as b from "@cp/binary";
import { explain, explainHtml } from "@cp/binary/debug";
import { buildFile, openFile, parseFile } from "@cp/binary/node";
import { ChecksumError, checksum, crc32 } from "@cp/checksum";
import { crcByName } from "@cp/checksum/catalogue";
import { hash } from "@cp/checksum/node";
import { CodecError, configure, type Output } from "@cp/core";
import * as str from "@cp/str";
import { create, field, pack, struct, unpack } from "@cp/struct";
import { packFile, unpackFile } from "@cp/struct/node";

const hex = (data: Uint8Array) => Array.from(data, (byte) => byte.toString(16).padStart(2, "0")).join("");
const utf8 = (text: string) => new TextEncoder().encode(text);

// Exported, so that tsc must be able to name their types in a declaration file.
export const Reading = str.struct([">", { channel: str.int("02X") }, ",", { volts: str.float(".2f") }, "\r"]);
export const Chunk = b.struct({
  length: b.uint32,
  type: b.string(4),
  data: b.bytes("length"),
  crc: checksum(b.uint32, crc32, { over: ["type", "data"] }),
});
export const Mixture = b
  .struct([
    b.bits({ ready: b.boolean, count: 7 }),
    b.when("ready", b.struct({ id: b.le(b.uint64) })),
    {
      kind: b.enumOf(b.uint8, { a: 1, b: 2 }),
      body: b.switchOn("kind", { a: b.array(b.varint(), "count"), b: b.optional(b.cString()) }),
      item: b.tagged(b.uint8, {
        1: b.overlay({ raw: b.uint32, real: b.float32 }),
        2: b.typedArray(b.int16, 2),
      }),
      rows: str.lines(b.nullable(str.quoted())),
    },
  ])
  .extend({ twice: b.computed((ctx) => ctx.count * 2) });

export const Samples = b.bitwise(
  b.struct({ width: b.uint(5), count: b.uint(11), values: b.array(b.int("width"), "count") }),
);
const Member = b.struct({ name: b.cString(), data: b.at(b.uint8, b.deferred(b.uint8), { in: "contents" }) });
export const Archive = b.struct({
  contents: b.pool(),
  directory: b.pool(),
  end: b.fromEnd(b.struct({ members: b.at(b.uint8, b.array(Member, b.uint8), { in: "directory" }) })),
});
const Question = str.struct(["READ ", { channel: str.int() }, "\r"]);

@struct({ order: "little" })
export class Point {
  @field(b.int16) x!: number;
  @field(b.cString()) name = "p";
}

for (const compile of ["never", "always"] as const) {
  configure({ compile });

  const frame: string = Reading.build({ channel: 10, volts: 3.3 });
  assert.equal(frame, ">0A,3.30\r");
  const readings: Output<typeof Reading>[] = [];
  for await (const reading of str.decodeStream(Reading, [">0A,3", ".30\r"])) readings.push(reading);
  assert.deepEqual(readings, [{ channel: 10, volts: 3.3 }]);
  // @ts-expect-error The types have arrived, and are not `any`.
  assert.throws(() => Reading.build({ channel: "10", volts: 3.3 }), b.BuildError);

  // The last twelve bytes of every PNG file.
  const end: Uint8Array = Chunk.build({ type: "IEND", data: new Uint8Array() });
  assert.equal(hex(end), "0000000049454e44ae426082");
  assert.match(explain(Chunk, end), /IEND/);
  assert.match(explainHtml(Chunk, end), /^<!doctype html>/i);
  end[11] ^= 1;
  assert.throws(
    () => Chunk.parse(end),
    (error) => error instanceof ChecksumError && error instanceof CodecError,
  );

  const point = create(Point, { x: -2 });
  assert.equal(hex(pack(point)), "feff7000");
  assert.ok(unpack(Point, pack(point)) instanceof Point);
  await packFile(point, "point.bin");
  assert.equal((await unpackFile(Point, "point.bin")).x, -2);
  await buildFile(b.float16, 1.5, "half.bin");
  assert.equal(await parseFile(b.uint16, "half.bin"), 0x3e00);

  // 00100 00000000011, then 0001 1110 0111 and four spare bits.
  assert.equal(hex(Samples.build({ width: 4, values: [1, -2, 7] })), "20031e70");
  assert.deepEqual(Samples.parse(Uint8Array.of(0x20, 0x03, 0x1e, 0x70)).values, [1, -2, 7]);

  const archive = { end: { members: [{ name: "a", data: utf8("hi") }] } };
  assert.equal(hex(Archive.build(archive)), "0268690161000003");
  await buildFile(Archive, archive, "archive.bin");
  const file = await openFile("archive.bin");
  const [member] = (await b.parseFrom(Archive, file)).end.members;
  assert.equal(hex(await member.data.load()), "6869");
  await file.close();

  const device = createServer((socket) => socket.once("data", () => socket.write(">0A,3.30\r")));
  await once(device.listen(0, "127.0.0.1"), "listening");
  const socket = connect((device.address() as AddressInfo).port, "127.0.0.1");
  const link = str.openLink(socket, { send: Question, receive: Reading, timeout: 30_000 });
  assert.deepEqual(await link.request({ channel: 10 }), { channel: 10, volts: 3.3 });
  await assert.rejects(link.request({ channel: 11 }, { timeout: 20 }), str.TimeoutError);
  await link.release();
  socket.destroy();
  await once(device.close(), "close");
}

assert.equal(crcByName("CRC-16/MODBUS")(utf8("123456789")), 0x4b37);
// Long enough to go through the runtime's zlib, where it has one.
assert.equal(crc32(utf8("a".repeat(1_000_000))), 0xdc25bfbc);
assert.equal(hex(hash("md5")(utf8("abc"))), "900150983cd24fb0d6963f7d28e17f72");

console.log("ok");
