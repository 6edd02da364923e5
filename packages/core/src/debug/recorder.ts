import { FAIL, type Failure } from "../base/failure.ts";
import type { Cursor, Reader } from "../engine/cursor.ts";
import { type BitRange, type Hook, type Hooked, type HookKey, ITEM, TARGET } from "../engine/env.ts";
import { placeOf } from "../engine/units.ts";

/** One field, item or nameless part of a trace. */
export interface TraceNode {
  /** A field's name or an item's index; `undefined` for the root and for nameless parts. */
  name: string | number | undefined;
  /** Byte offsets; `end` is exclusive. The target of an `at` may lie outside its parent. */
  start: number;
  end: number;
  /** In `bits` or `bitwise`: which bits of those bytes it holds. */
  bits?: BitRange;
  /** `undefined` where parsing failed. */
  value: unknown;
  children: readonly TraceNode[];
  /** Parsing failed here, or further in. */
  failed?: true;
  /** Inside a `tunnel`, `lines` of UTF-16 or a filled line: the bytes that `start` and `end` count in. */
  content?: Uint8Array;
}

/** Most nodes are leaves, and there may be millions. */
const NONE: readonly TraceNode[] = /* @__PURE__ */ Object.freeze([]);

/** A part that is being read. */
class Visit {
  readonly node: TraceNode;
  readonly children: TraceNode[] = [];
  /** The cursor on arrival, which is before the separator. */
  readonly from: number;
  readonly sharedBytes: number;
  items = 0;
  /** What was read away from the cursor. */
  target: TraceNode | undefined;
  /** What was backed off from, last first, by cause: `oneOf` and `repeat` may fail with that cause after all. */
  abandoned: Map<Failure, TraceNode[]> | undefined;
  /** The cursor's failure when the last child ended. */
  seen: Failure | undefined;

  constructor(
    s: Cursor,
    readonly codec: Hooked,
    readonly key: HookKey,
    readonly up: Visit | undefined,
    lead = 0,
  ) {
    this.from = placeOf(s);
    this.sharedBytes = s.bits ? 0 : codec.sharedBytes;
    // A `peek` reads its field's separator too.
    const start =
      key === TARGET && placeOf(s) === up?.from
        ? up.node.start
        : placeOf(s, s.pos + (s.separatorDue ? lead : 0));
    const name = typeof key === "string" ? key : key === ITEM ? up?.items : undefined;
    this.node = { name, start, end: start, value: undefined, children: NONE };
    if (s.bits) this.node.bits = { offset: 0, length: 0, first: s.bits.lsb ? "lsb" : "msb" };
    if (s.layer) this.node.content = s.bytes;
  }

  add(child: TraceNode): void {
    this.children.push(child);
    if (typeof child.name === "number") this.items = child.name + 1;
  }

  takeBack(cause: Failure): void {
    const child = this.children.pop() as TraceNode;
    if (typeof child.name === "number") this.items = child.name;
    this.abandoned ??= new Map();
    const nodes = this.abandoned.get(cause) ?? [];
    this.abandoned.set(cause, nodes);
    nodes.push(child);
  }

  /** A list that goes on after a bad item, as `lines` can, gives that item no index. */
  disownBadItem(s: Cursor): void {
    const last = this.children.at(-1);
    if (typeof last?.name !== "number") return;
    if (!last.failed && (s.failure === this.seen || s.failure.code !== "trailing")) return;
    this.items = last.name;
    Object.assign(last, { name: undefined, value: undefined, failed: true });
  }

  succeed(s: Cursor, value: unknown): void {
    const { node, children } = this;
    node.value = value;
    node.start = Math.min(node.start, Math.max(placeOf(s), this.from));
    node.end = Math.max(node.start, placeOf(s) + this.sharedBytes);
    this.disownBadItem(s);
    // `repeat` ends at an item that takes no space, and leaves it out.
    while (Array.isArray(value) && this.items > value.length && isEmpty(children.at(-1))) {
      children.pop();
      this.items--;
    }
  }

  fail(s: Cursor): void {
    const { node, children } = this;
    node.failed = true;
    for (const child of this.abandoned?.get(s.failure)?.reverse() ?? []) children.push(child);
    node.start = Math.min(node.start, Math.max(placeOf(s), s.failure.pos, this.from));
    node.end = Math.max(node.start, placeOf(s) + this.sharedBytes);
    for (const child of children)
      if (child.content === node.content)
        node.end = Math.max(node.end, node.bits ? child.end : Math.ceil(child.end));
  }

  /** Ends the visit, with the value read or `FAIL`. */
  finish(s: Cursor, value: unknown): TraceNode {
    const { node, children, target, codec } = this;
    // A `stopIf` travels as a failure, but is none.
    if (value === FAIL && s.failure.code !== "stop") this.fail(s);
    else this.succeed(s, value === FAIL ? undefined : value);
    if (children.length) node.children = children;
    if (!target || children.length > 1 || children[0] !== target || target.content !== node.content)
      return node;
    // The cursor has moved on by some other way: the target was only a length, say.
    if (placeOf(s) !== this.from && placeOf(s) !== target.end && !target.failed) return node;
    // A field that is nothing but a jump stands where its target does; one with a pointer, at the pointer.
    if (codec.min) node.end = node.start + codec.min;
    else Object.assign(node, { start: target.start, end: target.end, children: target.children });
    return node;
  }
}

function isEmpty(node: TraceNode | undefined): boolean {
  return !!node && node.start === node.end;
}

/** Whether a part that was read has nothing to show: it is absent, or only moves past the bit fields before it. */
function isSilent({ node, key }: Visit, before: TraceNode | undefined): boolean {
  if (node.failed || node.value !== undefined || node.children.length || key === ITEM) return false;
  return isEmpty(node) || (key === undefined && node.start === before?.start && node.end === before.end);
}

/** In a bit stream, a node's ends are fractions of a byte until the parse is over. */
function roundToBytes(node: TraceNode): void {
  const { start, end } = node;
  node.start = Math.floor(start);
  node.end = end > start ? Math.ceil(end) : node.start;
  Object.assign(node.bits as BitRange, { offset: 8 * (start - node.start), length: 8 * (end - start) });
}

/** Builds the tree of one parse. */
export class Recorder {
  readonly #inBitStreams: TraceNode[] = [];
  #top: Visit;

  constructor(s: Cursor, codec: Hooked) {
    this.#top = new Visit(s, codec, undefined, undefined);
    recorders.set(s, this);
  }

  enter(s: Cursor, codec: Hooked, key: HookKey, lead: number): void {
    if (key === ITEM) this.#top.disownBadItem(s);
    this.#top = new Visit(s, codec, key, this.#top, lead);
    if (s.bits) this.#inBitStreams.push(this.#top.node);
  }

  /** The field that is being read is cut from an integer. */
  cut(range: BitRange): void {
    this.#top.node.bits = { ...range };
  }

  leave(s: Cursor, value: unknown): void {
    const visit = this.#top;
    const parent = visit.up as Visit;
    const node = visit.finish(s, value);
    this.#top = parent;
    parent.seen = s.failure;
    if (isSilent(visit, parent.children.at(-1))) return;
    if (visit.key === TARGET) parent.target = node;
    parent.add(node);
    // Deeper nodes go with their parents, whole.
    s.undo?.push(() => this.#top === parent && parent.takeBack(s.failure));
  }

  /** The root. An exception may have left parts unfinished. */
  finish(s: Cursor, value: unknown): TraceNode {
    while (this.#top.up) this.leave(s, FAIL);
    const root = this.#top.finish(s, value);
    this.#inBitStreams.forEach(roundToBytes);
    return root;
  }
}

const recorders = /* @__PURE__ */ new WeakMap<Cursor, Recorder>();

/** Readers are cached, so the hook is the same for every trace and finds the recorder by the cursor. */
const recordPart: Hook =
  (read, codec, key, separatorSize = 0) =>
  (s, ctx, given?: unknown): unknown => {
    const recorder = recorders.get(s);
    recorder?.enter(s, codec, key, separatorSize);
    // A constant builds its own bytes in this `Env`, with a cursor that has no recorder.
    const value = (read as (...args: unknown[]) => unknown)(s, ctx, given);
    recorder?.leave(s, value);
    return value;
  };

export const record: Hook = /* @__PURE__ */ Object.assign(recordPart, {
  bitField:
    (read: Reader, range: BitRange): Reader =>
    (s, ctx) => {
      recorders.get(s)?.cut(range);
      return read(s, ctx);
    },
});
