// What every box has, and the fields that many share.
import {
  array,
  bytes,
  type Codec,
  constant,
  enumOf,
  peek,
  refine,
  spanLength,
  string,
  struct,
  switchOn,
  uint8,
  uint24,
  uint32,
  uint64,
  uuid,
  when,
  withDefault,
} from "@cp/binary";

export const FourCC = string(4, { encoding: "latin1" });

/** Two sizes are special: 1 says that a 64-bit one follows the type, and 0 that the box runs to the end. */
const SizeForm = enumOf(uint32, { "to-end": 0, "64-bit": 1, "32-bit": 8 }, { fallback: "32-bit" });
const WHOLE_BOX = { over: ["size", "data"] } as const;

/** A box, once it is extended with its `data`. */
export const Box = struct({
  sizeForm: withDefault(peek(SizeForm), "32-bit"),
  size: switchOn("sizeForm", {
    "32-bit": spanLength(uint32, WHOLE_BOX),
    "64-bit": constant(uint32, 1),
    "to-end": constant(uint32, 0),
  }),
  type: FourCC,
  largeSize: when((ctx) => ctx.sizeForm === "64-bit", spanLength(uint64, WHOLE_BOX)),
  userType: when((ctx) => ctx.type === "uuid", uuid),
});

export const RawBox = Box.extend({ data: bytes() });

/** Boxes, to the end of the file or of the box around them. */
export function boxes<O extends { sizeForm: string }, I>(
  box: Codec<O, I, "binary">,
): Codec<O[], readonly I[], "binary"> {
  return refine(
    array(box),
    (list) => list.slice(0, -1).every(({ sizeForm }) => sizeForm !== "to-end"),
    "only the last box can run to the end",
  );
}

/** The start of the data of most boxes that hold no others. */
export const FullBox = struct({ version: withDefault(uint8, 0), flags: withDefault(uint24, 0) });

/** A time or a duration, which version 1 widens. */
export const Time = switchOn("version", { 0: uint32, 1: uint64 });
