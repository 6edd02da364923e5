import { fixedSize } from "../backpatch/fixed-size.ts";
import { Forecast } from "../backpatch/forecast.ts";
import { failAtOffset, holeAt } from "../backpatch/hole.ts";
import { demand, optionsOf } from "../base/demand.ts";
import type { Fail } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import { show } from "../base/show.ts";
import { misplaced } from "../combinators/empty-node.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Bracket } from "../engine/bracket.ts";
import { bracketed } from "../engine/bracket.ts";
import { codec, nodeOf } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";
import type { Cursor, Reader, Scope, Writer } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { unaudited } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { wrapper } from "../engine/node.ts";
import { positionOf } from "../engine/user-state.ts";
import { DERIVED } from "../references/derived-field.ts";
import { exactly, lengthEnv } from "../references/exactly.ts";
import type { FieldNote } from "../references/field-notes.ts";
import { noteOf } from "../references/field-notes.ts";
import { asCount } from "../references/length.ts";
import { changeFields } from "../struct/change-fields.ts";
import type { Part, StructReference } from "../struct/layout.ts";
import type { StructScope } from "../struct/scope.ts";
import { NAMES, ownerOf, structOf } from "../struct/scope.ts";
import { referenceTo, SCOPING } from "../struct/scoping.ts";
import { separatorSize } from "../struct/separator.ts";
import { defer, failAt } from "../struct/tasks.ts";

/** How far a field starts after the cursor, for its separator. */
function leadAt(s: Cursor, separator: Node | undefined, env: Env): number {
  return s.separatorDue ? separatorSize(separator, env) : 0;
}

function arrive(s: Cursor, note: FieldNote, position: number): void {
  note.position = position;
  s.undo?.push(() => {
    note.position = -1;
  });
}

/** A field that an `offsetOf` names. Parsing skips forward to it; building tells where it is. */
function locatedField(field: Node, name: string, separator: Node | undefined): Node {
  const read = (env: Env): Bracket<(() => Fail) | undefined> => ({
    enter(s, ctx) {
      const note = noteOf(structOf(ctx), name);
      const lead = leadAt(s, separator, env);
      const skip = (note.expected[0]?.offset ?? 0) - (s.pos + lead - s.origin);
      if (skip > s.end - s.pos) {
        const { offset } = note.expected[0];
        return s.needMoreInput(
          skip - (s.end - s.pos),
          `the offset ${offset} is past the end of the input or region`,
        );
      }
      if (skip > 0) s.pos += skip;
      const position = s.pos + lead - s.origin;
      arrive(s, note, position);
      const wrong = note.expected.find(({ offset }) => offset !== position);
      // The offset of a field that turns out to be absent means nothing.
      return wrong && (field.mayBeAbsent ? () => wrong.refuse(position) : wrong.refuse(position));
    },
    leave: (_, refuse, value) => (value === undefined ? undefined : refuse?.()),
  });
  const write = (env: Env): Bracket<undefined> => ({
    enter(s, ctx) {
      const note = noteOf(structOf(ctx), name);
      arrive(s, note, positionOf(s) + leadAt(s, separator, env));
      for (const tell of note.waiting) tell(note.position);
    },
  });
  return wrapper(field, {
    ...bracketed(field, { read, write, usesScope: true }),
    fixedWidth: false,
    references: [...field.references, referenceTo("$")],
    inBits: () => misplaced("offsetOf cannot find a field inside bitwise"),
  });
}

function locateReference(field: string): StructReference {
  const apply = (parts: readonly Part[], name: string): readonly Part[] =>
    changeFields(
      parts,
      (part) => ({ ...part, around: (node, separator) => locatedField(node, name, separator) }),
      name,
    );
  return referenceTo(field, { apply, hooksField: true });
}

function ownerOfField(s: Cursor, ctx: Scope, field: string): StructScope | Fail {
  const owner = ownerOf(ctx, field);
  return owner[NAMES].has(field)
    ? owner
    : s.abort("name", `no enclosing struct has the field ${show(field)}`);
}

function offsetReader(inner: Node, field: string, env: Env): Reader {
  const read = readerOf(inner, unaudited(env));
  return (s, ctx) => {
    const { pos, trail, origin } = s;
    const [owner, found] = [ownerOfField(s, ctx, field), read(s, ctx)];
    if (found === undefined) return found;
    const offset = owner === FAIL || found === FAIL ? FAIL : asCount(s, found, "the offset", pos);
    if (offset === FAIL) return FAIL;
    const note = noteOf(owner as StructScope, field);
    const refuse = (position: number): Fail => {
      s.fail(
        "range",
        `the offset of ${show(field)} is ${offset}, but that field starts at ${position}`,
        pos,
        { expected: position, found },
      );
      return failAt(s, trail) && failAtOffset(s, pos - (note.position < 0 ? origin : s.origin));
    };
    if (note.position >= 0) return note.position === offset ? found : refuse(note.position);
    note.expected.push({ offset, refuse });
    s.undo?.push(() => note.expected.pop());
    return found;
  };
}

function offsetWriter(inner: Node, field: string, env: Env): Writer {
  const [write, width] = [writerOf(exactly(inner), lengthEnv(env)), fixedSize(inner, env)];
  return (s, ctx, supplied) => {
    const owner = ownerOfField(s, ctx, field);
    if (owner === FAIL) return FAIL;
    const note = noteOf(owner, field);
    if (note.position >= 0) return write(s, ctx, note.position);
    const [hole, { trail }] = [holeAt(s, width), s];
    if (!hole.open(s)) return FAIL;
    const pending = new Forecast(s, owner, supplied, supplied ?? (inner.integer === "bigint" ? 0n : 0));
    const tell = (position: number): void => {
      const written = hole.fill(s, ctx, write, position);
      pending.settle(written === FAIL ? position : written);
      // The position may yet turn out smaller.
      if (written === FAIL && failAt(s, trail)) hole.ledger.suspect(s);
    };
    note.waiting.push(tell);
    s.undo?.push(() => note.waiting.pop());
    const run = (): unknown => {
      // A field that was never reached counts as being here.
      if (!pending.settled) tell(positionOf(s));
      return hole.close(s, false) || FAIL;
    };
    defer(s, owner, { turn: -hole.start, run });
    return pending;
  };
}

/**
 * The position at which a field of this or an enclosing struct starts. Building derives it. Parsing skips forward to it
 * on reaching that field, and otherwise verifies it.
 * @example struct({ start: offsetOf(uint32, { field: "pixels" }), width: uint16, pixels: bytes() });
 */
export function offsetOf<O extends number | bigint, M extends string>(
  source: Codec<O, never, M>,
  options: { field: string },
): Codec<O, O | undefined, M, never> {
  const { field } = optionsOf(options, "field");
  demand(typeof field === "string" && /^[^.$][^.]*$/.test(field), "a field's name as field", field);
  const inner = nodeOf(source);
  return codec(
    wrapper(inner, {
      ...DERIVED,
      mayBePending: true,
      defersWork: SCOPING,
      references: [...inner.references, locateReference(field)],
      inBits: () => misplaced("offsetOf cannot be used inside bitwise"),
      read: (env) => offsetReader(inner, field, env),
      write: (env) => offsetWriter(inner, field, env),
    }),
  );
}
