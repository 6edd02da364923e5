import { CODEGEN } from "../base/codegen.ts";
import { demand, optionsOf } from "../base/demand.ts";
import { MOST_SHOWN, show, showList } from "../base/show.ts";
import type { Cursor } from "../engine/cursor.ts";
import type { Node } from "../engine/node.ts";
import { notationOf } from "../engine/notation.ts";
import { emitLookUp, tableOf } from "./key-table.ts";
import { emitMapping, mappedNode, mappingWriter } from "./mapped-node.ts";
import { type Mapper, PURE } from "./mapper.ts";

/** Options of `enumOf` and `nativeEnum`. */
export interface EnumOptions<F, Open> {
  /** What an unknown value parses to. */
  fallback?: F;
  /** An unknown value parses to itself, and builds again. */
  open?: Open;
}

/** The raw values that an enum gives or takes too, if it is open. */
export type OpenValue<O, Open> = true extends Open ? O : never;

type Member = readonly [member: unknown, raw: unknown];

/** A mapper that looks in a table first, and otherwise does as `other`. */
function tableMapper(
  table: ReadonlyMap<unknown, unknown>,
  other: (s: Cursor, value: unknown, pos: number) => unknown,
): Mapper {
  const mapper: Mapper = (s, _, value, pos) => table.get(value) ?? other(s, value, pos);
  mapper.traits = PURE;
  mapper.emit =
    CODEGEN &&
    ((g, value, pos) => {
      const found = g.value(emitLookUp(g, table, value, undefined));
      g.if(
        g.js`${found} === undefined`,
        () => g.line`${found} = ${g.call(g.js`${other}(s, ${value}, ${pos})`)};`,
      );
      return found;
    });
  return mapper;
}

export function enumNode(
  inner: Node,
  pairs: readonly Member[],
  options: EnumOptions<unknown, boolean>,
): Node {
  const { fallback, open } = optionsOf(options, "fallback open");
  demand(!open || fallback === undefined, "either fallback or open", options);
  const members = tableOf(
    pairs.map(([member, raw]) => [raw, member]),
    false,
  );
  const raws = new Map(pairs);
  const values = pairs.map(([, raw]) => raw);
  const spell = notationOf(inner, values);
  const knownMembers = `one of ${show(pairs.map(([member]) => member))}`;
  const knownRaws = `one of [${showList(values.slice(0, MOST_SHOWN).map(spell), values.length)}]`;
  const mayBeRaw = (value: unknown): boolean => !!open && !(inner.integer && typeof value === "string");
  const decode = tableMapper(members, (s, raw, pos) => {
    if (fallback !== undefined) return fallback;
    // An open value that spells a member would build as that member.
    return open && !raws.has(raw) ? raw : s.refuse(knownRaws, raw, "mismatch", pos, spell);
  });
  const encode = tableMapper(raws, (s, member) =>
    mayBeRaw(member) ? member : s.refuse(knownMembers, member, "mismatch"),
  );
  // An alias, or a raw value that has a name, must reach `ctx` as parsing would give it.
  const canonical = (value: unknown): unknown => members.get(raws.get(value) ?? value) ?? value;
  const oneNameEach = !open && pairs.every(([member]) => canonical(member) === member);
  return mappedNode(inner, {
    decode,
    traits: {
      notation: undefined,
      mayChangeValue: !oneNameEach || !inner.needsValue || inner.mayChangeValue,
      canGive: (value) => raws.has(value) || value === fallback || (mayBeRaw(value) && !members.has(value)),
    },
    write(write, env, raw) {
      const mapped = mappingWriter(write, raw, decode, encode, env);
      if (oneNameEach) return mapped;
      return (s, ctx, value) => {
        const written = mapped(s, ctx, value);
        return written === value ? canonical(value) : written;
      };
    },
    emitWrite:
      CODEGEN &&
      ((g, env, value, raw) => {
        const written = emitMapping(g, env, value, raw, decode, encode);
        return oneNameEach
          ? written
          : g.ifUsed(raws, () => g.js`${written} === ${value} ? ${canonical}(${value}) : ${written}`);
      }),
  });
}
