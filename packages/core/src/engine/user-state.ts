import { isBytes } from "../base/any-realm.ts";
import { SchemaError } from "../base/errors.ts";
import type { Fail } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import type { Context, State } from "../base/public-types.ts";
import { plural } from "../base/show.ts";
import { toError } from "../base/to-error.ts";
import type { Code } from "./code.ts";
import type { CodeGenerator } from "./code-generator.ts";
import type { Cursor, Scope } from "./cursor.ts";
import type { Env } from "./env.ts";
import { envWith, PLAIN } from "./env.ts";
import { unsized } from "./node.ts";
import { cursorOnOutput } from "./output-cursor.ts";
import { needEarlier, needRest } from "./region.ts";
import { runInside } from "./run-inside.ts";
import { withSettings } from "./settings.ts";
import { markUsed, placeOf, reserveUnits } from "./units.ts";

/** The position as users count it. When building, what lies before it can then no longer change width unnoticed. */
export function positionOf(s: Cursor): number {
  s.ledger?.markPositionUsed();
  return s.pos - (s.bits ? s.bitOrigin : s.origin);
}

/** `positionOf` in generated code. */
export function emitPosition(g: CodeGenerator): Code {
  g.order.usesSize();
  if (g.building) g.line`s.ledger?.markPositionUsed();`;
  return g.value(g.bits ? g.js`pos - s.bitOrigin` : g.js`pos - s.origin`);
}

/** Notes that a user's function which is given the `State` is about to run, and may look at the output if it `declares` that parameter. */
export function emitState(g: CodeGenerator, declares = true): Code {
  if (!declares) g.order.usesSize();
  else if (g.building && g.env.cautious) g.yieldControl();
  else g.order.usesBytes();
  return g.js`${stateOf}(s, ${g.scope()}, ${g.env})`;
}

/** Throws the recorded failure through a user's function, for `Cursor.threw` to pick up again. */
function raise(s: Cursor, _recorded?: Fail): never {
  // Waiting for a stream is too common to be worth an `Error`.
  if (s.failure.awaitsInput) throw s.failure;
  s.failure.thrown = toError(s.failure);
  throw s.failure.thrown;
}

class UserState implements State {
  readonly #s: Cursor;
  #ctx: Scope | undefined;
  #env: Env | undefined;

  constructor(s: Cursor) {
    this.#s = s;
  }

  /** Notes where the function that is about to run stands. */
  static at(state: UserState, ctx: Scope | undefined, env: Env | undefined): State {
    state.#ctx = ctx;
    state.#env = env;
    return state;
  }

  get building(): boolean {
    return this.#s.mode === "build";
  }

  #run(s: Cursor, codec: unknown, value?: unknown): unknown {
    const [ctx, env] = [this.#ctx, this.#env];
    const result = runInside(
      s,
      ctx,
      env ?? envWith(withSettings(PLAIN, s.options), { bits: s.bits }),
      codec,
      value,
    );
    UserState.at(this, ctx, env);
    if (result !== FAIL) return result;
    this.#s.failure = s.failure;
    return raise(this.#s);
  }

  parse<O>(codec: unknown): O {
    const s = this.#s;
    if (s.mode === "parse") return this.#run(s, codec) as O;
    if (s.mode === "size") raise(s, unsized(s) as Fail);
    const output = cursorOnOutput(s, s.pos, false);
    output.end = output.inputEnd = this.#end();
    markUsed(s, s.pos, output.end, true);
    const value = this.#run(output, codec);
    s.pos = output.pos;
    return value as O;
  }

  build(codec: unknown, value: unknown): void {
    const s = this.#s;
    if (s.mode !== "build") raise(s, s.abort("argument", "build() is only for building"));
    this.#run(s, codec, value);
  }

  get globals(): Record<string, Context> {
    return this.#s.options.context ?? {};
  }

  /** Where the region, or the output so far, ends. */
  #end(): number {
    const s = this.#s;
    if (s.mode !== "build") return s.end;
    if (s.bits) return s.pos;
    s.reach = Math.max(s.reach, s.pos);
    return s.reach;
  }

  tell(): number {
    return positionOf(this.#s);
  }

  seek(position: number, whence: "start" | "current" | "end" = "start"): number {
    const s = this.#s;
    if (s.bits)
      raise(s, s.abort("schema", "seek() cannot be used inside bitwise", s.pos, undefined, SchemaError));
    const end = this.#end();
    if (whence === "end" && s.open) raise(s, s.needMoreInput());
    const pos = { start: s.origin, current: s.pos, end }[whence] + position;
    if (s.source && pos < 0 && pos >= s.origin) raise(s, needEarlier(s, pos));
    if (!Number.isSafeInteger(pos) || pos < Math.max(s.origin, 0))
      raise(s, s.refuse("a position after the start", position, "range"));
    if (pos > end) {
      if (s.mode !== "build") raise(s, s.short(pos - s.pos));
      s.pos = end;
      if (!s.pad(pos - end)) raise(s);
    }
    s.pos = pos;
    return positionOf(s);
  }

  read(size: number): Uint8Array {
    const s = this.#s;
    const { pos } = s;
    if (!Number.isSafeInteger(size) || size < 0) raise(s, s.refuse("a size", size, "length"));
    const [left, wanted] = [this.#end() - pos, s.bits ? size * 8 : size];
    if (wanted > left)
      raise(s, s.needMoreInput(wanted - left, `expected ${plural(wanted, s.unit)}, found ${left}`));
    markUsed(s, pos, pos + wanted, true);
    const loaded = s.load?.(pos, pos + size);
    if (loaded === FAIL) raise(s);
    s.pos += wanted;
    if (s.bits) return s.bits.getBytes(s.bytes, pos, size);
    const view = loaded ?? s.view(pos, size);
    // The buffers behind strings and builds are used again.
    return s.stringEncoding || s.mode === "build" ? view.slice() : view;
  }

  readFully(): Uint8Array {
    const s = this.#s;
    if (s.open) raise(s, needRest(s));
    return this.read(Math.floor(placeOf(s, Math.max(this.#end() - s.pos, 0))));
  }

  write(bytes: Uint8Array): void {
    const s = this.#s;
    if (s.mode !== "build") raise(s, s.abort("argument", "write() is only for building"));
    if (!isBytes(bytes)) raise(s, s.refuse("a Uint8Array", bytes));
    if (!(s.bits ? reserveUnits(s, bytes.length * 8) : s.put(bytes))) raise(s);
    if (!s.bits) return;
    s.bits.setBits(s.bytes, s.pos, bytes, bytes.length * 8);
    s.pos += bytes.length * 8;
  }
}

/** The cursor as a user's function sees it, which stands in `ctx` and `env`. */
export function stateOf(s: Cursor, ctx?: Scope, env?: Env): State {
  s.state ??= new UserState(s);
  return UserState.at(s.state as UserState, ctx, env);
}

/** Calls a user's `(ctx, state)` callback, or a function that calls one; gives `FAIL` if it throws. One that
 * declares just `ctx` is given just that. */
export function callUser(
  s: Cursor,
  callback: (ctx: Context, state: State) => unknown,
  ctx?: unknown,
  env?: Env,
): unknown {
  try {
    return callback(ctx, (callback.length === 1 ? undefined : stateOf(s, ctx as Scope, env)) as State);
  } catch (cause) {
    return s.threw(cause);
  }
}
