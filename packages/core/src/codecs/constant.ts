import { isBytes } from "../base/any-realm.ts";
import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { sameValue } from "../base/same-value.ts";
import { mappedNode } from "../combinators/mapped-node.ts";
import { type Mapper, PURE } from "../combinators/mapper.ts";
import { codec, isCodec, nodeOf } from "../engine/codec.ts";
import type { Codec, Outward } from "../engine/codec-types.ts";
import { Cursor } from "../engine/cursor.ts";
import { needsScope } from "../engine/dependencies.ts";
import { type Env, envWith, PLAIN } from "../engine/env.ts";
import { copyNode, type Node } from "../engine/node.ts";
import { notationOf } from "../engine/notation.ts";
import { literal } from "../struct/literal.ts";
import { NO_GLOBALS } from "../struct/scope.ts";

function constantNode(inner: Node, value: unknown): Node {
  const spell = notationOf(inner, [value]);
  const shown = spell(value);
  const refuse = (s: Cursor, given: unknown): Fail => s.refuse(shown, given, "mismatch", s.pos, spell);
  const decode: Mapper = (s, _, found, pos) =>
    sameValue(found, value)
      ? found
      : s.fail("mismatch", () => `expected ${shown}, found ${spell(found)}`, pos, { expected: value, found });
  decode.traits = PURE;
  decode.emit =
    CODEGEN &&
    ((g, found, start) => {
      g.if(g.js`${found} !== ${value}`, () => g.call(g.js`${decode}(s, ctx, ${found}, ${start})`));
      return found;
    });
  const self = mappedNode(inner, {
    decode,
    traits: { needsValue: false, mayChangeValue: true, choosesOwnValue: true, preset: () => value },
    write: (write) => (s, ctx, given) =>
      given === undefined || sameValue(given, value) ? write(s, ctx, value) : refuse(s, given),
    emitWrite:
      CODEGEN &&
      ((g, env, given, field) => {
        const wrong = g.js`${given} !== undefined && ${given} !== ${value} && !${sameValue}(${given}, ${value})`;
        g.failIf(wrong, g.js`${refuse}(s, ${given})`);
        return g.child(field, env, g.value(value));
      }),
  });
  /** The bytes of the value, unless they depend on other fields. */
  const built = (env: Env): Uint8Array | undefined => {
    const s = new Cursor("build", new Uint8Array(), 0);
    const alone = !env.bits && !needsScope(inner) && !inner.sharedBytes && !inner.mayBeOmitted;
    return alone && inner.write(envWith(env, { compiled: false }))(s, NO_GLOBALS, value) !== FAIL
      ? s.bytes.slice(0, s.pos)
      : undefined;
  };
  // Text and varints can spell one value in several ways.
  const spelling = inner.number?.kind.endsWith("int") ? built : undefined;
  return copyNode(self, {
    emit: CODEGEN && {
      ...self.emit,
      mayAccept: (g, _, given) =>
        typeof value === "object" ||
        Number.isNaN(value) ||
        g.js`${given} === ${value} || typeof ${given} !== ${typeof value}`,
    },
    ...(spelling && {
      leadingBytes: spelling,
      firstBytes: (env) => spelling(env) && [(spelling(env) as Uint8Array)[0]],
    }),
    leadingTexts() {
      // One byte is the same in either order; ETX, say.
      const bytes = inner.number && built(PLAIN);
      return bytes?.length === 1 && bytes[0] < 128 ? [String.fromCharCode(bytes[0])] : inner.leadingTexts();
    },
    size(s, ctx, env) {
      const { pos } = s;
      if (inner.size(s, ctx, env) !== FAIL) return value;
      const bytes = built(env);
      if (bytes) s.pos = pos + bytes.length;
      return bytes ? value : FAIL;
    },
  });
}

/**
 * Fixed text, fixed bytes, or a fixed value of a codec. It builds without a value.
 * @example struct([constant("RIFF"), { version: constant(uint8, 2) }]);
 */
export function constant<V extends string>(text: V): Codec<V, V | undefined, "text", never>;
export function constant(bytes: Uint8Array): Codec<Uint8Array, Uint8Array | undefined, "binary", never>;
export function constant<O, I, M extends string, T extends string, const V extends I>(
  inner: Codec<O, I, M, T>,
  value: V,
): Codec<
  V extends O & (string | number | bigint | boolean) ? V : O,
  (V extends O & (string | number | bigint | boolean) ? V : O | V) | undefined,
  M,
  Outward<T>
>;
export function constant(source: unknown, value?: unknown): unknown {
  if (typeof source === "string") return codec(literal(source));
  if (isBytes(source)) return codec(literal(new Uint8Array(source)));
  demand(isCodec(source) && value !== undefined, "text, a Uint8Array, or a codec and its value", source);
  return codec(constantNode(nodeOf(source), value));
}
