import { demand } from "../base/demand.ts";
import { SchemaError } from "../base/errors.ts";
import type { Fail } from "../base/failure.ts";
import { show } from "../base/show.ts";
import type { Span } from "../engine/codec-types.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import type { Node } from "../engine/node.ts";
import { TARGETS } from "../engine/node.ts";
import { changeFields } from "../struct/change-fields.ts";
import type { Certainty, Field, Part, StructReference } from "../struct/layout.ts";
import { referenceTo } from "../struct/scoping.ts";

/** What a field says about its span. Positions are in the cursor's bytes. */
export interface Measure {
  /** It depends on the span's bytes. Otherwise it is their number, and parsing confines the span to it. */
  content: boolean;
  /** Parsing takes the field as it is. */
  unverified?: boolean;
  /** `judge` looks at its `ctx`. */
  usesContext?: boolean;
  /** Operands that are worked out in the field's scope once the span is complete. `of` is given their values. */
  operands?: readonly Node[];
  /** The value that the field should have; may give `FAIL`. */
  of(
    s: Cursor,
    start: number,
    end: number,
    fieldStart: number,
    fieldEnd: number,
    ...operands: unknown[]
  ): unknown;
  /** Judges a value that was read and is not identical to that; may give `FAIL`. The cursor's trail is the field's. */
  judge(s: Cursor, ctx: Scope, expected: unknown, found: unknown, fieldStart: number, start: number): unknown;
}

/** The first and last field of a span. */
export type SpanNames = readonly [first: string, last: string];

/** The names in a user's span. */
export function spanNames(over: Span): SpanNames {
  const names = typeof over === "string" ? [over, over] : over;
  const usable =
    Array.isArray(names) &&
    names.length === 2 &&
    names.every((name) => /^[^.$][^.]*$/.test(name) && typeof name === "string");
  demand(usable, "a field's name, or [first, last], as over", over);
  return [names[0], names[1]];
}

/** Asks that the place of a field be recorded; with `all`, of every field of its struct, so that they can be confined. */
export function placeReference(field: string, all: boolean): StructReference {
  const apply = (
    parts: readonly Part[],
    name: string,
    _user: number,
    certainty: Certainty,
  ): readonly Part[] => {
    if (certainty === "speculative" || !parts.some((part) => part.fields.some((each) => each.name === name)))
      return parts;
    return changeFields(parts, (part) => ({ ...part, recordsPosition: true }), all ? undefined : name);
  };
  return referenceTo(field, { apply, placeOnly: true, changesField: true });
}

/** Whether a field whose bytes lie elsewhere has a pointer that writes them. */
function hasTarget(node: Node): boolean {
  let found = !!((node.allowedRewrites ?? 0) & TARGETS);
  if (!found && !node.choosesOwnValue)
    node.mapChildren?.((child) => {
      found ||= child.readsElsewhere && hasTarget(child);
      return child;
    });
  return found;
}

/** Refuses a span of these fields that would be empty whatever the data, and so would verify nothing. */
export function checkSpan([first, last]: SpanNames, fields: readonly Field[]): void {
  const [from, to] = [first, last].map((name) => fields.findIndex((field) => field.name === name));
  if (to >= 0 && from > to) throw new SchemaError(`in a span, ${show(first)} comes after ${show(last)}`);
  if (from === to && fields[from].node.readsElsewhere && !hasTarget(fields[from].node)) {
    throw new SchemaError(
      `the bytes of ${show(first)} lie elsewhere, so a span of it is empty; use a callback as over, or a named length`,
    );
  }
}

export function reversedSpan(s: Cursor, [first, last]: SpanNames, fieldStart: number): Fail {
  return s.abort("name", `${show(first)} comes after ${show(last)}`, fieldStart);
}
