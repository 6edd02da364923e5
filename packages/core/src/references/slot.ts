import { type AnyHole, checkGuess, failAtOffset } from "../backpatch/hole.ts";
import { FAIL, type Fail, type Failure } from "../base/failure.ts";
import { show } from "../base/show.ts";
import type { Cursor, Scope, Writer } from "../engine/cursor.ts";
import { Pending } from "../struct/pending.ts";
import type { StructScope, Task } from "../struct/scope.ts";
import { pendingIn } from "../struct/written-value.ts";

/** What all the slots of one field have in common. */
export interface SlotKind {
  /** From the struct in which a codec names it. */
  path: readonly string[];
  /** That of every value, if they all have the same. */
  width: number | undefined;
  /** For the derived value, and for a supplied one. */
  exact: Writer;
  plain: Writer;
  /** `exact` needs nothing but a value and the field's own bytes. */
  patchable: boolean;
  /** The field of that struct whose length it probably is. */
  counts: string | undefined;
}

/** The `length` of a value that a field may count. */
export function countOf(value: unknown): number | undefined {
  const length = typeof value === "object" ? (value as unknown[] | null)?.length : undefined;
  return typeof length === "number" ? length : undefined;
}

/** Fails because two codecs derive different values for one field. */
export function disagreement(s: Cursor, path: readonly string[], value: number, earlier: number): Fail {
  return s.fail(
    "length",
    `${show(path.join("."))} must be ${value} for this field, but ${earlier} for an earlier one`,
  );
}

/** What a length or an offset is told to. */
export interface Derivable {
  derive(s: Cursor, value: number): Fail | undefined;
  /** Leaves it for another pass or a patch, with the value that it seems to have. False if it cannot be patched. */
  postpone(s: Cursor, provisional: number): boolean;
}

/** The `length` of the value that was supplied for a later field. */
export function suppliedCount(owner: Scope, name: string): number | undefined {
  return countOf(pendingIn(owner, name)?.supplied ?? owner[name]);
}

/** A field whose value comes from the data that it counts or points to. Its hole is closed when its struct ends. */
export class Slot extends Pending implements Task, Derivable {
  declare readonly kind: SlotKind;
  declare readonly ctx: Scope;
  declare readonly hole: AnyHole;
  declare readonly turn: number;
  declare derived: number | undefined;
  /** What its value seems to be, in a pass that cannot know. */
  declare provisional: number | undefined;
  /** It is a pointer that the placer will patch. */
  declare awaitsPatch: boolean;
  declare failure: Failure | undefined;

  constructor(s: Cursor, owner: StructScope, supplied: unknown, kind: SlotKind, ctx: Scope, hole: AnyHole) {
    super(s, owner, supplied);
    this.kind = kind;
    this.ctx = ctx;
    this.hole = hole;
    // Last first, so that a slot which changes width moves none that is still open.
    this.turn = -hole.start;
    this.derived = this.provisional = this.failure = undefined;
    this.awaitsPatch = false;
  }

  override guess(): unknown {
    const { counts } = this.kind;
    return (
      (counts === undefined ? undefined : suppliedCount(this.owner, counts)) ??
      this.supplied ??
      this.provisional
    );
  }

  override observe(name: string): unknown {
    if (this.awaitsPatch) this.hole.ledger.pointerUsed = true;
    return super.observe(name);
  }

  /** Leaves the field as it is, for another pass or a patch. False if it has been used too much to be patched. */
  postpone(s: Cursor, provisional: number): boolean {
    const untouched = this.provisional === undefined && !this.settled && this.assumed === undefined;
    const before = this.provisional;
    s.undo?.push(() => {
      this.provisional = before;
      this.awaitsPatch &&= before !== undefined;
    });
    this.provisional = provisional;
    return untouched && this.kind.patchable && !this.hole.frozen;
  }

  /** Sets the value. If the field cannot hold it, that is reported with the field's path, when its struct ends. */
  derive(s: Cursor, value: number): Fail | undefined {
    if (this.derived === value) return undefined;
    if (this.derived !== undefined) return disagreement(s, this.kind.path, value, this.derived);
    if (this.awaitsPatch) this.hole.ledger.pointerUsed = true;
    s.undo?.push(() => {
      this.settled = this.hole.exact = false;
      this.derived = this.failure = undefined;
    });
    this.derived = value;
    this.#write(s, this.kind.exact, value);
    return undefined;
  }

  #write(s: Cursor, writer: Writer, value: unknown): void {
    let written = this.hole.fill(s, this.ctx, writer, value);
    if (written === undefined && this.derived !== undefined)
      written = s.fail("length", `this field is absent, so it cannot hold ${value}`);
    if (written === FAIL) this.failure = s.failure;
    this.value = written === FAIL ? value : written;
    this.settled = true;
  }

  run(s: Cursor): unknown {
    const { hole, kind } = this;
    if (!this.settled && this.provisional === undefined) {
      if (hole.exact) [this.value, this.settled] = [this.supplied, true];
      else this.#write(s, kind.plain, this.supplied);
    }
    if (this.failure) {
      s.failure = this.failure;
      failAtOffset(s, hole.position);
    } else if (
      !(this.settled && checkGuess(s, this, hole.position)) &&
      hole.close(s, kind.path.length === 1, this.owner)
    )
      return undefined;
    return s.within(...[...kind.path].reverse());
  }
}
