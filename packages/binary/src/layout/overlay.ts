import type { AnyCodec, Codec, Context, Input, Output } from "@cp/core";
import {
  attempting,
  audited,
  emitStep,
  type Field,
  type Flat,
  fixedSize,
  LEAF,
  markUsed,
  nearMissWithin,
  noteUnwritten,
  type Optionalize,
  own,
  PART,
  padUnits,
  partsOf,
  RESTART,
  refuseSpareKey,
  sameBytes,
  unaudited,
  valuesOf,
  withoutExtent,
} from "@cp/core/internal";
import {
  CODEGEN,
  type Cursor,
  choice,
  codec,
  demand,
  type Env,
  FAIL,
  type Fail,
  type Node,
  node,
  readerOf,
  type Scope,
  type Writer,
  writerOf,
} from "@cp/core/kit";

type Members<F> = Optionalize<{
  -readonly [K in keyof F as K extends `_${string}` ? never : K]: Output<F[K]>;
}>;

/** The output between two positions; in a bit stream, with the rest of its last byte. */
function copyOut({ bytes, bits }: Cursor, start: number, end: number): Uint8Array {
  return bits ? bits.getBytes(bytes, start, Math.ceil((end - start) / 8)) : bytes.slice(start, end);
}

function copyIn({ bytes, bits }: Cursor, data: Uint8Array, start: number, end: number): void {
  if (bits) bits.setBits(bytes, start, data, end - start);
  else bytes.set(data.subarray(0, end - start), start);
}

/**
 * Writes a later member over the bytes from `start` to the cursor, if it builds, agrees with them and takes at most
 * `room` bytes. Otherwise all stays as it was.
 */
function laterWriter(
  member: Node,
  env: Env,
  room: number,
): (s: Cursor, ctx: Scope, value: unknown, start: number) => Fail | undefined {
  const write = writerOf(member, unaudited(env));
  const agreeing: Writer = (s, ctx, given) => {
    const [value, earlier, end] = given as [unknown, Uint8Array, number];
    const start = s.pos;
    if (write(s, ctx, value) === FAIL) {
      s.failure.fatal = s.failure.code === "limit" || s.failure.problem === RESTART;
      return FAIL;
    }
    const shared = Math.min(s.pos, end);
    const later = copyOut(s, start, shared);
    copyIn(s, earlier, start, shared);
    const agrees = markUsed(s, start, shared, true) || sameBytes(later, copyOut(s, start, shared));
    return agrees && s.pos - start <= room ? undefined : s.fail("overlap", "the members differ");
  };
  const attempt = attempting(agreeing, member, env, true);
  return (s, ctx, value, start) => {
    const end = s.pos;
    // Placeholders cannot be compared, so that is left to the next pass.
    if (markUsed(s, start, end, true)) return undefined;
    const earlier = copyOut(s, start, end);
    s.pos = start;
    if (attempt(s, ctx, [value, earlier, end]) === FAIL && s.failure.code !== "stop") return FAIL;
    copyIn(s, earlier, start, end);
    s.pos = Math.max(s.pos, end);
    return undefined;
  };
}

function overlayWriter(members: readonly Field[], env: Env): Writer {
  const writers = members.map(({ node: member }) => writerOf(audited(member, env, PART), env));
  const widest = Math.max(...members.map(({ node: member }) => fixedSize(member, env) ?? member.min));
  const laterWriters = members.map(({ node: member }) =>
    laterWriter(member, env, env.regionSize ?? Number.POSITIVE_INFINITY),
  );
  return (s, ctx, value) => {
    const values = valuesOf(s, value);
    if (values === FAIL || (env.refusesSpareKeys && refuseSpareKey(s, values, members))) return FAIL;
    const first = members.findIndex(({ name }) => own(values, name) !== undefined);
    if (first < 0) return s.refuse("a value for one of the members", value, "missing");
    const { pos, trail } = s;
    for (let i = 0; i < members.length; i++) {
      const { name } = members[i];
      const given = own(values, name);
      if (env.readBack && i !== first) noteUnwritten(s);
      if (given === undefined) continue;
      s.trail = { key: name, up: trail };
      const written = i === first ? writers[i](s, ctx, given) : laterWriters[i](s, ctx, given, pos);
      s.trail = trail;
      if (written === FAIL) return s.within(name);
    }
    return padUnits(s, Math.max(pos + widest - s.pos, 0)) ? value : FAIL;
  };
}

/**
 * A C union: every member is read from the same place. It builds from the first one supplied, and from later ones
 * that agree with it, with zeros up to the size of the widest.
 * @example overlay({ bits: uint32, value: float32 }).build({ value: 1.5 }); // 3f c0 00 00
 */
export function overlay<F extends Readonly<Record<string, AnyCodec<NoInfer<C>>>>, C = Context>(
  fields: F,
): Codec<Members<F>, Flat<{ -readonly [K in keyof F]?: Input<F[K]> }>, "binary", never, C> {
  const members = Array.isArray(fields) ? [] : partsOf(fields).flatMap((part) => part.fields);
  demand(members.length, "an object of members", fields);
  const nodes = members.map((member) => member.node);
  return codec(
    node(nodes.map(withoutExtent), {
      text: false,
      anyUnit: true,
      min: Math.max(...nodes.map((member) => member.min)),
      alignment: choice(nodes).alignment,
      earlyExit: false,
      usesPosition: true,
      leadingTexts: LEAF.leadingTexts,
      emit: CODEGEN && {
        read(g, env) {
          const [start, end, result] = [
            g.local("start", g.js`pos`),
            g.local("end", g.js`pos`),
            g.value(g.js`{}`),
          ];
          for (const { name, node: member } of members) {
            g.line`pos = ${start};`;
            const value = g.at(name, () => {
              emitStep(g);
              return g.child(audited(member, env, PART), env);
            });
            if (name[0] !== "_") g.line`if (${value} !== undefined) ${result}[${name}] = ${value};`;
            g.line`if (pos > ${end}) ${end} = pos;`;
          }
          g.line`pos = ${end};`;
          return result;
        },
      },
      read(env) {
        const readers = members.map(({ name, node: member }) => {
          const read = readerOf(audited(member, env, PART), env);
          return env.hook?.(read, member, name) ?? read;
        });
        return (s, ctx) => {
          const result: Record<string, unknown> = {};
          const { pos, trail } = s;
          let end = pos;
          for (const [i, { name }] of members.entries()) {
            s.pos = pos;
            s.trail = { key: name, up: trail };
            const { nearMiss } = s;
            const value = --s.steps < 0 ? s.exceed("steps") : readers[i](s, ctx);
            nearMissWithin(s, nearMiss, name);
            s.trail = trail;
            if (value === FAIL) return s.within(name);
            if (value !== undefined && name[0] !== "_") result[name] = value;
            end = Math.max(end, s.pos);
          }
          s.pos = end;
          return result;
        };
      },
      write: (env) => overlayWriter(members, env),
      size(s, ctx, env) {
        const { pos } = s;
        let end = pos;
        for (const { name, node: member } of members) {
          s.pos = pos;
          if (member.size(s, ctx, env) === FAIL) return s.within(name);
          end = Math.max(end, s.pos);
        }
        s.pos = end;
        return undefined;
      },
    }),
  );
}
