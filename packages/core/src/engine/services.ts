// What the upper layers hang on a cursor, as far as the layers below them need to know it.

/** How far a codec had got when the input ran dry. */
export interface Progress {
  pos: number;
  steps: number;
  reach?: number;
  value?: unknown;
}

/** The part of a cursor that a note of progress is about. */
export interface NoteTaker {
  pos: number;
  origin: number;
  steps: number;
  reach: number;
}

/** What a decoder knows of the frame that is arriving. */
export interface StreamProgress {
  /** Of the frame in the stream. */
  readonly offset: number;
  /** More bytes may follow those in sight. */
  readonly open: boolean;
  /** True just once for each offset, however often the frame is read. */
  firstWarning(offset: number): boolean;
  /** Notes the progress of `owner`, which arrived at `start` with `steps` left; for good, if it is `complete`. */
  suspend(
    s: NoteTaker,
    owner: object,
    start: number,
    steps: number,
    progress: Progress,
    complete?: boolean,
  ): void;
  /** The progress of `owner` from the cursor, if there is a note; the cursor's steps and reach are brought up to it. */
  resume(s: NoteTaker, owner: object): Progress | undefined;
}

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
