// Layouts whose time grows faster than their size if the library redoes work for each item or level.
import {
  type AnyCodec,
  array,
  at,
  bytes,
  type Codec,
  check,
  oneOf,
  spanLength,
  string,
  struct,
  uint8,
  uint16,
  uint32,
} from "@cp/binary";
import { checksum, sum8 } from "@cp/checksum";

/** What to build, the bytes that must come of it, and what those parse to. */
export interface Sample {
  value: unknown;
  encoded: Uint8Array;
  parsed: unknown;
}

export interface Layout {
  codec: Codec<unknown, never, "binary">;
  sample(count: number): Sample;
}

const STAY = { keepPosition: true };
const TAIL = "tail";
const TAIL_BYTES = new TextEncoder().encode(TAIL);

const be16 = (value: number): number[] => [value >> 8, value & 0xff];
const be32 = (value: number): number[] => [...be16(value >>> 16), ...be16(value & 0xffff)];

function ids(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index & 0xffff);
}

/** A list whose items each hold a byte that depends on the `tail` after the list. */
function waiting(field: Codec<number, number | undefined, "binary">, byte: number): Layout {
  return {
    codec: struct({ items: array(struct({ id: uint16, field }), uint32), tail: bytes(TAIL.length) }),
    sample: (count) => ({
      value: { items: ids(count).map((id) => ({ id })), tail: TAIL_BYTES },
      encoded: Uint8Array.from([
        ...be32(count),
        ...ids(count).flatMap((id) => [...be16(id), byte]),
        ...TAIL_BYTES,
      ]),
      parsed: { items: ids(count).map((id) => ({ id, field: byte })), tail: TAIL_BYTES },
    }),
  };
}

/** Each is made only when it is asked for, so that one that cannot be defined hides no other. */
export const LISTS: Record<string, () => Layout> = {
  "at with keepPosition, derived pointers": () => ({
    codec: array(at(uint32, uint16, STAY), uint32),
    sample: (count) => ({
      value: ids(count),
      encoded: Uint8Array.from([
        ...be32(count),
        ...ids(count).flatMap((id, index) => [...be32(8 + 6 * index), ...be16(id)]),
      ]),
      parsed: ids(count),
    }),
  }),
  "at with keepPosition, offsets from a callback": () => ({
    codec: struct({
      offsets: array(uint32, uint32),
      items: array(
        at((ctx) => ctx.offsets[ctx.$index as number], uint16, STAY),
        (ctx) => ctx.offsets.length,
      ),
    }),
    sample: (count) => {
      // A gap before each target makes every `at` a real jump.
      const value = { offsets: ids(count).map((_, index) => 6 + 4 * count + 4 * index), items: ids(count) };
      const targets = value.items.flatMap((id) => [0, 0, ...be16(id)]);
      return {
        value,
        encoded: Uint8Array.from([...be32(count), ...value.offsets.flatMap(be32), ...targets]),
        parsed: value,
      };
    },
  }),
  "spanLength over a later field": () => waiting(spanLength(uint8, { over: "tail" }), TAIL.length),
  "checksum over a later field": () =>
    waiting(checksum(uint8, sum8, { over: "tail" }), TAIL_BYTES.reduce((sum, byte) => sum + byte) & 0xff),
  "check of a length derived later": () => ({
    codec: struct({
      size: uint8,
      items: array(struct([{ id: uint16 }, check((ctx) => ctx.size === TAIL.length)]), uint32),
      // The size of text, unlike that of bytes, is not known until it is written.
      tail: string("size"),
    }),
    sample: (count) => {
      const value = { items: ids(count).map((id) => ({ id })), tail: TAIL };
      return {
        value,
        encoded: Uint8Array.from([TAIL.length, ...be32(count), ...ids(count).flatMap(be16), ...TAIL_BYTES]),
        parsed: { size: TAIL.length, ...value },
      };
    },
  }),
};

/** `oneOf` inside `oneOf`. The first alternative of each builds its child, then finds its number too wide. */
export function nestedChoices(depth: number): Pick<Layout, "codec"> & Omit<Sample, "parsed"> {
  let codec: AnyCodec = uint8;
  let value: unknown = 7;
  const encoded = [7];
  for (let level = 0; level < depth; level++) {
    codec = oneOf([struct({ child: codec, number: uint8 }), struct({ child: codec, number: uint16 })]);
    value = { child: value, number: 300 + level };
    encoded.push(...be16(300 + level));
  }
  return { codec: codec as Layout["codec"], value, encoded: Uint8Array.from(encoded) };
}
