import * as b from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";
import { describe, expect, test } from "vitest";
import { hex, parse, parseError, roundTrip } from "../../../test/support/codec.ts";

const name = b.at(b.uint8, b.cString());
const checked = { readBack: true };

describe("a checksum in a target", () => {
  const sumOver = (last) => checksum(b.uint8, sum8, { over: ["sum", last] });

  test("covers all of the fields around its pointer", () => {
    const File = b.struct({ sum: b.at(b.uint8, sumOver("rest")), rest: b.bytes(3) });
    roundTrip(File, { sum: 11, rest: hex("01 02 04") }, hex("04 010204 0b"), checked);
  });

  test("is left out of a pool that it covers, also from inside an origin", () => {
    for (const wrap of [(codec) => codec, b.origin]) {
      const target = wrap(b.tuple([b.uint8, sumOver("heap")]));
      const File = b.struct({
        sum: b.at(b.uint8, target, { in: "heap" }),
        rest: b.bytes(3),
        heap: b.pool(2),
      });
      roundTrip(File, { sum: [16, 27], rest: hex("01 02 04") }, hex("04 010204 10 1b"), checked);
    }
  });
});

describe("keepPosition", () => {
  const link = (inner) => b.at(b.uint8, inner, { keepPosition: true });

  test("goes on from the end of a target that has targets of its own", () => {
    const File = b.tuple([link(name), b.uint8]);
    roundTrip(File, ["a", 9], hex("01 03 09 6100"), checked);
    roundTrip(b.at(b.uint8, File), ["a", 9], hex("01 02 04 09 6100"), checked);
  });

  test("makes a list of a chain, whose end is not mistaken for a pointer that is still to be filled in", () => {
    const end = b.constant(b.uint8, 0);
    const Chain = b.struct([{ names: b.repeat(link(name), { before: end }) }, end]);
    roundTrip(Chain, { names: ["a", "b", "c"] }, hex("01 03 05 6100 07 09 6200 0b 00 6300"), checked);
  });

  describe.each([
    ["repeat", b.repeat(link(b.uint8), { before: b.constant(b.uint8, 0) })],
    ["array", b.array(link(b.uint8))],
  ])("a chain in %s", (kind, Chain) => {
    const inPages = (bytes) => b.parseFrom(Chain, new Blob([bytes]), { pageSize: 1 });

    test("may lead backwards", async () => {
      const file = hex(`05 09 07 08 01 07 03 06 ${kind === "repeat" ? "00" : ""}`);
      expect(parse(Chain, file)).toEqual([7, 8, 9, 6]);
      expect(await inPages(file)).toEqual([7, 8, 9, 6]);
    });

    test("is refused as soon as it loops", async () => {
      const file = hex("03 08 03 07 01 00");
      const error = { code: "length", path: [3], offset: 4, message: expect.stringContaining("loop") };
      expect(parseError(Chain, file)).toMatchObject(error);
      await expect(inPages(file)).rejects.toMatchObject(error);
    });
  });
});

test("skips a pool with a length that follows an origin", () => {
  const name = b.at(b.uint8, b.cString(), { in: "p" });
  roundTrip(b.struct({ o: b.origin(b.uint8), p: b.pool(2), name }), { o: 1, name: "a" }, hex("01 61 00 01"));
});

test("leaves nothing over of a pool in a region whose targets are frames", () => {
  const footer = b.fromEnd(b.at(b.uint8, b.cobs(b.uint8), { in: "p" }));
  roundTrip(b.sized(4, b.struct({ p: b.pool(), footer })), { footer: 7 }, hex("02 07 00 00"));
});

test("leaves nothing over of a pool in a region whose targets are origins", () => {
  const target = b.origin(b.uint8);
  const footer = b.fromEnd(b.at(b.uint8, target, { in: "p" }));
  roundTrip(b.sized(2, b.struct({ p: b.pool(), footer })), { footer: 7 }, hex("07 00"));
  const Named = b.struct({ _at: b.uint8, p: b.pool(), x: b.at("_at", target, { in: "p" }) });
  roundTrip(b.sized(2, Named), { x: 7 }, hex("01 07"));
});
