export * from "@cp/core";
export { type BitwiseOptions, bitwise } from "./bit-stream/bitwise.ts";
export { type ExpGolombOptions, expGolomb } from "./bit-stream/exp-golomb.ts";
export { type RiceOptions, rice } from "./bit-stream/rice.ts";
export { type UnaryOptions, unary } from "./bit-stream/unary.ts";
export { type BytesOptions, bytes } from "./bytes.ts";
export { cobs } from "./framing/cobs.ts";
export { type HdlcOptions, hdlc } from "./framing/hdlc.ts";
export { slip } from "./framing/slip.ts";
export { type StuffedOptions, stuffed } from "./framing/stuffed.ts";
export { alignTo } from "./layout/align-to.ts";
export { aligned } from "./layout/aligned.ts";
export { type BitsOptions, bits } from "./layout/bits.ts";
export { type CStructOptions, cStruct } from "./layout/c-struct.ts";
export type { FillOptions } from "./layout/filler.ts";
export { overlay } from "./layout/overlay.ts";
export { padded } from "./layout/padded.ts";
export { padding } from "./layout/padding.ts";
export { withArch } from "./layout/with-arch.ts";
export { be, le, withOrder } from "./layout/with-order.ts";
export { type BcdOptions, bcd } from "./numbers/bcd.ts";
export {
  type BigIntCodec,
  bigInt,
  bigUint,
  int64,
  sizeT,
  ssizeT,
  uint64,
  voidPtr,
} from "./numbers/big-integer.ts";
export { boolean } from "./numbers/boolean.ts";
export { char } from "./numbers/char.ts";
export { float16, float32, float64 } from "./numbers/float.ts";
export {
  int,
  int8,
  int16,
  int24,
  int32,
  type NumberCodec,
  uint,
  uint8,
  uint16,
  uint24,
  uint32,
} from "./numbers/integer.ts";
export { typedArray } from "./numbers/typed-array.ts";
export { bigVarint, type VarintOptions, varint } from "./numbers/varint.ts";
export { ipv4, ipv6, mac, uuid } from "./strings/addresses.ts";
export { cString } from "./strings/c-string.ts";
export type { Encoding, StringOptions } from "./strings/charset.ts";
export { type LineOptions, line } from "./strings/line.ts";
export { type PaddedStringOptions, paddedString } from "./strings/padded-string.ts";
export { string } from "./strings/string.ts";
