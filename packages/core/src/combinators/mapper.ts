import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import type { Context, State } from "../base/public-types.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import { withoutExtent } from "../engine/dependencies.ts";
import type { Env } from "../engine/env.ts";
import { LEAF } from "../engine/trait-rules.ts";
import type { Traits } from "../engine/traits.ts";
import { placeOf } from "../engine/units.ts";
import { emitState, stateOf } from "../engine/user-state.ts";
import { SCOPING } from "../struct/scoping.ts";

/** Maps the value of the field at `pos`; may give `FAIL`. */
export interface Mapper {
  (s: Cursor, ctx: Scope, value: unknown, pos: number, env?: Env): unknown;
  /** What it depends on, as a part that takes no space. */
  traits: Traits;
  /** Its usual course in generated code. */
  emit?: ((g: CodeGenerator, value: Code, pos: Code) => Code) | false;
}

/** Two functions that undo each other. */
export interface Mapping<RawOut, RawIn, O, I = O, C = Context> {
  decode: (raw: RawOut, ctx: NoInfer<C>, state: State) => O;
  encode: (value: I, ctx: NoInfer<C>, state: State) => RawIn;
}

/** The traits of a mapper that looks at nothing but its value. */
export const PURE: Traits = /* @__PURE__ */ (() => ({
  ...withoutExtent(LEAF),
  fixedWidth: true,
  weight: 0.5,
}))();

function threwAt(s: Cursor, cause: unknown, pos: number): Fail {
  s.threw(cause);
  if (s.failure.code === "callback")
    Object.assign(s.failure, { pos: Math.floor(placeOf(s, pos)), offset: placeOf(s, pos) - s.origin });
  return FAIL;
}

/** A user's `(value, ctx, state) => result`. A function of one parameter is given just that, and needs no scope. */
export function mapperOf(user: (value: never, ...rest: never[]) => unknown): Mapper {
  demand(typeof user === "function", "a function", user);
  const call = user as (...args: unknown[]) => unknown;
  const pure = user.length === 1;
  const mapper: Mapper = (s, ctx, value, pos, env) => {
    try {
      return pure ? call(value) : call(value, ctx, stateOf(s, ctx, env));
    } catch (cause) {
      return threwAt(s, cause, pos);
    }
  };
  mapper.traits = pure ? PURE : { ...PURE, fixedWidth: false, usesContext: SCOPING, usesPosition: true };
  // The user's own function is called, so that V8 can inline it.
  mapper.emit =
    CODEGEN &&
    ((g, value, pos) => {
      const result = g.value();
      const given = pure ? value : g.js`${value}, ${g.scope()}, ${emitState(g, user.length !== 2)}`;
      g.line`s.pos = pos; try { ${result} = ${user}(${given}); } catch (cause) { ${threwAt}(s, cause, ${pos}); ${g.fail()} }`;
      if (!pure) g.line`pos = s.pos; bytes = s.bytes;`;
      return result;
    });
  return mapper;
}

export function mappersOf(
  mapping: Mapping<never, unknown, unknown, never, never>,
): [decode: Mapper, encode: Mapper] {
  demand(
    typeof mapping?.decode === "function" && typeof mapping.encode === "function",
    "{ decode, encode }",
    mapping,
  );
  return [mapperOf(mapping.decode), mapperOf(mapping.encode)];
}

export function emitMapper(g: CodeGenerator, mapper: Mapper, value: Code, pos: Code): Code {
  if (mapper.emit) return mapper.emit(g, value, pos);
  if (mapper.traits.usesPosition) g.order.usesBytes();
  return g.call(
    g.js`${mapper}(s, ${mapper.traits.usesContext ? g.scope() : g.js`ctx`}, ${value}, ${pos}, ${g.env})`,
  );
}
