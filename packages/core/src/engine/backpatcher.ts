/** What one pass of a build does not know yet. */
export interface Backpatcher<S> {
  /** This pass wrote something that turned out wrong, so there will be another. */
  readonly needsAnotherPass: boolean;
  /** Notes that the cursor's position has been acted on. */
  markPositionUsed(): void;
  /**
   * Notes that the size of these bytes, or also their `content`, has been acted on. True if they hold a
   * mere placeholder: then there will be another pass, and what they seem to say proves nothing.
   */
  markBytesUsed(start: number, end: number, content: boolean): boolean;
  /** Ends a pass whose writer gave `result`, and gives `FAIL` if the pass does. */
  finish(s: S, result: unknown): unknown;
  nextPass(): Backpatcher<S>;
}
