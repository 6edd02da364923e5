import { CODEGEN } from "../base/codegen.ts";
import { FAIL } from "../base/failure.ts";
import type { Context } from "../base/public-types.ts";
import { sameValue } from "../base/same-value.ts";
import { show } from "../base/show.ts";
import { emitMapping, mappedNode, mappingWriter, type ValueChange } from "../combinators/mapped-node.ts";
import { emitMapper, type Mapper, type Mapping, mappersOf } from "../combinators/mapper.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward, Settled } from "../engine/codec-types.ts";
import type { Cursor } from "../engine/cursor.ts";
import type { Node } from "../engine/node.ts";

/** Gives a derived length as it would be read back, which must be as it went in: 7 bytes are not 2 words. */
function checkReadBack(s: Cursor, back: unknown, length: unknown, pos: number): unknown {
  if (back === FAIL || sameValue(back, length)) return back;
  return s.fail("length", `the length ${show(length)} would be read back as ${show(back)}`, pos);
}

/** Lengths are numbers, but a mapping around a 64-bit field may reckon in bigint. */
function eitherKind(encode: Mapper): Mapper {
  const mapper: Mapper = (s, ctx, value, pos, env) => {
    const raw = encode(s, ctx, value, pos, env);
    return raw === FAIL && typeof value === "number" ? encode(s, ctx, BigInt(value), pos, env) : raw;
  };
  mapper.traits = encode.traits;
  return mapper;
}

/** A mapping each way, which must be exact for a derived length. */
export function adaptation(decode: Mapper, encode: Mapper): ValueChange {
  const lengthEncoder = (inner: Node): Mapper => (inner.integer === "bigint" ? eitherKind(encode) : encode);
  return {
    decode,
    operands: [decode.traits, encode.traits],
    traits: { canGive: undefined, notation: undefined },
    write(write, env, inner) {
      if (!env.writesLength || !inner.integer) return mappingWriter(write, inner, decode, encode, env);
      const encodeLength = lengthEncoder(inner);
      return (s, ctx, value) => {
        const { pos } = s;
        const raw = encodeLength(s, ctx, value, pos, env);
        const written = raw === FAIL ? FAIL : write(s, ctx, raw);
        return checkReadBack(s, written === FAIL ? FAIL : decode(s, ctx, written, pos, env), value, pos);
      };
    },
    emitWrite:
      CODEGEN &&
      ((g, env, value, inner) => {
        if (!env.writesLength || !inner.integer) return emitMapping(g, env, value, inner, decode, encode);
        const start = g.local("start", g.js`pos`);
        const back = emitMapper(
          g,
          decode,
          g.child(inner, env, emitMapper(g, lengthEncoder(inner), value, start)),
          start,
        );
        g.if(g.js`${back} !== ${value}`, () =>
          g.call(g.js`${checkReadBack}(s, ${back}, ${value}, ${start})`),
        );
        return back;
      }),
  };
}

/**
 * Maps the value each way.
 * @example adapt(int16, { decode: (raw) => raw / 10, encode: (celsius) => Math.round(celsius * 10) });
 */
export function adapt<
  RawOut,
  RawIn,
  M extends string,
  T extends string,
  O,
  I = O,
  C = Context,
  const Encoded extends RawIn = RawIn,
>(
  inner: Codec<RawOut, RawIn, M, T, NoInfer<C>>,
  mapping: Mapping<Exclude<NoInfer<RawOut>, undefined>, Encoded, O, I, C>,
): Codec<O | Extract<RawOut, undefined>, Settled<I> | Extract<RawIn, undefined>, M, Outward<T>, C> {
  return codec(mappedNode(nodeOf(inner), adaptation(...mappersOf(mapping))));
}
