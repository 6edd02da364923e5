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
  /** Set by a codec at the frame's start that ends at these bytes, and never holds them. */
  delimiter?: Uint8Array | undefined;
  /** How many bytes that codec passed over, as they only stand between frames. */
  spare?: number;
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
