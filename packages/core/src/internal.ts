// What only the other @cp packages need. It may change in any minor version.
export { fixedSize } from "./backpatch/fixed-size.ts";
export { type AnyHole, failAtOffset } from "./backpatch/hole.ts";
export { isSelfContained } from "./backpatch/inline-hole.ts";
export { Ledger, ledgerOf } from "./backpatch/ledger.ts";
export { Scratch } from "./backpatch/scratch.ts";
export { standIn } from "./backpatch/stand-in.ts";
export { isA, isBytes, isPlainObject, tagOf } from "./base/any-realm.ts";
export { asciiText } from "./base/ascii-text.ts";
export { indexOfBytes, sameBytes } from "./base/byte-search.ts";
export { copyBytes } from "./base/copy-bytes.ts";
export { decodeBytes, encodeText, extendsAscii, isCodePage } from "./base/encodings.ts";
export type { Failure } from "./base/failure.ts";
export { own } from "./base/own.ts";
export type { NarrowEncoding } from "./base/public-types.ts";
export { sameValue } from "./base/same-value.ts";
export { preview, toError } from "./base/to-error.ts";
export { pathOf } from "./base/trail.ts";
export { StructRunner, structOptions } from "./codecs/struct.ts";
export { contentWriter, emitContent, type Passage } from "./codecs/tunnel.ts";
export { branchNode } from "./combinators/branch-node.ts";
export { cLayout } from "./combinators/c-layout.ts";
export { misplaced, NOTHING } from "./combinators/empty-node.ts";
export { itemScopeOf, itemStepOf, writtenScopeOf } from "./combinators/list.ts";
export { itemsOf } from "./combinators/list-writer.ts";
export { envInside, lengthSettler, sizedNode } from "./combinators/sized-node.ts";
export { suppliedNode } from "./combinators/supplied-node.ts";
export { attempting } from "./engine/attempt.ts";
export { audited, noteUnwritten, PART, withAudit } from "./engine/audit.ts";
export type { BitStream } from "./engine/bit-stream.ts";
export { isCodec } from "./engine/codec.ts";
export type { Known, Mixed, Outward, Ref } from "./engine/codec-types.ts";
export { RESTART } from "./engine/cursor.ts";
export { needsScope, withoutExtent } from "./engine/dependencies.ts";
export { type Facts, inWholeInput, PLAIN, unaudited } from "./engine/env.ts";
export { FOLLOWERS } from "./engine/followers.ts";
export { mentionNearMiss, nearMissWithin } from "./engine/near-miss.ts";
export { emitStep } from "./engine/nested.ts";
export {
  CHANGE_FIELDS,
  copyNode,
  countingBytes,
  MERGE,
  NARROW,
  rewriteChildren,
  SEPARATE,
  unsized,
} from "./engine/node.ts";
export { notationOf, showHex } from "./engine/notation.ts";
export { MORE_MAY_FOLLOW } from "./engine/output-cursor.ts";
export {
  chargeFor,
  emitLayer,
  emitRegion,
  frameOffsetOf,
  matchedBytes,
  needRest,
  readLayer,
} from "./engine/region.ts";
export { factsOf } from "./engine/settings.ts";
export { sharing } from "./engine/sharing.ts";
export { textBytes } from "./engine/text.ts";
export { LEAF, numberAlignment } from "./engine/trait-rules.ts";
export type { NumberFormat } from "./engine/traits.ts";
export { inUnit, markUsed, padUnits, placeOf, reserveUnits } from "./engine/units.ts";
export { emitPosition } from "./engine/user-state.ts";
export {
  countingPrefix,
  demandOwnLength,
  derivedLocally,
  emitGivenLength,
  emitSlotCall,
  givenLength,
  isCount,
  isPlainLength,
  mayBeSlot,
} from "./references/length.ts";
export { onceFieldsAreRead } from "./references/once-fields-are-read.ts";
export { spanField } from "./references/span-field.ts";
export { fillPresets } from "./struct/fill-presets.ts";
export { type Field, fieldsOf, layoutOf, type Part } from "./struct/layout.ts";
export type { Flat, Optionalize, OrNothing } from "./struct/object-types.ts";
export { called, operand, valueOrCalled } from "./struct/operand.ts";
export { fieldPart, partsOf, withPart } from "./struct/parts.ts";
export { Pending } from "./struct/pending.ts";
export { refuseSpareKey, valuesOf } from "./struct/row.ts";
export { UNOBSERVED } from "./struct/scope.ts";
export { SCOPING } from "./struct/scoping.ts";
export { emitSupplied } from "./struct/struct-emit.ts";
export { structNode } from "./struct/struct-node.ts";
