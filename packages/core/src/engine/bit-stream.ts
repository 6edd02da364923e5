/**
 * What counts in bits. Inside a `bitwise`, the cursor's `pos` and `end` are bit positions, so that containers need
 * not know; all else, such as its `origin` and the places of fields, stays in bytes, with fractions. The work is
 * hung on the `Env` and the cursor, so that a schema of bytes brings none of it.
 */
export interface BitStream {
  /** Bytes and numbers are filled from the low bit. */
  readonly lsb: boolean;
  /** The same for writing among bits that are already there. */
  patching(): BitStream;
  /** The node that does a node's work in this stream. */
  adapt<N extends object>(node: N): N;
  /** That of a leaf of bytes whose prefix is of bits. `remake` gives the leaf with another length. */
  counted<N extends object, L extends N>(length: L, remake: (length: L) => N): N;
  /** A hole of bits, at a cursor. */
  hole<H>(s: object, width: number | undefined): H;
  /** `size` bytes from a bit position. */
  getBytes(from: Uint8Array, position: number, size: number): Uint8Array;
  /** Makes `count` bits from a bit position, where there is room, what they are at the same places in `byte`. */
  fill(to: Uint8Array, position: number, count: number, byte: number): void;
  /** `count` bits of `data` to a bit position, where there is room. Those after them are kept. */
  setBits(to: Uint8Array, position: number, data: Uint8Array, count: number): void;
}
