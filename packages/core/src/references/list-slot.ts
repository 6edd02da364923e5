import { Forecast } from "../backpatch/forecast.ts";
import { holeAt } from "../backpatch/hole.ts";
import { CODEGEN } from "../base/codegen.ts";
import type { Fail } from "../base/failure.ts";
import { FAIL } from "../base/failure.ts";
import { descend } from "../base/own.ts";
import { sameValue } from "../base/same-value.ts";
import { attempting, MISS } from "../engine/attempt.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { Cursor, Scope, Writer } from "../engine/cursor.ts";
import { unaudited } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { SEPARATE, wrapper } from "../engine/node.ts";
import { placeOf } from "../engine/units.ts";
import { changeField } from "../struct/change-fields.ts";
import type { Part, StructReference } from "../struct/layout.ts";
import { layoutOf } from "../struct/layout.ts";
import type { StructScope, Task } from "../struct/scope.ts";
import { NAMES, ownerOf, structAbove } from "../struct/scope.ts";
import { referenceTo, SCOPING } from "../struct/scoping.ts";
import { separate } from "../struct/separator.ts";
import { defer } from "../struct/tasks.ts";
import { DERIVED, nameFrom } from "./derived-field.ts";
import type { Derivable } from "./slot.ts";
import { countOf, disagreement } from "./slot.ts";

// A list of lengths or offsets, which a name such as "sizes[]" derives item by item.

/**
 * Such a list is written at once, with likely items, so that its own count is derived as usual. The real ones are put
 * in their place when its struct ends, or else by another pass.
 */
export class ListSlot extends Forecast implements Task {
  readonly turn: number;
  readonly #derived: number[] = [];
  #rewrite: ((items: unknown) => boolean) | undefined;

  constructor(
    s: Cursor,
    owner: StructScope,
    supplied: unknown,
    likely: unknown,
    readonly path: readonly string[],
    readonly count: number | undefined,
  ) {
    super(s, owner, supplied, likely);
    this.turn = -placeOf(s);
  }

  itemAt(index: number): Derivable {
    const derived = this.#derived;
    return {
      postpone: () => false,
      derive: (s, value) => {
        const earlier = derived[index];
        if (earlier !== undefined)
          return earlier === value
            ? undefined
            : disagreement(s, [`${this.path.join(".")}[${index}]`], value, earlier);
        derived[index] = value;
        s.undo?.push(() => delete derived[index]);
        return undefined;
      },
    };
  }

  /** Writes the likely items; false if the list is absent. One that they do not suit may be right in the next pass. */
  writeLikely(s: Cursor, ctx: Scope, write: Writer, attempt: Writer, inPlace: boolean): boolean | Fail {
    const hole = holeAt(s, undefined);
    const written = attempt(s, ctx, this.guess());
    if (written === FAIL || written === undefined) return written ?? false;
    if (written === MISS) this.ledger.suspect(s);
    else if (inPlace) {
      hole.open(s, true);
      this.#rewrite = (items) => {
        const done = !items || (hole.fill(s, ctx, write, items) !== FAIL && hole.exact);
        hole.exact = true;
        hole.close(s, false);
        return done;
      };
    }
    return true;
  }

  run(): undefined {
    const [likely, derived] = [Array.from(this.guess() as ArrayLike<unknown>), this.#derived];
    const length = Math.max(this.count ?? (derived.length || likely.length), derived.length);
    const items = Array.from({ length }, (_, i) => derived[i] ?? likely[i] ?? 0);
    const changed = !sameValue(items, likely);
    this.settle(changed ? items : this.guess());
    const rewritten = this.#rewrite?.(changed && length === likely.length && items);
    if (changed && !(rewritten && length === likely.length)) this.ledger.needsAnotherPass = true;
  }
}

/** `data` is the path, in the struct that names the list, of the one that has an item for each of its own. */
function listSlotNode(inner: Node, path: readonly string[], data: readonly string[]): Node {
  const exactName = `${path.join(".")}[]`;
  return wrapper(inner, {
    ...DERIVED,
    mayBePending: true,
    countedBy: undefined,
    defersWork: SCOPING,
    references: [
      ...inner.references,
      referenceTo(nameFrom(path, "$"), { changesField: true }),
      referenceTo(nameFrom(path, path[0])),
    ],
    allowedRewrites: SEPARATE,
    mapChildren: (change) => listSlotNode(change(inner), path, data),
    withSeparator:
      inner.withSeparator && ((separator) => listSlotNode(separate(inner, separator), path, data)),
    read: (env) => readerOf(inner, unaudited(env)),
    write(env) {
      const write = writerOf(inner, unaudited(env));
      const attempt = attempting(write, inner, env, true);
      return (s, ctx, supplied) => {
        const owner = structAbove(ctx, path.length - 1);
        const given = countOf(supplied);
        const isOther =
          ownerOf(owner, exactName)[NAMES].has(exactName) ||
          Object.hasOwn(s.options.context ?? {}, exactName);
        if (isOther || (supplied !== undefined && given === undefined)) return write(s, ctx, supplied);
        const count = (inner.fixedWidth ? given : undefined) ?? countOf(descend(owner, data));
        const likely = Array.from(
          { length: count ?? given ?? 0 },
          (_, i) => (supplied as unknown[] | undefined)?.[i] ?? 0,
        );
        const slot = new ListSlot(s, owner, supplied, likely, path, count);
        const present = slot.writeLikely(s, ctx, write, attempt, !inner.defersWork && !inner.usesPosition);
        if (present !== true) return present || undefined;
        defer(s, owner, slot);
        return slot;
      };
    },
    emit: CODEGEN && { read: (g, env) => g.child(inner, unaudited(env)) },
  });
}

/** The keys that lead from a node, through structs, to where a reference comes out of something else: a list. */
function pathToUser(node: Node, name: string): string[] {
  const refers = (each: Node): boolean => each.references.some((reference) => reference.name.endsWith(name));
  const part = layoutOf(node)?.parts.find((each) => refers(each.node));
  if (part) return [...(part.name === undefined ? [] : [part.name]), ...pathToUser(part.node, name)];
  let path: string[] = [];
  node.mapChildren?.((child) => {
    if (refers(child)) path = pathToUser(child, name);
    return child;
  });
  return path;
}

function applyListDerive(parts: readonly Part[], name: string, user: number): readonly Part[] {
  const path = name.replace(/^\$root\./, "").split(".");
  const { name: key, node } = parts[user];
  const data = [...(key === undefined ? [] : [key]), ...pathToUser(node, name)];
  const derive = (field: Part): Part =>
    field.node.choosesOwnValue || field.node.integer
      ? field
      : { ...field, node: listSlotNode(field.node, path, data) };
  return [...changeField(parts.slice(0, user), path, derive), ...parts.slice(user)];
}

/** Asks that the items of the list of this name be derived. */
export function listDeriveReference(name: string): StructReference {
  return referenceTo(name, { apply: applyListDerive, changesField: true, goesFirst: true });
}
