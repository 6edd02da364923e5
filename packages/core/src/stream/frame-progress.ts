import type { NoteTaker, Progress, StreamProgress } from "../engine/stream-progress.ts";

/** Progress as it is kept: positions from the frame's start, and steps as those spent. */
interface Note extends Progress {
  owner: object;
  start: number;
  /** The steps spent on arrival. */
  spent: number;
}

/**
 * What a decoder knows of the frame that is arriving. A frame is read from its start at each attempt, which
 * would be quadratic; so a scan or a list that runs dry leaves a note, and goes on from there the next time.
 * Every attempt takes the same course, so the steps spent on arrival tell one visit to a place from another.
 */
export class FrameProgress implements StreamProgress {
  /** Of the frame in the stream. */
  offset = 0;
  /** More bytes may follow those in sight. */
  open = true;
  /** The steps that this attempt started with. */
  budget = 0;
  /** The bytes that notes have saved this attempt from reading. */
  resumed = 0;
  delimiter: Uint8Array | undefined;
  spare = 0;
  /** So much has been read again that complete fields are worth remembering. */
  remembering = false;
  /** The bytes of this frame that were read more than once. */
  #redone = 0;
  /** Of the frame in its buffer. */
  #start = 0;
  /** The notes of the last attempt, and of this one. None lasts longer: a finished list is the user's to change. */
  #last: Note[] | undefined;
  #next: Note[] | undefined;
  /** Those of long fields that are complete, by the steps spent on arrival. */
  #fields: Map<number, Note> | undefined;
  #warned: Set<number> | undefined;

  /** Starts on the frame at `offset`. */
  reset(offset: number): void {
    this.offset = offset;
    this.spare = this.#redone = 0;
    this.remembering = false;
    this.#next = this.#fields = this.#warned = undefined;
  }

  /** Starts an attempt. */
  begin(start: number, budget: number, open: boolean): void {
    // Notes may hold views of the buffer that the frame has left, which an earlier value may take to a worker.
    if (start !== this.#start) this.#next = this.#fields = undefined;
    this.#start = start;
    this.delimiter = undefined;
    this.budget = budget;
    this.open = open;
    this.resumed = this.spare = 0;
    this.#last = this.#next;
    this.#next = undefined;
  }

  /** Notes that an attempt at `seen` bytes ran dry after reading `read` of them. */
  countRereading(read: number, seen: number): void {
    this.#redone += read - this.resumed;
    this.remembering ||= this.#redone > 2 * seen + 2 ** 16 && read - this.resumed > 4096;
  }

  /** True just once for each offset, however often the frame is read. */
  firstWarning(offset: number): boolean {
    this.#warned ??= new Set();
    return this.#warned.size < this.#warned.add(offset).size;
  }

  /** Notes the progress of `owner`, which arrived at `start` with `steps` left; for good, if it is `complete`. */
  suspend(
    { origin }: NoteTaker,
    owner: object,
    start: number,
    steps: number,
    progress: Progress,
    complete = false,
  ): void {
    const note = {
      owner,
      start: start - origin,
      spent: this.budget - steps,
      pos: progress.pos - origin,
      steps: this.budget - progress.steps,
      reach: progress.reach && progress.reach - origin,
      value: progress.value,
    };
    if (complete) this.#fields = (this.#fields ?? new Map()).set(note.spent, note);
    else this.#next = [...(this.#next ?? []), note];
  }

  /** The progress of `owner` from the cursor, if there is a note; the cursor's steps and reach are brought up to it. */
  resume(s: NoteTaker, owner: object): Progress | undefined {
    if (!this.#last && !this.#fields) return undefined;
    const spent = this.budget - s.steps;
    const fits = (note: Note | undefined): boolean =>
      note?.spent === spent && note.owner === owner && note.start === s.pos - s.origin;
    const field = this.#fields?.get(spent);
    const note = fits(field) ? field : this.#last?.find(fits);
    if (!note) return undefined;
    s.steps = this.budget - note.steps;
    if (note.reach) s.reach = note.reach + s.origin;
    if (note.value !== undefined) this.resumed += note.pos - note.start;
    return { pos: note.pos + s.origin, steps: s.steps, value: note.value };
  }
}
