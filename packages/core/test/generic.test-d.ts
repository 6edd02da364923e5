import * as b from "@cp/binary";
import { type AnyCodec, adapt, array, type Codec, peek, struct, uint8 } from "@cp/binary";
import { expectTypeOf, it } from "vitest";
import { sides } from "../../../test/support/types.ts";

it("takes every fixed-width number as a NumberCodec or a BigIntCodec", () => {
  const numbers: b.NumberCodec[] = [uint8, b.int16, b.uint24, b.float32, b.le(b.uint32), b.uint(12)];
  const bigs: b.BigIntCodec[] = [b.int64, b.uint64, b.sizeT, b.bigInt(72)];
  expectTypeOf(b.typedArray(numbers[0]).parse("")).toExtend<ArrayBufferView>();
  expectTypeOf(b.typedArray(bigs[0]).parse("")).toExtend<ArrayBufferView>();
  b.uint(12) satisfies Codec<number, number, "binary", never>;
  // @ts-expect-error it parses to a bigint
  b.uint64 satisfies b.NumberCodec;
});

it("adapts a struct of a generic field", () => {
  const boxed = <O, I>(item: Codec<O, I>): Codec<O, I> =>
    adapt(struct({ v: item }), { decode: ({ v }) => v, encode: (v: I) => ({ v }) });
  const framed = <O, I>(item: Codec<O, I, "binary">) =>
    adapt(
      struct([
        "<",
        { n: uint8, _zero: b.constant(uint8, 0) },
        b.bits({ on: b.boolean }),
        { v: b.sized("n", item) },
      ]),
      {
        decode: (raw) => raw.v,
        encode: (v: I) => ({ v, on: true }),
      },
    );
  const nested = <T>(item: Codec<T>): Codec<T[]> =>
    adapt(
      b.le(struct({ head: struct({ n: uint8, v: b.sized("n", item) }), rest: array(struct({ v: item })) })),
      {
        decode: ({ head, rest }) => [head.v, ...rest.map(({ v }) => v)],
        encode: ([v, ...rest]: T[]) => ({ head: { v }, rest: rest.map((v) => ({ v })) }),
      },
    );
  expectTypeOf(boxed(b.uint64).parse("")).toEqualTypeOf<bigint>();
  expectTypeOf(sides(framed(b.uint64))).toEqualTypeOf<[bigint, bigint | number, Uint8Array<ArrayBuffer>]>();
  expectTypeOf(nested(uint8).parse("")).toEqualTypeOf<number[]>();
});

it("parses, builds and annotates such a struct", () => {
  <O, I>(item: Codec<O, I>, value: I): O => {
    const Pair = struct({ id: uint8, v: item, note: b.optional(b.cString()) });
    Pair satisfies Codec<{ id: number; v: O; note?: string }, { id: number; v: I }>;
    Pair.build({ id: 1, v: value });
    // @ts-expect-error the generic field is missing
    Pair.build({ id: 1 });
    // @ts-expect-error so is the other
    Pair.build({ v: value });
    // @ts-expect-error it is not an I
    Pair.build({ id: 1, v: 1 });
    // @ts-expect-error there is no such field
    Pair.parse("").w;
    return Pair.parse("").v;
  };
});

it("gives the exact type once the field is known", () => {
  const pair = <O, I>(item: Codec<O, I>) => struct({ id: uint8, v: item });
  const pairs = <O, I>(item: Codec<O, I>) => array(struct({ id: uint8, v: item }));
  expectTypeOf(pair(b.optional(uint8)).parse("")).toEqualTypeOf<{ id: number; v?: number | undefined }>();
  expectTypeOf(pairs(uint8).parse("")).toEqualTypeOf<{ id: number; v: number }[]>();
  expectTypeOf(pairs(b.optional(uint8)).parse("")).toEqualTypeOf<{ id: number; v?: number | undefined }[]>();
  pairs(b.optional(uint8)).build([{ id: 1 }]);
  pairs(uint8) satisfies AnyCodec;
});

it("adapts other generic codecs", () => {
  <O extends object, I>(item: Codec<O, I>): Codec<{ v: O }, { v: I }> =>
    adapt(item, { decode: (v) => ({ v }), encode: ({ v }: { v: I }) => v });
  <O, I>(item: Codec<O, I>): Codec<O, I> =>
    adapt(array(item, 1), { decode: ([v]) => v, encode: (v: I) => [v] });
});

it("takes a readonly value wherever it takes a list", () => {
  const list: readonly number[] = [1, 2];
  const two = array(uint8, 2);
  peek(two).build(list);
  peek(struct({ two })).build({ two: list });
  b.computed(() => [1, 2]).build(list);
  b.constant(two, list).build(list);
  b.withDefault(two, list).build(list);
  b.rebuild(two, () => list).build(list);
  b.overlay({ two }).build({ two: list });
  b.tagged(uint8, { 1: two }).build({ tag: 1, value: list });
  b.typedArray(uint8).build(list);
  // @ts-expect-error
  peek(two).build(["1"]);
});
