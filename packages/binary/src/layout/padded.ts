import type { Codec, Context, Length } from "@cp/core";
import { SchemaError } from "@cp/core";
import {
  CHANGE_FIELDS,
  derivedLocally,
  emitGivenLength,
  emitRegion,
  emitSlotCall,
  envInside,
  type Known,
  lengthSettler,
  MERGE,
  markUsed,
  mayBeSlot,
  PART,
  type Ref,
  sizedNode,
  withAudit,
} from "@cp/core/internal";
import {
  CODEGEN,
  type Cursor,
  codec,
  FAIL,
  type Fail,
  inRegion,
  type LengthNode,
  lengthOf,
  type Node,
  nodeOf,
  plural,
  type Reader,
  readerOf,
  readRegion,
  wrapper,
  writerOf,
} from "@cp/core/kit";
import { emitFiller, type Filler, type FillOptions, fillerOf } from "./filler.ts";

function paddedNode(length: LengthNode, content: Node, filler: Filler): Node {
  const inner = withAudit(content, PART);
  if (content.footer && !length.prefix && !length.name)
    throw new SchemaError(
      "the filler of padded would come after the fromEnd in it; use sized, with a pool or padding",
    );
  // A length that is derived is just that of the data.
  const tight = sizedNode(length, content, false);
  const fillUp = (s: Cursor, start: number, room: number): Fail | undefined => {
    const size = s.pos - start;
    const doubt = markUsed(s, start, s.pos, false);
    if (size > room && !doubt) return s.refuse(`at most ${plural(room, s.unit)}`, size, "length", start);
    return filler(s, Math.max(room - size, 0));
  };
  return wrapper(tight, {
    text: false,
    allowedRewrites: MERGE | CHANGE_FIELDS,
    mapChildren: (change) => paddedNode(length, change(content), filler),
    emit: CODEGEN && {
      read(g, env) {
        const size = g.child(length, env);
        g.failIf(g.js`pos + ${size} > s.end`, g.js`s.short(${size})`);
        return emitRegion(g, size, false, () => {
          const value = g.child(inner, inRegion(env, true));
          emitFiller(g, filler, g.local("spare", g.js`s.end - pos`));
          return value;
        });
      },
      write(g, env, value) {
        const { name, prefix } = length;
        if (prefix || derivedLocally(g, name)) return g.child(tight, env, value);
        const slot =
          name !== undefined && mayBeSlot(g, name) && emitSlotCall(g, name, length.slot, g.js`undefined`);
        const [room, start] = [g.local("room"), g.local("start", g.js`pos`)];
        g.if(
          !slot || g.js`${slot} === undefined`,
          () => g.line`${room} = ${emitGivenLength(g, env, length)};`,
        );
        const since = g.clock;
        const written = g.child(inner, envInside(env, length, inner), value);
        g.order.usesSize(since);
        g.if(
          g.js`${room} !== undefined`,
          () => g.call(g.js`${fillUp}(s, ${start}, ${room})`),
          () => slot && emitSlotCall(g, name, lengthSettler(length, env), start),
        );
        return written;
      },
    },
    read(env) {
      const readLength = readerOf(length, env);
      const read = readerOf(inner, inRegion(env, true));
      const readAll: Reader = (s, ctx) => {
        const value = read(s, ctx);
        return value === FAIL ? FAIL : (filler(s, s.end - s.pos) ?? value);
      };
      return (s, ctx) => {
        const size = readLength(s, ctx);
        return size === FAIL ? FAIL : readRegion(s, ctx, readAll, size as number, true);
      };
    },
    write(env) {
      const [readLength, writeTight] = [readerOf(length, env), writerOf(tight, env)];
      const write = writerOf(inner, envInside(env, length, inner));
      return (s, ctx, value) => {
        const derived = length.prefix || length.slot?.(s, ctx);
        if (derived) return writeTight(s, ctx, value);
        const start = s.pos;
        const room = readLength(s, ctx) as number | Fail;
        const written = room === FAIL ? FAIL : write(s, ctx, value);
        return room === FAIL || written === FAIL ? FAIL : (fillUp(s, start, room) ?? written);
      };
    },
  });
}

/**
 * A codec, then filler up to `length` bytes.
 * @example padded(4, uint8).build(1); // 01 00 00 00
 */
export function padded<
  O,
  I,
  M extends string,
  T extends string,
  N extends string = never,
  C = Context,
  S = unknown,
>(
  length: Length<N, string, C>,
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
  options: FillOptions = {},
): Codec<O, I, "binary", Known<T> | Ref<NoInfer<N>>, C, S> {
  return codec(paddedNode(lengthOf(length), nodeOf(inner), fillerOf(options)));
}
