import type { CallOptions } from "./call-options.ts";
import { Cursor } from "./cursor.ts";

/** The cursor of `sizeOf`. It has no bytes. */
export class SizeCursor extends Cursor {
  /** The size of the targets that go after everything else. */
  trailingSize = 0;
  /** Only the bytes that a codec takes where it stands are wanted, whatever it points to. */
  skipsTargets = false;

  constructor(options?: CallOptions) {
    super("size", new Uint8Array(), 0, options);
  }
}
