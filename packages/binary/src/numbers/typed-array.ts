import type { Codec, Context, Length } from "@cp/core";
import { chargeFor, countingPrefix, isA, type Ref } from "@cp/core/internal";
import {
  CODEGEN,
  type Code,
  type CodeGenerator,
  type Cursor,
  codec,
  countedByLength,
  demand,
  type Env,
  FAIL,
  type LengthNode,
  lengthOf,
  type Node,
  node,
  nodeOf,
  readerOf,
  sizeByLength,
  writerOf,
} from "@cp/core/kit";

interface Arrays {
  "array:int8": Int8Array;
  "array:int16": Int16Array;
  "array:int32": Int32Array;
  "array:int64": BigInt64Array;
  "array:uint8": Uint8Array;
  "array:uint16": Uint16Array;
  "array:uint32": Uint32Array;
  "array:uint64": BigUint64Array;
  "array:float32": Float32Array;
  "array:float64": Float64Array;
}

type TypedArray = Arrays[keyof Arrays];

/** The type of `uint(16)` does not tell its width. */
type ArrayFor<T extends keyof Arrays> = [T] extends [never] ? TypedArray : Arrays[T];

function classOf(kind: string): (new (size: number) => TypedArray) | undefined {
  const signed = { int8: Int8Array, int16: Int16Array, int32: Int32Array, bigint64: BigInt64Array };
  const unsigned = { uint8: Uint8Array, uint16: Uint16Array, uint32: Uint32Array, biguint64: BigUint64Array };
  return { ...signed, ...unsigned, float32: Float32Array, float64: Float64Array }[kind];
}

function hostIsLittle(): boolean {
  return new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
}

/** Reverses each item of `size` bytes from `start` to `end`. */
function swap(bytes: Uint8Array, start: number, end: number, size: number): void {
  for (let item = start; item < end; item += size) {
    for (let low = item, high = item + size - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}

/** Up to this many bytes, V8 keeps a typed array on its heap, and asking for its buffer costs more than a loop. */
const SMALL = 64;

function typedArrayNode(
  element: Node,
  Class: new (size: number) => TypedArray,
  size: number,
  count: LengthNode | undefined,
): Node {
  const swaps = (env: Env): boolean => (element.number?.little ?? env.little) !== hostIsLittle();
  const wanted = `a ${Class.name} or an array`;
  const copyOut = (s: Cursor, items: number, swapped: boolean): TypedArray => {
    chargeFor(s, items * size);
    const value = new Class(items);
    const bytes = new Uint8Array(value.buffer);
    bytes.set(s.bytes.subarray(s.pos, s.pos + bytes.length));
    if (swapped) swap(bytes, 0, bytes.length, size);
    s.pos += bytes.length;
    return value;
  };
  const copyIn = (s: Cursor, value: TypedArray, swapped: boolean): unknown => {
    const start = s.pos;
    if (!s.put(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))) return FAIL;
    if (swapped) swap(s.bytes, start, s.pos, size);
    return value;
  };
  /** Emits `each` for every item where `oneByOne` holds, and otherwise `bulk`. A NaN keeps its bits only in bulk. */
  const emitCopy =
    CODEGEN &&
    ((g: CodeGenerator, items: Code, oneByOne: Code, each: (index: Code) => Code, bulk: () => void): void => {
      const [index, start] = [g.local("index", -1), g.local("start", g.js`pos`)];
      g.enclose(g.js`if (${oneByOne}) for (${index} = 0; ${index} < ${items}; ${index}++)`, () => {
        const item = g.with({ hasRoom: true }, () => each(index));
        if (element.number?.kind === "float") g.line`if (${item} !== ${item} ) break;`;
      });
      g.if(g.js`${index} !== ${items}`, () => {
        g.line`pos = ${start};`;
        bulk();
      });
    });
  return node(count ? [count] : [], {
    text: false,
    min: count ? count.min + (count.fixed ?? 0) * size : 0,
    weight: 3,
    alignment: element.alignment,
    countedBy: count && countedByLength(count),
    ...(count && {
      size: sizeByLength(count, size),
      ...countingPrefix(count, (length) => typedArrayNode(element, Class, size, length)),
    }),
    read(env) {
      const [readCount, swapped] = [count && readerOf(count, env), swaps(env)];
      return (s, ctx) => {
        const items = readCount
          ? readCount(s, ctx)
          : s.open
            ? s.needMoreInput()
            : Math.ceil((s.end - s.pos) / size);
        if (items === FAIL) return FAIL;
        const total = (items as number) * size;
        return s.pos + total > s.end ? s.short(total) : copyOut(s, items as number, swapped);
      };
    },
    write(env) {
      const [writeCount, writeItem, swapped] = [
        count && writerOf(count, env),
        writerOf(element, env),
        swaps(env),
      ];
      return (s, ctx, value) => {
        if (!isA(value, Class) && !Array.isArray(value)) return s.refuse(wanted, value);
        if (writeCount?.(s, ctx, value.length) === FAIL || !s.reserve(value.length * size)) return FAIL;
        if (!Array.isArray(value)) return copyIn(s, value, swapped);
        for (let i = 0; i < value.length; i++) if (writeItem(s, ctx, value[i]) === FAIL) return s.within(i);
        return value;
      };
    },
    emit: CODEGEN &&
      emitCopy && {
        read(g, env) {
          if (!count) g.failIf(g.js`s.open`, g.js`s.needMoreInput()`);
          const items = count
            ? g.child(count, env)
            : g.local("count", g.js`Math.ceil((s.end - pos) / ${size})`);
          g.failIf(g.js`pos + ${items} * ${size} > s.end`, g.js`s.short(${items} * ${size})`);
          g.line`if (${items} * ${size} > ${SMALL} && ${swaps(env) && size > 1}) ${chargeFor}(s, ${items} * ${size});`;
          const oneByOne = g.local(
            "oneByOne",
            g.js`${swaps(env) && size > 1} || ${items} * ${size} <= ${SMALL}`,
          );
          const value = g.value(g.js`${oneByOne} ? new ${Class}(${items}) : undefined`);
          const each = (index: Code): Code =>
            g.local("item", g.js`${value}[${index}] = ${g.child(element, env)}`);
          emitCopy(
            g,
            items,
            oneByOne,
            each,
            () => g.line`${value} = ${g.call(g.js`${copyOut}(s, ${items}, ${swaps(env)})`)};`,
          );
          return value;
        },
        write(g, env, value) {
          const listed = g.local("listed", g.js`Array.isArray(${value})`);
          g.failIf(
            g.js`!${listed} && !(${value} instanceof ${Class} || ${isA}(${value}, ${Class}))`,
            g.js`s.refuse(${wanted}, ${value})`,
          );
          const items = g.local("count", g.js`${value}.length`);
          if (count) g.child(count, env, items);
          g.reserve(g.js`${items} * ${size}`);
          const oneByOne = g.js`${listed} || ${swaps(env) && size > 1} || ${items} * ${size} <= ${SMALL}`;
          const each = (index: Code): Code => {
            const item = g.local("item", g.js`${value}[${index}]`);
            g.at(index, () => g.child(element, env, item));
            return g.local("stored", g.js`${listed} ? 0 : ${item}`);
          };
          emitCopy(g, items, oneByOne, each, () => g.call(g.js`${copyIn}(s, ${value}, ${swaps(env)})`));
          return value;
        },
      },
  });
}

/**
 * A typed array of `length` numbers, or of all that are left. It is a copy, so alignment does not matter.
 * @example typedArray(le(int16), "sampleCount");
 */
export function typedArray<
  O extends number | bigint,
  I,
  T extends keyof Arrays,
  N extends string = never,
  C = Context,
>(
  item: Codec<O, I, string, T>,
  length?: Length<N, string, C>,
): Codec<ArrayFor<T>, ArrayFor<T> | readonly I[], "binary", Ref<NoInfer<N>>, C> {
  const element = nodeOf(item);
  const { kind, bits = 0, big } = element.number ?? {};
  const Class = classOf(`${big ? "big" : ""}${kind}${bits}`);
  demand(Class, "a number codec that has a typed array, at most inside le() or be()", item);
  return codec(
    typedArrayNode(element, Class, bits / 8, length === undefined ? undefined : lengthOf(length, "items")),
  );
}
