import type { AnyCodec, Codec, Context, Input, Output } from "@cp/core";
import {
  emitStep,
  type Flat,
  fixedSize,
  LEAF,
  type Optionalize,
  own,
  partsOf,
  refuseSpareKey,
  valuesOf,
  withoutExtent,
} from "@cp/core/internal";
import { CODEGEN, codec, demand, FAIL, node, readerOf, writerOf } from "@cp/core/kit";

type Members<F> = Optionalize<{
  -readonly [K in keyof F as K extends `_${string}` ? never : K]: Output<F[K]>;
}>;

/**
 * A C union: every member is read from the same place. It builds from the first one supplied, with zeros up
 * to the size of the widest.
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
      min: Math.max(...nodes.map((member) => member.min)),
      earlyExit: false,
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
              return g.child(member, env);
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
          const read = readerOf(member, env);
          return env.hook?.(read, member, name) ?? read;
        });
        return (s, ctx) => {
          const result: Record<string, unknown> = {};
          const { pos, trail } = s;
          let end = pos;
          for (const [i, { name }] of members.entries()) {
            s.pos = pos;
            s.trail = { key: name, up: trail };
            const value = --s.steps < 0 ? s.exceed("steps") : readers[i](s, ctx);
            s.trail = trail;
            if (value === FAIL) return s.within(name);
            if (value !== undefined && name[0] !== "_") result[name] = value;
            end = Math.max(end, s.pos);
          }
          s.pos = end;
          return result;
        };
      },
      write(env) {
        const writers = nodes.map((member) => writerOf(member, env));
        const widest = Math.max(...nodes.map((member) => fixedSize(member, env) ?? member.min));
        return (s, ctx, value) => {
          const values = valuesOf(s, value);
          if (values === FAIL || (env.refusesSpareKeys && refuseSpareKey(s, values, members))) return FAIL;
          const index = members.findIndex(({ name }) => own(values, name) !== undefined);
          if (index < 0) return s.refuse("a value for one of the members", value, "missing");
          const { name } = members[index];
          const { pos, trail } = s;
          s.trail = { key: name, up: trail };
          const written = writers[index](s, ctx, values[name]);
          s.trail = trail;
          if (written === FAIL) return s.within(name);
          return s.pad(Math.max(pos + widest - s.pos, 0)) ? value : FAIL;
        };
      },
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
