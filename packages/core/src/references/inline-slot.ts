import { failAtOffset } from "../backpatch/hole.ts";
import { InlineHole, turnOf } from "../backpatch/inline-hole.ts";
import type { Code } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Writer } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { type DerivedLocals, type StructLocals, structAround } from "../struct/locals.ts";
import { emitSupplied } from "../struct/struct-emit.ts";
import { exactly, lengthEnv } from "./exactly.ts";
import { countOf, disagreement, type SlotKind } from "./slot.ts";

/** The struct `levels` out from the nearest, if it is part of this function. */
export function structOutward(g: CodeGenerator, levels: number): StructLocals | undefined {
  let struct = structAround(g);
  for (let i = 0; i < levels; i++) struct = struct?.up;
  return struct;
}

/** Lets the codecs of this function find a derived field, by the name that it has in each struct on its path. */
export function announceDerived(g: CodeGenerator, path: readonly string[], derived: DerivedLocals): void {
  for (let i = 0; i < path.length; i++)
    structOutward(g, i)?.derived.set(path.slice(-1 - i).join("."), derived);
}

/** A `Slot` as variables of generated code. */
export class InlineSlot implements DerivedLocals {
  /** The field's value, for the struct. */
  readonly result: Code;
  readonly #hole: InlineHole;
  /** `undefined` until it is derived; -1 if it is left to the placer. */
  readonly #count: Code;
  readonly #supplied: Code;
  #failure: Code | undefined;
  #users = 0;
  #pointers = 0;

  /** `field` is the slot's node, and `inner` the codec that it is written with. */
  constructor(
    readonly g: CodeGenerator,
    readonly env: Env,
    readonly owner: StructLocals,
    readonly kind: SlotKind,
    field: Node,
    readonly inner: Node,
    supplied: Code,
  ) {
    this.#hole = new InlineHole(g, field, owner.declare, kind.width, inner.sharedBytes);
    this.#count = owner.declare("count");
    this.#supplied = owner.declare("supplied");
    g.line`${this.#supplied} = ${supplied};`;
    const { counts } = kind;
    const guess =
      counts === undefined
        ? supplied
        : g.js`${countOf}(${emitSupplied(g, owner.supplied as Code, counts)}) ?? ${supplied}`;
    this.result = this.#hole.placeholder(owner, guess);
    announceDerived(g, kind.path, this);
    owner.atEnd(turnOf(this.#hole), () => this.#close());
  }

  giveUp(): void {
    this.#hole.giveUp();
  }

  /** It is surely derived by now. */
  #certain = false;

  derive(count: Code): void {
    const { g } = this;
    const hole = this.#hole;
    if (!hole.block.open || g.attempts > hole.attempts) this.giveUp();
    const compare = (): void =>
      g.failIf(
        g.js`${this.#count} !== ${count}`,
        g.js`${disagreement}(s, ${this.kind.path}, ${count}, ${this.#count})`,
      );
    const unconditional = g.block === hole.block;
    const first = this.#certain
      ? false
      : (unconditional && !this.#users) || g.js`${this.#count} === undefined`;
    this.#users++;
    g.if(first, () => this.#set(count), compare);
    this.#certain ||= unconditional;
    hole.filled = this.#certain && !hole.movesBytes;
  }

  #set(count: Code): void {
    const { g } = this;
    const hole = this.#hole;
    g.line`${this.#count} = ${count};`;
    if (hole.movesBytes) {
      hole.settle(count);
      return;
    }
    this.#failure ??= this.owner.declare("failure");
    hole.settle(
      hole.fill(exactly(this.inner), lengthEnv(this.env), count, () => g.line`${this.#failure} = s.failure;`),
    );
  }

  leaveToPlacer(): [start: Code, write: Writer] {
    const { g } = this;
    if (this.#hole.pending || !this.kind.patchable) this.giveUp();
    this.#pointers++;
    g.line`if (${this.#count} !== undefined) s.ledger.pointerUsed = true; ${this.#count} = -1;`;
    return [this.#hole.start, this.kind.exact];
  }

  #close(): void {
    const { g, inner, env } = this;
    const hole = this.#hole;
    // A pointer is also derived, in a pass that knows its value; any other user would meet the -1.
    if ((this.#pointers && this.#users > 1) || (hole.movesBytes && this.owner.shared)) this.giveUp();
    hole.atField(() => {
      const supplied = (): void => hole.settle(hole.fill(inner, env, this.#supplied));
      const derived = (): void => {
        if (hole.movesBytes) hole.fill(inner, lengthEnv(env), this.#count);
        else if (this.#failure)
          g.failIf(
            g.js`${this.#failure} !== undefined`,
            g.js`s.failure = ${this.#failure}; ${failAtOffset}(s, ${hole.offset})`,
          );
      };
      g.if(this.#certain || g.js`${this.#count} !== undefined`, derived, supplied);
      hole.checkGuess();
    });
    hole.close();
  }
}
