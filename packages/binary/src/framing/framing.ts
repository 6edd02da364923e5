import type { Cursor, Fail, Node } from "@cp/core/kit";

/** A way to send any bytes so that their end can be found. The body is what stands for them, without delimiters. */
export interface Framing {
  /** What every frame starts with. */
  start?: Node | undefined;
  end: Uint8Array;
  /** A table of the bytes that are passed over before a frame. */
  spareBytes?: Uint8Array;
  /** An empty body would be taken for a gap between frames. */
  refusesEmpty: boolean;
  /** Gives the content of the body at the cursor, and moves behind its `end`. */
  readContent(s: Cursor): Uint8Array | Fail;
  /** Where the byte at `index` of the content stands, in a sound body that begins at `start`. */
  positionOf(bytes: Uint8Array, start: number, index: number): number;
  /** The most that a frame of `size` bytes of content takes. */
  mostSize(size: number): number;
  /** The size of such a frame, if the content has no say in it. */
  exactSize?(size: number): number | undefined;
  /** Puts the frame of `s.bytes[start..end)` into `to` at `first`, and gives where it ends. */
  encode(s: Cursor, start: number, end: number, to: Uint8Array, first: number): number | Fail;
}
