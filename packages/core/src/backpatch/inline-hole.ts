import { copyBytes } from "../base/copy-bytes.ts";
import { FAIL } from "../base/failure.ts";
import type { BitStream } from "../engine/bit-stream.ts";
import type { OpenHole } from "../engine/build-order.ts";
import type { Block, Code, Declarations } from "../engine/code.ts";
import type { CodeGenerator } from "../engine/code-generator.ts";
import type { Cursor } from "../engine/cursor.ts";
import { needsScope } from "../engine/dependencies.ts";
import { type Env, envWith } from "../engine/env.ts";
import type { Node } from "../engine/node.ts";
import { padUnits } from "../engine/units.ts";
import type { StructLocals } from "../struct/locals.ts";
import { Pending } from "../struct/pending.ts";
import { CHECKSUMS } from "../struct/tasks.ts";
import { checkGuess } from "./hole.ts";

/** Whether a codec can be written at any later time, and anywhere, with the same result. */
export function isSelfContained(node: Node): boolean {
  return (
    !needsScope(node) && !node.defersWork && !node.usesPosition && !node.mayBeAbsent && !node.mayBeOmitted
  );
}

const GIVEN_UP = "needs the ledger";

/** Puts the bytes from `end` to the cursor in place of the one at `start`, moving those between. */
function widen(s: Cursor, start: number, end: number): void {
  const { bytes } = s;
  const size = s.pos - end;
  s.pos--;
  if (size === 2 && end - start < 64) {
    const [first, second] = [bytes[end], bytes[end + 1]];
    for (let i = end; i > start + 1; i--) bytes[i] = bytes[i - 1];
    bytes[start] = first;
    bytes[start + 1] = second;
    return;
  }
  const content = bytes.slice(end, end + size);
  bytes.copyWithin(start + size, start + 1, end);
  copyBytes(content, 0, size, bytes, start);
}

/**
 * A hole that is only an offset in a variable of generated code. One of variable width is a byte wide until it is
 * filled. If anything could notice that it is open, it gives up, and the next draft leaves its field to a `Hole`.
 */
export class InlineHole implements OpenHole {
  readonly start: Code;
  readonly clock: number;
  readonly block: Block;
  readonly keys: readonly unknown[];
  readonly attempts: number;
  readonly movesBytes: boolean;
  readonly bits: BitStream | undefined;
  filled = false;
  /** What stands for the value in the meantime, if anything looks at it. */
  pending: Code | undefined;

  /** Whether the field of this node may still have one. */
  static isPossible(g: CodeGenerator, field: object, env: Env, width: number | undefined): boolean {
    return !g.knows(field, GIVEN_UP) && (width !== undefined || !(env.cautious || env.bits));
  }

  static giveUp(g: CodeGenerator, field: object): void {
    g.learn(field, GIVEN_UP);
  }

  constructor(
    readonly g: CodeGenerator,
    readonly field: object,
    readonly declare: Declarations,
    width: number | undefined,
    sharedBytes = 0,
  ) {
    this.start = declare(typeof g.keys.at(-1) === "string" ? `${g.keys.at(-1)}Hole` : "hole", -1);
    this.clock = g.clock;
    this.block = g.block;
    this.keys = g.keys;
    this.attempts = g.attempts;
    this.movesBytes = width === undefined;
    this.bits = g.bits;
    g.order.holes.add(this);
    g.line`${this.start} = pos;`;
    if (g.bits) g.call(g.js`${padUnits}(s, ${width}) || ${FAIL}`);
    if (sharedBytes || g.bits) return;
    // After a seek backward there is output beyond the cursor, which a move would tear.
    if (this.movesBytes) g.failIf(g.js`s.reach > pos`, g.js`s.restartCautiously()`);
    g.reserve(width ?? 1);
    g.line`pos += ${width ?? 1};`;
  }

  giveUp(): void {
    InlineHole.giveUp(this.g, this.field);
  }

  /** The field's value until it is known. A `Pending` is made only if something takes this. */
  placeholder(owner: StructLocals, supplied: Code): Code {
    const { g, field } = this;
    if (!g.knows(field, "is observed"))
      return g.watched(g.js`undefined`, () => g.learn(field, "is observed"));
    this.pending = this.declare("pending");
    g.line`${this.pending} = new ${Pending}(s, ${owner.hasScope ? owner.scope() : undefined}, ${supplied});`;
    return this.pending;
  }

  settle(value: Code): void {
    if (this.pending) this.g.line`${this.pending}.value = ${value}; ${this.pending}.settled = true;`;
  }

  /** Writes `value` with `codec`, and gives what was written. A move must wait until no position is held but `pos`. */
  fill(codec: Node, env: Env, value: Code, onFailure?: () => void): Code {
    const { g, start } = this;
    const [end, written] = [g.local("end", g.js`pos`), g.local("written", value)];
    const { bits } = this;
    const write = (): void =>
      g.line`${written} = ${g.child(codec, bits ? envWith(env, { bits: bits.patching() }) : env, value)};`;
    if (!this.movesBytes) {
      // Bytes that start inside a byte are first written beyond the output, so its end must be known.
      const reach = bits && g.local("reach", g.js`s.reach`);
      const back =
        bits === g.bits && !reach
          ? undefined
          : g.js`s.bits = ${g.bits}; s.reach = ${reach ?? g.js`s.reach`};`;
      if (reach) g.line`s.reach = Math.max(${reach}, Math.ceil(${g.place()}));`;
      const failed = (): void => {
        if (back) g.line`${back}`;
        if (onFailure) onFailure();
        else g.line`${g.fail()}`;
      };
      g.line`pos = ${start};`;
      if (back) g.line`s.bits = ${bits};`;
      g.with({ hasRoom: true, bits }, () => (onFailure || back ? g.catching(write, failed) : write()));
      if (back) g.line`${back}`;
      g.line`pos = ${end};`;
      return written;
    }
    if (g.bits) this.giveUp();
    for (const hole of g.order.holes) if (hole.clock > this.clock && !hole.filled) this.giveUp();
    g.catching(write, () => g.line`s.failure.offset += ${start} - ${end}; ${g.fail()}`);
    g.if(
      g.js`pos === ${end} + 1`,
      () => g.line`bytes[${start}] = bytes[--pos];`,
      () => g.line`s.pos = pos; ${widen}(s, ${start}, ${end}); pos = s.pos;`,
    );
    return written;
  }

  /** Where it is as users count it. */
  get offset(): Code {
    return this.g.js`${this.start}${this.bits ? this.g.js` / 8` : this.g.js``} - s.origin`;
  }

  /** Emits `body` at the field's path, if the field was reached. */
  atField(body: () => void): void {
    const { g } = this;
    g.if(this.block.open || g.js`${this.start} >= 0`, () => g.with({ keys: this.keys }, body));
  }

  /** Fails if a callback went by a wrong guess. */
  checkGuess(): void {
    const { g, pending } = this;
    if (pending)
      g.if(g.js`${pending}.assumed !== undefined`, () =>
        g.call(g.js`${checkGuess}(s, ${pending}, ${this.offset})`),
      );
  }

  close(): void {
    this.g.order.holes.delete(this);
  }
}

/** The turns of inline holes at the end of their struct: fixed widths, checksums over those, then moves, last first. */
export function turnOf({ movesBytes, clock }: InlineHole): number {
  return movesBytes ? CHECKSUMS + 1 / clock : -clock;
}
