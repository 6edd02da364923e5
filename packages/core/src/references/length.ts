import { standIn } from "../backpatch/stand-in.ts";
import { CODEGEN } from "../base/codegen.ts";
import { demand } from "../base/demand.ts";
import { SchemaError } from "../base/errors.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { descend } from "../base/own.ts";
import { isNumeric, sameValue } from "../base/same-value.ts";
import { show } from "../base/show.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import { isCodec, nodeOf } from "../engine/codec.ts";
import type { Cursor, Reader, Scope, Writer } from "../engine/cursor.ts";
import { type Env, unaudited } from "../engine/env.ts";
import { copyNode, type Emitter, type Node, sequence, takes, unsized } from "../engine/node.ts";
import type { FieldReference, Sizer, Traits } from "../engine/traits.ts";
import { type DerivedLocals, resolveLocally } from "../struct/locals.ts";
import { listName, operand, scopeBeyond } from "../struct/operand.ts";
import type { Pending } from "../struct/pending.ts";
import { storeOf } from "../struct/pending.ts";
import { INDEX, NAMES, ownerOf } from "../struct/scope.ts";
import { pendingIn } from "../struct/written-value.ts";
import { deriveReference } from "./derived-field.ts";
import { exactly, lengthEnv } from "./exactly.ts";
import { ListSlot, listDeriveReference } from "./list-slot.ts";
import { REST } from "./rest.ts";
import type { Derivable } from "./slot.ts";
import { Slot } from "./slot.ts";

/**
 * Any of the four forms of length. Its reader gives a whole number that is not negative; its writer takes
 * the real one, and checks, derives or writes it.
 */
export interface LengthNode extends Node {
  fixed?: number;
  /** The field that holds it. */
  name?: string;
  /** The codec that stands just before the data. */
  prefix?: Node;
  /** The slot to derive, when building, if there is one. */
  slot?(s: Cursor, ctx: Scope): Derivable | undefined;
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

/** Checks a length that was read or looked up, and gives it as a number. */
export function asCount(s: Cursor, value: unknown, what: string, pos: number): number | Fail {
  const count = typeof value === "bigint" ? Number(value) : value;
  return isCount(count)
    ? count
    : s.refuse(`${what} to be a whole number from 0 to 2^53 - 1`, value, "length", pos);
}

/** Finds the field of this name, if its value is pending. */
function pendingFinder(name: string): (ctx: Scope) => Pending | undefined {
  const path = name.split(".");
  const last = path.pop() as string;
  const store = storeOf(last);
  const [head, ...rest] = path;
  return (ctx) => {
    let holder: unknown;
    try {
      holder = path.length ? descend(ctx[head], rest) : ctx;
    } catch {
      // The ordinary look-up, which comes next, reports it.
    }
    if (typeof holder !== "object" || !holder) return undefined;
    const scope = (holder as Scope)[NAMES] ? ownerOf(holder as Scope, last) : undefined;
    return pendingIn(scope ?? holder, last, store);
  };
}

/** The list that a name such as `sizes[]` derives an item of. */
function derivedList(name: string): string | undefined {
  return name === `${listName(name)}[]` ? listName(name) : undefined;
}

function slotFinder(name: string): NonNullable<LengthNode["slot"]> {
  const list = derivedList(name);
  const [find, findList] = [pendingFinder(name), list && pendingFinder(list)];
  return (_, ctx) => {
    const pending = find(ctx);
    if (pending instanceof Slot) return pending;
    const [items, index] = findList ? [findList(ctx), ctx[INDEX]] : [];
    return items instanceof ListSlot && typeof index === "number" ? items.itemAt(index) : undefined;
  };
}

function referencesOf(name: string, source: Node): FieldReference[] {
  const list = derivedList(name);
  return [deriveReference(name), ...source.references.slice(1), ...(list ? [listDeriveReference(list)] : [])];
}

/** The field that a name leads to, if it is derived in the function that is being written. */
export function derivedLocally(g: CodeGenerator, name: string | undefined): DerivedLocals | undefined {
  const [owner, path] = name === undefined ? [] : resolveLocally(g, name);
  return owner?.derived.get(path?.join(".") as string);
}

/** Whether a name may lead to a `Slot`. */
export function mayBeSlot(g: CodeGenerator, name: string): boolean {
  const [owner, [head, ...rest]] = resolveLocally(g, name);
  return !owner || rest.length > 0 || owner.plan.pending.has(head);
}

/** Calls a function that looks a slot up by its name, and so may derive it. */
export function emitSlotCall(g: CodeGenerator, name: string, run: unknown, value: Code): Code {
  if (name[0] === "$" && !resolveLocally(g, name)[0]) g.order.mayDerive();
  g.order.lastEffect = g.clock;
  return g.callInPlace(g.js`${run}(s, ${scopeBeyond(g, name)}, ${value})`, false);
}

/** Derives the field of that name from `count`, by a call of `write` unless its slot is at hand. */
function emitDerive(g: CodeGenerator, name: string, write: Writer, count: Code): void {
  const [owner, [head, ...rest]] = resolveLocally(g, name);
  const byName = (): unknown => emitSlotCall(g, name, write, count);
  if (!owner || rest.length) return void byName();
  const field = owner.read(head);
  g.if(g.js`${field} instanceof ${Slot}`, () => g.call(g.js`${field}.derive(s, ${count})`), byName);
}

/** What the reader of an offset gives for the one that means "no target". */
export const NO_TARGET: number = Number.NEGATIVE_INFINITY;

/** `unit` is what it counts, in the plural. `none` is a value that is read as `NO_TARGET`. A `signed` one may be read below 0. */
export function lengthOf(
  length: unknown,
  unit = "bytes",
  none?: number | bigint,
  signed = false,
): LengthNode {
  const isPrefix = isCodec(length);
  const fixed = typeof length === "number" ? length : undefined;
  const name = typeof length === "string" ? length : undefined;
  const known = isPrefix || name || isCount(length) || typeof length === "function";
  demand(known, "a length: a whole number, a name, a callback or a codec", length);
  const source = isPrefix ? exactly(nodeOf(length)) : operand(length);
  if (unit !== "bytes") demandOwnLength(length);
  const what = name ? show(name) : "the length";
  const slot = name ? slotFinder(name) : undefined;

  const check = (s: Cursor, value: unknown, pos: number): number | Fail => {
    if (none !== undefined && sameValue(value, none)) return NO_TARGET;
    const isNegative = signed && isNumeric(value) && isCount(-Number(value));
    return isNegative ? Number(value) : asCount(s, value, what, pos);
  };
  const counting =
    (read: Reader): Reader =>
    (s, ctx) => {
      const { pos } = s;
      const value = read(s, ctx);
      return value === FAIL ? FAIL : check(s, value, pos);
    };
  /** Checks the real `count` against the length that was `given`. */
  const holdTo = (s: Cursor, given: unknown, count: unknown): unknown => {
    if (none !== undefined && sameValue(given, count)) return count;
    const expected = given === FAIL ? FAIL : asCount(s, given, what, s.pos);
    if (expected === FAIL || expected === count) return expected;
    const counted = unit === "bytes" ? `${s.unit}s` : unit;
    const problem = (): string =>
      `expected ${expected} ${counted}${name ? `, as ${what} says` : ""}, found ${count}`;
    return s.fail("length", problem, s.pos, { expected, found: count });
  };
  const write = (env: Env): Writer => {
    if (isPrefix) return writerOf(source, lengthEnv(env));
    if (fixed !== undefined) return (s, _, count) => (count === fixed ? count : holdTo(s, fixed, count));
    const given = source.read(env);
    return (s, ctx, count) => {
      const derived = slot?.(s, ctx);
      return derived ? derived.derive(s, count as number) : holdTo(s, given(s, ctx), count);
    };
  };

  const self: LengthNode = sequence([source], {
    references: name ? referencesOf(name, source) : source.references,
    innerStandIn: name ? standIn : undefined,
    mayChangeValue: false,
    earlyExit: false,
    fixedWidth: fixed !== undefined,
    read: (env) =>
      fixed === undefined || none !== undefined ? counting(readerOf(source, unaudited(env))) : () => fixed,
    measuresRest: source.measuresRest,
    write,
    size: (s, ctx, env) =>
      isPrefix ? unsized(s) : counting((cursor, scope) => source.size(cursor, scope, env))(s, ctx),
    emit: CODEGEN && {
      read(g, env) {
        if (fixed !== undefined && none === undefined) return g.js`${fixed}`;
        const start = isPrefix ? g.local("start", g.js`pos`) : g.js`pos`;
        const count = g.local("count", g.child(source, unaudited(env)));
        g.if(
          g.js`typeof ${count} !== "number" || ${count} >>> 0 !== ${count}${none === undefined ? g.js`` : g.js` || ${count} === ${Number(none)}`}`,
          () => g.line`${count} = ${g.call(g.js`${check}(s, ${count}, ${start})`)};`,
        );
        return count;
      },
      write(g, env, count) {
        const emitCheck = (): void => {
          const given = fixed ?? g.child(source, env, count);
          g.if(g.js`${given} !== ${count}`, () => g.call(g.js`${holdTo}(s, ${given}, ${count})`));
        };
        const derived = derivedLocally(g, name);
        if (isPrefix) g.child(source, lengthEnv(env), count);
        else if (derived) derived.derive(count);
        else if (name && mayBeSlot(g, name)) emitDerive(g, name, write(env), count);
        else emitCheck();
        return count;
      },
    },
  });
  return Object.assign(self, { fixed, name, prefix: isPrefix ? source : undefined, slot });
}

/** Refuses `allBut` for what does not count the bytes at the cursor. */
export function demandOwnLength(length: unknown): void {
  if (isCodec(length) && nodeOf(length).measuresRest)
    throw new SchemaError("allBut is a length in bytes, not a count or an offset; use it in sized");
}

/** `lengthOf`, or the rest where there is no length. */
export function lengthOrRest(length: unknown): LengthNode {
  return length === undefined ? REST : lengthOf(length);
}

/** Whether a length is none, a number or a name, so that codecs of equal ones are equal. */
export function isPlainLength(length: unknown): length is number | string | undefined {
  return length === undefined || typeof length === "number" || typeof length === "string";
}

/** A length that is only ever read, in either direction: there is no data to derive it from. */
export function givenLength(length: unknown): LengthNode {
  const whole = lengthOf(length);
  return whole.name ? copyNode(whole, { references: operand(whole.name).references }) : whole;
}

/** The length that the reader of `length` gives, in generated code of either direction. It must be no prefix. */
export function emitGivenLength(g: CodeGenerator, env: Env, length: LengthNode): Code {
  return (length.emit as Required<Emitter>).read(g, env);
}

/** Says of a leaf that counts bytes by `length` how to make it with another, so that a prefix can be of bits. */
export function countingPrefix(
  length: LengthNode,
  remake: (length: LengthNode) => Node,
): Pick<Node, "inBits"> {
  return {
    inBits: length.measuresRest || !length.prefix ? undefined : (stream) => stream.counted(length, remake),
  };
}

/** The `size` of a codec that takes `each` bytes for every one that `length` counts. */
export function sizeByLength(length: LengthNode, each = 1): Sizer {
  return (s, ctx, env) => {
    const count = length.size(s, ctx, env);
    return count === FAIL ? FAIL : takes((count as number) * each)(s, ctx, env);
  };
}

/** The `countedBy` of a codec whose value has as its `length` what `length` counts. */
export function countedByLength({ name }: LengthNode): Traits["countedBy"] {
  return name && !name.includes("[]") ? { name, certain: true } : undefined;
}
