import * as b from "@cp/binary";
import * as str from "@cp/str";
import { expectTypeOf, it } from "vitest";

it("a framing keeps the types of its content, and builds bytes", () => {
  const Inner = b.struct({ size: b.uint8, data: b.bytes("size") });
  const framed = [
    b.slip(Inner),
    b.hdlc(Inner),
    b.cobs(Inner),
    b.stuffed(Inner, { end: 3, escapes: [[1, [1, 1]]] }),
  ];
  expectTypeOf<b.Output<(typeof framed)[number]>>().toEqualTypeOf<b.Output<typeof Inner>>();
  expectTypeOf<b.Input<(typeof framed)[number]>>().toEqualTypeOf<b.Input<typeof Inner>>();
  expectTypeOf(b.slip(str.int()).build(1)).toEqualTypeOf<Uint8Array<ArrayBuffer>>();
  b.struct({ size: b.uint8, data: b.cobs(b.bytes("size")) }).build({ data: new Uint8Array() });
});
