import type { Callback, Codec, Context, Length } from "@cp/core";
import {
  CHANGE_FIELDS,
  derivedLocally,
  emitGivenLength,
  emitPosition,
  emitRegion,
  emitSlotCall,
  givenLength,
  type Known,
  LEAF,
  lengthSettler,
  MERGE,
  mayBeSlot,
  type Ref,
  SCOPING,
  sizedNode,
} from "@cp/core/internal";
import {
  CODEGEN,
  type Code,
  type CodeGenerator,
  type Cursor,
  codec,
  demand,
  type Env,
  FAIL,
  type Fail,
  inRegion,
  type LengthNode,
  lengthOf,
  type Node,
  node,
  nodeOf,
  optionsOf,
  plural,
  positionOf,
  type Reader,
  readerOf,
  readRegion,
  type Scope,
  show,
  sizeByLength,
  wrapper,
  writerOf,
} from "@cp/core/kit";

/** Options of `padding`, `padded`, `aligned` and `alignTo`. */
export interface FillOptions {
  /** The byte to fill with. Default 0. */
  fill?: number;
  /** Parsing verifies the filler. */
  strict?: boolean;
}

/** Skips or writes `size` bytes of filler; may give `FAIL`. */
type Filler = ((s: Cursor, size: number) => Fail | undefined) & Required<FillOptions>;

function fillerOf(options: FillOptions): Filler {
  const { fill = 0, strict = false } = optionsOf(options, "fill strict");
  demand(Number.isInteger(fill) && fill >= 0 && fill <= 255, "a byte as fill", fill);
  const wanted = `the filler ${show(Uint8Array.of(fill))}`;
  const filler = (s: Cursor, size: number): Fail | undefined => {
    if (s.mode === "build") return s.pad(size, fill) ? undefined : FAIL;
    const stop = s.pos + size;
    if (s.mode === "parse" && stop > s.end) return s.short(size);
    for (let pos = s.pos; strict && s.mode === "parse" && pos < stop; pos++) {
      if (s.bytes[pos] !== fill) return s.mismatch(wanted, pos, { found: Uint8Array.of(s.bytes[pos]) });
    }
    s.pos = stop;
    return undefined;
  };
  return Object.assign(filler, { fill, strict });
}

/** Skips or writes filler in generated code, and gives no value. */
function emitFiller(g: CodeGenerator, filler: Filler, size: Code): Code {
  const { fill, strict } = filler;
  const quick = g.building
    ? g.js`${size} <= 16 && pos + ${size} <= s.capacity`
    : !strict && g.js`pos + ${size} <= s.end`;
  g.if(
    quick,
    () =>
      g.building
        ? g.line`for (let i = ${size}; i > 0; i--) bytes[pos++] = ${fill};`
        : g.line`pos += ${size};`,
    () => g.call(g.js`${filler}(s, ${size})`),
  );
  return g.js`undefined`;
}

/**
 * Filler, which has no value.
 * @example struct([{ flags: uint8 }, padding(3), { size: uint32 }]);
 */
export function padding<C = Context>(
  length: Length<string, string, C>,
  options: FillOptions = {},
): Codec<undefined, undefined, "binary", never, C> {
  const size = givenLength(length);
  const filler = fillerOf(options);
  const read = (env: Env): Reader => {
    const readSize = readerOf(size, env);
    return (s, ctx) => {
      const count = readSize(s, ctx);
      return count === FAIL ? FAIL : filler(s, count as number);
    };
  };
  const writeNone = (env: Env): Reader => {
    const writeSize = writerOf(size, env);
    return (s, ctx) => (writeSize(s, ctx, 0) === FAIL ? FAIL : undefined);
  };
  const min = size.min + (size.fixed ?? 0);
  return codec(
    node([size], {
      text: false,
      min,
      mayBeAbsent: true,
      needsValue: false,
      read,
      fixedWidth: size.fixed !== undefined,
      write: size.prefix ? writeNone : read,
      emit: CODEGEN && {
        read: (g, env) => emitFiller(g, filler, g.child(size, env)),
        write: size.prefix ? undefined : (g, env) => emitFiller(g, filler, emitGivenLength(g, env, size)),
      },
      size: sizeByLength(size),
    }),
  );
}

function paddedNode(length: LengthNode, inner: Node, filler: Filler): Node {
  // A length that is derived is just that of the data.
  const tight = sizedNode(length, inner, false);
  const fillUp = (s: Cursor, start: number, room: number): Fail | undefined => {
    const size = s.pos - start;
    const doubt = s.ledger?.markBytesUsed(start, s.pos, false);
    if (size > room && !doubt) return s.refuse(`at most ${plural(room)}`, size, "length", start);
    return filler(s, Math.max(room - size, 0));
  };
  return wrapper(tight, {
    text: false,
    allowedRewrites: MERGE | CHANGE_FIELDS,
    mapChildren: (change) => paddedNode(length, change(inner), filler),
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
        const written = g.child(inner, inRegion(env, true), value);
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
      const write = writerOf(inner, inRegion(env, true));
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
export function padded<O, I, M extends string, T extends string, N extends string = never, C = Context>(
  length: Length<N, string, C>,
  inner: Codec<O, I, M, T, NoInfer<C>>,
  options: FillOptions = {},
): Codec<O, I, "binary", Known<T> | Ref<NoInfer<N>>, C> {
  return codec(paddedNode(lengthOf(length), nodeOf(inner), fillerOf(options)));
}

/** A number, a name or a callback. */
type Modulus<C> = number | string | Callback<number | bigint, C>;

function modulusOf(modulus: unknown): LengthNode {
  const length = givenLength(modulus);
  demand(
    !length.prefix && length.fixed !== 0,
    "a positive number, a name or a callback to align to",
    modulus,
  );
  return length;
}

/** Fills until `size` is a multiple of `modulus`. */
function align(s: Cursor, size: number, modulus: unknown, filler: Filler): Fail | undefined {
  if (modulus === 0) return s.refuse("a positive number to align to", 0, "length");
  return modulus === FAIL
    ? FAIL
    : filler(s, ((modulus as number) - (size % (modulus as number))) % (modulus as number));
}

function emitAlign(g: CodeGenerator, env: Env, size: Code, modulus: LengthNode, filler: Filler): Code {
  const given = emitGivenLength(g, env, modulus);
  if (!modulus.fixed) g.failIf(g.js`${given} === 0`, g.js`${align}(s, 0, 0, ${filler})`);
  return emitFiller(g, filler, g.local("spare", g.js`(${given} - (${size}) % ${given}) % ${given}`));
}

function alignedNode(modulus: LengthNode, inner: Node, filler: Filler): Node {
  const around =
    (body: (s: Cursor, ctx: Scope, value: unknown) => unknown, readModulus: Reader): Reader =>
    (s, ctx, value?: unknown) => {
      const start = s.pos;
      const result = body(s, ctx, value);
      s.ledger?.markBytesUsed(start, s.pos, false);
      return result === FAIL ? FAIL : (align(s, s.pos - start, readModulus(s, ctx), filler) ?? result);
    };
  const sizeOf =
    (part: Node, env: Env): Reader =>
    (s, ctx) =>
      part.size(s, ctx, env);
  const emit = (g: CodeGenerator, env: Env, value?: Code): Code => {
    const [since, start] = [g.clock, g.local("start", g.js`pos`)];
    const result = g.child(inner, env, value);
    g.order.usesSize(since);
    if (value && g.order.lastLedgerHole >= since) g.line`s.ledger?.markBytesUsed(${start}, pos, false);`;
    emitAlign(g, env, g.js`pos - ${start}`, modulus, filler);
    return result;
  };
  return wrapper(
    inner,
    {
      text: false,
      mayBeOmitted: false,
      fixedWidth: false,
      allowedRewrites: MERGE | CHANGE_FIELDS,
      mapChildren: (change) => alignedNode(modulus, change(inner), filler),
      emit: CODEGEN && { read: emit, write: emit },
      read: (env) => around(readerOf(inner, env), readerOf(modulus, env)),
      write: (env) => around(writerOf(inner, env), readerOf(modulus, env)),
      size: (s, ctx, env) => around(sizeOf(inner, env), sizeOf(modulus, env))(s, ctx),
    },
    [inner, modulus, LEAF],
  );
}

/**
 * A codec, then filler until its size is a multiple of `modulus`.
 * @example aligned(4, string(uint8)).build("hi"); // 02 68 69 00
 */
export function aligned<O, I, M extends string, T extends string, C = Context>(
  modulus: Modulus<C>,
  inner: Codec<O, I, M, T, NoInfer<C>>,
  options: FillOptions = {},
): Codec<O, I, "binary", Known<T>, C> {
  return codec(alignedNode(modulusOf(modulus), nodeOf(inner), fillerOf(options)));
}

/**
 * Filler until the position is a multiple of `modulus`.
 * @example struct([{ name: cString() }, alignTo(4), { size: uint32 }]);
 */
export function alignTo<C = Context>(
  modulus: Modulus<C>,
  options: FillOptions = {},
): Codec<undefined, undefined, "binary", never, C> {
  const length = modulusOf(modulus);
  const filler = fillerOf(options);
  const run = (env: Env): Reader => {
    const readModulus = readerOf(length, env);
    return (s, ctx) => align(s, positionOf(s), readModulus(s, ctx), filler);
  };
  const size: Node["size"] = (s, ctx, env) =>
    s.layer
      ? s.fail("size", "the size depends on where the target is placed")
      : align(s, s.pos, length.size(s, ctx, env), filler);
  const emit = (g: CodeGenerator, env: Env): Code => emitAlign(g, env, emitPosition(g), length, filler);
  // `defersWork` tells lists and derived fields that the size depends on the position.
  return codec(
    node([length], {
      text: false,
      defersWork: SCOPING,
      mayBeAbsent: true,
      needsValue: false,
      read: run,
      write: run,
      usesPosition: true,
      emit: CODEGEN && { read: emit, write: emit },
      size,
    }),
  );
}
