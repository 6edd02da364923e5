export { type CodePageName, codePage } from "./base/code-page.ts";
export {
  BuildError,
  CheckError,
  CodecError,
  EndOfInputError,
  type ErrorCode,
  LimitError,
  ParseError,
  SchemaError,
  SizeError,
  StopError,
  TimeoutError,
} from "./base/errors.ts";
export type {
  Arch,
  BuildIntoOptions,
  Callback,
  CodePage,
  Context,
  Limits,
  Options,
  Order,
  ParseOptions,
  Source,
  State,
  TextEncoding,
} from "./base/public-types.ts";
export { adapt } from "./codecs/adapt.ts";
export { allBut } from "./codecs/all-but.ts";
export { type ArrayOptions, array } from "./codecs/array.ts";
export { type AtOptions, at } from "./codecs/at.ts";
export { between } from "./codecs/between.ts";
export { check } from "./codecs/check.ts";
export { computed } from "./codecs/computed.ts";
export { constant } from "./codecs/constant.ts";
export { contextual } from "./codecs/contextual.ts";
export { deferred } from "./codecs/deferred.ts";
export { type Definition, defineCodec } from "./codecs/define-codec.ts";
export { enumOf } from "./codecs/enum-of.ts";
export { fail } from "./codecs/fail.ts";
export { flags } from "./codecs/flags.ts";
export { type FromEndOptions, fromEnd } from "./codecs/from-end.ts";
export { lazy } from "./codecs/lazy.ts";
export { nativeEnum } from "./codecs/native-enum.ts";
export { type NullableOptions, nullable } from "./codecs/nullable.ts";
export { offsetOf } from "./codecs/offset-of.ts";
export { oneOf } from "./codecs/one-of.ts";
export { optional } from "./codecs/optional.ts";
export { origin } from "./codecs/origin.ts";
export { pass } from "./codecs/pass.ts";
export { peek } from "./codecs/peek.ts";
export { pool } from "./codecs/pool.ts";
export { rebuild } from "./codecs/rebuild.ts";
export { refine } from "./codecs/refine.ts";
export { type RepeatOptions, repeat } from "./codecs/repeat.ts";
export { type ScaledOptions, scaled } from "./codecs/scaled.ts";
export { type SizedOptions, sized } from "./codecs/sized.ts";
export { spanLength } from "./codecs/span-length.ts";
export { stopIf } from "./codecs/stop-if.ts";
export { struct } from "./codecs/struct.ts";
export { switchOn } from "./codecs/switch-on.ts";
export { tagged } from "./codecs/tagged.ts";
export { tell } from "./codecs/tell.ts";
export { terminated } from "./codecs/terminated.ts";
export { tunnel } from "./codecs/tunnel.ts";
export { tuple } from "./codecs/tuple.ts";
export { when } from "./codecs/when.ts";
export { withDefault } from "./codecs/with-default.ts";
export { Deferred, type LoadOptions } from "./combinators/deferred-value.ts";
export type {
  AnyCodec,
  Codec,
  Condition,
  Input,
  Length,
  Output,
  ParseResult,
  Span,
} from "./engine/codec-types.ts";
export { type Configuration, configure } from "./engine/configure.ts";
export type { Link, LinkOptions, ReadOptions, RequestOptions } from "./link/link-types.ts";
export { openLink } from "./link/open-link.ts";
export type { Transport } from "./link/port.ts";
export { type ParseFromOptions, parseFrom } from "./paging/parse-from.ts";
export type { RandomSource } from "./paging/random-source.ts";
export { type ChunkSource, decodeStream } from "./stream/decode-stream.ts";
export { createDecoder, type Decoder } from "./stream/decoder.ts";
export type { DecoderOptions, Skip } from "./stream/decoder-options.ts";
export { DecoderStream } from "./stream/decoder-stream.ts";
export { EncoderStream } from "./stream/encoder-stream.ts";
export type { OtherThan } from "./struct/case-key-types.ts";
export type { StructOptions } from "./struct/layout.ts";
export type { Fields, Struct, StructOf, StructValue } from "./struct/struct-types.ts";
