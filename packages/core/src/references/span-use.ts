import { failAtOffset } from "../backpatch/hole.ts";
import { FAIL, type Fail } from "../base/failure.ts";
import { plural, show } from "../base/show.ts";
import { readerOf } from "../engine/bind.ts";
import type { BitStream } from "../engine/bit-stream.ts";
import { Cursor, type Scope } from "../engine/cursor.ts";
import { PLAIN } from "../engine/env.ts";
import { inUnit, placeOf } from "../engine/units.ts";
import { NAMES, NOTES, ownerOf, PLACES, START, type StructScope, structOf, UP } from "../struct/scope.ts";
import type { FieldNote, TargetNote } from "./field-notes.ts";
import { type Measure, reversedSpan, type SpanNames } from "./span.ts";

/** One use of a span, whose fields are found through the scopes. Its ends are -1 until they are known. */
export class SpanUse {
  start = -1;
  end = -1;
  fieldEnd: number;
  /** Set if the field is in a bit stream. All positions here are in bytes, with fractions. */
  readonly bits: BitStream | undefined;
  readonly first: StructScope;
  readonly last: StructScope;
  readonly #firstField: number | undefined;
  readonly #lastField: number | undefined;
  readonly #layer: number;

  /** Without `names`, the span runs from the start of the struct up to the field. */
  constructor(
    s: Cursor,
    readonly ctx: Scope,
    readonly names: SpanNames | undefined,
    readonly measure: Measure,
    public fieldStart: number,
  ) {
    this.fieldEnd = placeOf(s);
    this.bits = s.bits;
    this.#layer = s.layer;
    this.first = names ? ownerOf(ctx, names[0]) : structOf(ctx);
    this.last = names && names[1] !== names[0] ? ownerOf(ctx, names[1]) : this.first;
    this.#firstField = names && this.first[NAMES].get(names[0]);
    this.#lastField = names && this.last[NAMES].get(names[1]);
    if (names) return;
    this.start = this.first[START] ?? Math.max(s.origin, 0);
    this.end = fieldStart;
  }

  /** The outer of the structs that hold the two ends. By its end both are known. */
  get owner(): StructScope {
    let scope: StructScope | undefined = this.first;
    while (scope && scope !== this.last) scope = scope[UP];
    return scope ?? this.first;
  }

  /** Whether both ends are known. At the `lastChance`, a field that was never reached counts as being here. */
  locate(s: Cursor, lastChance = false): boolean | Fail {
    const { names } = this;
    if (!names) return true;
    const fieldStart = s.bits ? this.fieldStart * 8 : this.fieldStart;
    if (this.#firstField === undefined || this.#lastField === undefined)
      return s.abort(
        "name",
        `no enclosing struct has the field ${show(names[this.#firstField === undefined ? 0 : 1])}`,
        fieldStart,
      );
    const [firsts, lasts] = [this.first[PLACES], this.last[PLACES]];
    const start = firsts ? firsts[2 * this.#firstField] : -1;
    const end = lasts ? lasts[2 * this.#lastField + 1] : -1;
    this.start = start < 0 && lastChance ? placeOf(s) : start;
    this.end = end < 0 && lastChance ? placeOf(s) : end;
    if (this.start < 0 || this.end < 0) return false;
    const { layer } = s;
    if (
      layer !== this.#layer ||
      (firsts && firsts[firsts.length - 1] !== layer) ||
      (lasts && lasts[lasts.length - 1] !== layer)
    )
      return s.abort("name", "a span cannot reach out of a tunnel", fieldStart);
    return this.start <= this.end || reversedSpan(s, names, fieldStart);
  }

  /** The value that the field should have; may give `FAIL`. */
  measured(s: Cursor): unknown {
    if (s.bits !== this.bits) return inUnit(s, this.bits, () => this.measured(s));
    const values = [];
    for (const operand of this.measure.operands ?? []) {
      const value = readerOf(operand, PLAIN)(s, this.ctx);
      if (value === FAIL) return FAIL;
      values.push(value);
    }
    const { measure, bits, start, end, fieldStart, fieldEnd } = this;
    const { names } = this;
    const target =
      names && names[0] === names[1]
        ? (this.first[NOTES]?.get(names[0]) as FieldNote | undefined)?.target
        : undefined;
    if (target && !measure.content) return target.end - target.start;
    if (target || (s.load && measure.content)) return this.#sumApart(s, target, values);
    // From outside a bit stream, a field has the bytes that it lies in.
    if (!bits) return measure.of(s, Math.floor(start), Math.ceil(end), fieldStart, fieldEnd, ...values);
    if (!measure.content) return (end - start) * 8;
    if ((end - start) % 1)
      return s.abort(
        "length",
        `the span has ${plural((end - start) * 8, "bit")}, which is not whole bytes`,
        fieldStart * 8,
      );
    if (fieldStart < end && fieldEnd > start && ((fieldStart - start) % 1 || (fieldEnd - start) % 1))
      return s.abort("length", "inside its own span, the field must be whole bytes of it", fieldStart * 8);
    const { bytes } = s;
    const shift = start % 1 ? start : 0;
    if (shift) s.bytes = bits.getBytes(bytes, start * 8, end - start);
    const sum = measure.of(s, start - shift, end - shift, fieldStart - shift, fieldEnd - shift, ...values);
    s.bytes = bytes;
    return sum;
  }

  /** The value for bytes that are not the cursor's: those of a `target`, or those that it must load. */
  #sumApart(s: Cursor, target: TargetNote | undefined, values: readonly unknown[]): unknown {
    const { start, end } = target ?? this;
    const bytes = target?.bytes ?? s.load?.(start, end) ?? s.view(start, end - start);
    if (bytes === FAIL) return FAIL;
    const apart = new Cursor(s.mode, bytes, bytes.length, s.options);
    apart.steps = s.steps;
    const [from, to] = target ? [0, 0] : [this.fieldStart - start, this.fieldEnd - start];
    const sum = this.measure.of(apart, 0, bytes.length, from, to, ...values);
    s.steps = apart.steps;
    if (sum !== FAIL) return sum;
    s.failure = apart.failure;
    return failAtOffset(s, this.fieldStart - s.origin);
  }

  /** May give `FAIL`. */
  verify(s: Cursor, found: unknown): unknown {
    const expected = this.measured(s);
    if (expected === FAIL || expected === found) return expected;
    const scale = this.bits ? 8 : 1;
    return inUnit(s, this.bits, () =>
      this.measure.judge(
        s,
        this.ctx,
        expected,
        found,
        this.fieldStart * scale,
        Math.floor(this.start * scale),
      ),
    );
  }
}
