// What it takes to write a codec as a node. Most applications are served by `defineCodec` instead.
export { CODEGEN } from "./base/codegen.ts";
export { demand, optionsOf } from "./base/demand.ts";
export { FAIL, type Fail } from "./base/failure.ts";
export { plural, show } from "./base/show.ts";
export { readerOf, writerOf } from "./engine/bind.ts";
export type { Code } from "./engine/code.ts";
export { CodeGenerator } from "./engine/code-generator.ts";
export { codec, nodeOf } from "./engine/codec.ts";
export { Cursor, type Reader, type Scope, type Writer } from "./engine/cursor.ts";
export { type Env, envWith, inRegion } from "./engine/env.ts";
export {
  choice,
  type Emitter,
  type Node,
  type NodeSpec,
  node,
  sequence,
  takes,
  wrapper,
} from "./engine/node.ts";
export { findDelimiter, readRegion } from "./engine/region.ts";
export { readText, writeText } from "./engine/text.ts";
export type { Sizer, Traits } from "./engine/traits.ts";
export { callUser, positionOf } from "./engine/user-state.ts";
export {
  countedByLength,
  type LengthNode,
  lengthOf,
  lengthOrRest,
  sizeByLength,
} from "./references/length.ts";
