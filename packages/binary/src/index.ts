export * from "@cp/core";
export { type BytesOptions, bytes } from "./bytes.ts";
export { type BitsOptions, bits } from "./layout/bits.ts";
export { overlay } from "./layout/overlay.ts";
export { aligned, alignTo, type FillOptions, padded, padding } from "./layout/padding.ts";
export { be, le, withArch, withOrder } from "./layout/settings.ts";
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
export { boolean, char } from "./numbers/byte.ts";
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
export type { Encoding, StringOptions } from "./strings/encoding.ts";
export { cString, type LineOptions, line } from "./strings/ended.ts";
export { type PaddedStringOptions, paddedString } from "./strings/padded-string.ts";
export { string } from "./strings/string.ts";
