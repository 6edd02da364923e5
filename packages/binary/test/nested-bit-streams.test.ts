import * as b from "@cp/binary";
import { expect, it } from "vitest";
import { build, hex, parse } from "../../../test/support/codec.ts";

it("counts from its own start after a tunnel that has a bit stream of its own", () => {
  const inner = b.tunnel(b.bytes(1), b.bitwise(b.uint(3)));
  const Outer = b.struct([{ head: b.uint8 }, b.bitwise(b.struct([{ inner, at: b.tell }, b.alignTo(16)]))]);
  expect(parse(Outer, hex("01 a0 00"), { exact: true })).toEqual({ head: 1, inner: 5, at: 8 });
  expect(build(Outer, { head: 1, inner: 5 })).toEqual(hex("01 a0 00"));
});
