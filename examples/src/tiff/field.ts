// The types of an entry's values, and where those are stored. BigTIFF widens every count and offset.
import {
  adapt,
  array,
  at,
  bytes,
  type Codec,
  type Context,
  enumOf,
  float32,
  float64,
  int8,
  int16,
  int32,
  int64,
  padded,
  sizeT,
  string,
  switchOn,
  tuple,
  uint8,
  uint16,
  uint32,
  uint64,
  voidPtr,
  when,
} from "@cp/binary";

export const FieldType = enumOf(
  uint16,
  {
    BYTE: 1,
    ASCII: 2,
    SHORT: 3,
    LONG: 4,
    RATIONAL: 5,
    SBYTE: 6,
    UNDEFINED: 7,
    SSHORT: 8,
    SLONG: 9,
    SRATIONAL: 10,
    FLOAT: 11,
    DOUBLE: 12,
    IFD: 13,
    LONG8: 16,
    SLONG8: 17,
    IFD8: 18,
  },
  { open: true },
);

const TYPE_SIZE: Record<string, number> = {
  BYTE: 1,
  ASCII: 1,
  SHORT: 2,
  LONG: 4,
  RATIONAL: 8,
  SBYTE: 1,
  UNDEFINED: 1,
  SSHORT: 2,
  SLONG: 4,
  SRATIONAL: 8,
  FLOAT: 4,
  DOUBLE: 8,
  IFD: 4,
  LONG8: 8,
  SLONG8: 8,
  IFD8: 8,
};

/** Four bytes, or eight in BigTIFF. */
export const Offset = voidPtr;
export const Count = adapt(sizeT, { decode: Number, encode: (count: number) => BigInt(count) });
export const offsetSize = (ctx: Context): number => (ctx.version === 43 ? 8 : 4);

/** The last field of an entry has the values if they fit, and else their offset, which must be even. */
export function inlineOrAt<O, I>(values: Codec<O, I, "binary">): Codec<O, I, "binary", never> {
  return when(
    (ctx) => ctx.count * TYPE_SIZE[ctx.type] > offsetSize(ctx),
    at(Offset, values, { align: 2 }),
    padded(offsetSize, values),
  );
}

/** Only the last NUL is dropped, since one value may hold several strings. Latin-1 keeps whatever bytes are there. */
const Ascii = adapt(string("count", { encoding: "latin1" }), {
  decode: (text) => text.replace(/\0$/, ""),
  encode: (text: string) => `${text}\0`,
});

export const Values = inlineOrAt(
  switchOn(
    "type",
    {
      BYTE: array(uint8, "count"),
      ASCII: Ascii,
      SHORT: array(uint16, "count"),
      LONG: array(uint32, "count"),
      RATIONAL: array(tuple([uint32, uint32]), "count"),
      SBYTE: array(int8, "count"),
      UNDEFINED: bytes("count"),
      SSHORT: array(int16, "count"),
      SLONG: array(int32, "count"),
      SRATIONAL: array(tuple([int32, int32]), "count"),
      FLOAT: array(float32, "count"),
      DOUBLE: array(float64, "count"),
      IFD: array(uint32, "count"),
      LONG8: array(uint64, "count"),
      SLONG8: array(int64, "count"),
      IFD8: array(uint64, "count"),
    },
    // Readers must pass over a type that they do not know.
    bytes(offsetSize),
  ),
);

/** Values that are offsets, in any of the types that can hold one, as their targets. */
export function pointersTo<O, I>(
  target: Codec<O, I, "binary">,
): Codec<(O | null)[], readonly (I | null)[], "binary", never> {
  const list = (offset: Codec<number | bigint, never, "binary">) =>
    array(at(offset, target, { null: 0, align: 2 }), "count");
  const [short, long, long8] = [list(uint16), list(uint32), list(uint64)];
  return inlineOrAt(switchOn("type", { SHORT: short, LONG: long, IFD: long, LONG8: long8, IFD8: long8 }));
}
