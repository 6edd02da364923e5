import type { BitStream } from "@cp/core/internal";
import type { Cursor, Node } from "@cp/core/kit";
import { BitHole } from "./bit-hole.ts";
import { fillBits, getBits, setBits } from "./bit-io.ts";
import { bitNumber } from "./bit-number.ts";
import { byteView, countedInBits } from "./byte-view.ts";
import { numberView } from "./number-view.ts";

class Stream implements BitStream {
  readonly #versions = new WeakMap<Node, Node>();
  readonly #usual: Stream;
  #patching: Stream | undefined;

  /** `patches` is a member so that the `Env`s of the two differ. */
  constructor(
    readonly lsb: boolean,
    readonly patches: boolean,
    usual?: Stream,
  ) {
    this.#usual = usual ?? this;
  }

  patching(): BitStream {
    this.#patching ??= this.patches ? this : new Stream(this.lsb, true, this);
    return this.#patching;
  }

  adapt<N extends object>(given: N): N {
    const [node, usual] = [given as Node, this.#usual];
    if (node.anyUnit && !node.inBits) return given;
    if (!usual.#versions.has(node)) {
      const { number } = node;
      usual.#versions.set(
        node,
        node.inBits?.(usual) ??
          (number
            ? number.kind === "float"
              ? numberView(node, usual)
              : bitNumber(number, usual)
            : byteView(node, usual)),
      );
    }
    return usual.#versions.get(node) as N;
  }

  counted<N extends object, L extends N>(length: L, remake: (length: L) => N): N {
    return countedInBits(length as never, remake as never, this.#usual) as N;
  }

  hole<H>(s: object, width: number | undefined): H {
    return new BitHole(s as Cursor, this.#usual, width) as H;
  }

  getBytes(from: Uint8Array, position: number, size: number): Uint8Array {
    const [bytes, index, used] = [new Uint8Array(size), Math.floor(position / 8), position % 8];
    if (!used) bytes.set(from.subarray(index, index + size));
    else if (this.lsb)
      for (let i = 0; i < size; i++)
        bytes[i] = (from[index + i] >> used) | (from[index + i + 1] << (8 - used));
    else
      for (let i = 0; i < size; i++)
        bytes[i] = (from[index + i] << used) | (from[index + i + 1] >> (8 - used));
    return bytes;
  }

  fill(to: Uint8Array, position: number, count: number, byte: number): void {
    fillBits(to, position, count, byte, this.lsb);
  }

  setBits(to: Uint8Array, position: number, data: Uint8Array, count: number): void {
    const [whole, rest] = [Math.floor(count / 8), count % 8];
    const used = position % 8;
    // Between the first byte and the last, no bits need keeping.
    const middle = whole > 4 ? this.getBytes(data, 8 - used, whole - 1) : undefined;
    if (middle) to.set(middle, Math.floor(position / 8) + 1);
    for (let i = 0; i < whole; i += middle ? whole - 1 : 1)
      setBits(to, position + 8 * i, 8, data[i], this.lsb);
    if (rest) setBits(to, position + 8 * whole, rest, getBits(data, 8 * whole, rest, this.lsb), this.lsb);
  }
}

export const MSB_FIRST: BitStream = /* @__PURE__ */ new Stream(false, false);
export const LSB_FIRST: BitStream = /* @__PURE__ */ new Stream(true, false);
