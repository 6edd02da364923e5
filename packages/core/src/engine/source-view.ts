import type { Path } from "../base/errors.ts";
import type { CallOptions } from "./call-options.ts";

/** A stretch of the input that is to be parsed by itself. Positions are in the bytes or the source that hold it. */
export interface Stretch {
  start: number;
  /** Set if it is a region. */
  end: number | undefined;
  /** Where positions count from, and how far pointers may go. */
  origin: number;
  inputEnd: number;
  /** What is added to a position from the origin to give an offset in the source. */
  originOffset: number;
  path: Path;
}

/** A source that is not in memory. */
export interface PagedSource {
  read(offset: number, length: number): Promise<Uint8Array>;
  /** The value of a node in a stretch of it. Of `env`, only the facts count. */
  parse(
    node: object,
    env: object,
    ctx: object | undefined,
    stretch: Stretch,
    options: CallOptions,
  ): Promise<unknown>;
}

/** What a cursor knows of the source that it has a part of in sight. */
export interface SourceView {
  readonly source: PagedSource;
  /** Where the input ends in the source, if that is out of sight. */
  inputEnd: number;
  /** How many bytes of the input or region lie beyond those in sight. */
  missing: number;
}
