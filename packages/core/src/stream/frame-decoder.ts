import { CodecError } from "../base/errors.ts";
import { FAIL, type Failure } from "../base/failure.ts";
import { toError } from "../base/to-error.ts";
import { type CallOptions, callOptions } from "../engine/call-options.ts";
import { Cursor, type Scope } from "../engine/cursor.ts";
import { readToReach, stepsFor } from "../engine/run.ts";
import type { Runner } from "../engine/runner.ts";
import { rootScope } from "../struct/scope.ts";
import { Backlog } from "./backlog.ts";
import { type DecoderOptions, resyncDelimiter } from "./decoder-options.ts";
import { FrameProgress } from "./frame-progress.ts";
import { FrameReader } from "./frame-reader.ts";
import { SkippedRun } from "./skipped-run.ts";

/** What `take` gives when no frame is complete. */
export const DONE: unique symbol = /* @__PURE__ */ Symbol("done");

/** An idle line may send delimiters for ever. A few are kept, since a choice may yet read them as something else. */
const MOST_SPARE = 256;

/** Cuts a stream into frames, for decoders, links and files. Offsets count from the start of the stream. */
export class FrameDecoder {
  readonly backlog: Backlog;
  /** The bytes of `resync.after`. */
  readonly after: Uint8Array | undefined;
  /** Where the frame began that was last tried, less any spare delimiters. */
  frameStart = 0;
  /** No frame is tried from here on. */
  stopAt: number | undefined;
  skip: SkippedRun | undefined;

  readonly #options: CallOptions;
  readonly #resync: boolean;
  readonly #onSkip: DecoderOptions["onSkip"];
  readonly #frame = new FrameProgress();
  readonly #globals: Scope;
  readonly #usual: FrameReader;
  /** Where a reply is expected, and its codec if that is another. */
  #replyStart = 0;
  #reply: FrameReader | undefined;
  #silentAt = 0;
  /** That of the frame which has begun. */
  #current: FrameReader | undefined;
  /** It serves frame after frame, until an attempt fails and may leave it anywhere. */
  #cursor: Cursor | undefined;
  /** The next frame starts after these bytes. */
  #sought: Uint8Array | undefined;
  #ended = false;
  #error: CodecError | undefined;

  constructor(runner: Runner, given: DecoderOptions) {
    this.#options = callOptions(given);
    this.#options.frames = [];
    this.#usual = new FrameReader(runner, this.#options);
    this.backlog = new Backlog(runner.stringEncoding(this.#options));
    this.after = resyncDelimiter(given, this.backlog.encoding);
    this.#resync = !!given.resync;
    this.#onSkip = given.onSkip;
    this.#globals = rootScope(this.#options);
  }

  /** Of the first byte that is not yet decoded. */
  get offset(): number {
    return this.#frame.offset;
  }

  append(chunk: unknown): void {
    if (this.#ended) throw new CodecError("push() was called after end()");
    if (this.#error || this.#checkBuffer()) return;
    this.backlog.append(chunk);
  }

  end(): void {
    this.backlog.flush();
    this.#ended = true;
  }

  rest(): Uint8Array<ArrayBuffer> {
    if (this.#checkBuffer()) throw this.#error;
    return this.backlog.last(this.backlog.size);
  }

  reset(): void {
    this.#pass(this.backlog.size);
    this.backlog.dropHalf();
    this.#error = this.#sought = undefined;
    this.#ended = false;
    this.#endSkip();
  }

  /** Makes the input begin at `offset`, and with `delimiter` the first frame begin after that. */
  startAt(offset: number, delimiter: Uint8Array | undefined): void {
    this.#frame.reset(offset);
    this.#sought = delimiter;
  }

  /** The delimiter of the codec's own framing, which it tells even when it has nothing to read. */
  ownDelimiter(): Uint8Array | undefined {
    readToReach(this.#cursorFor(0), this.#usual.readerFor(0, false), this.#globals);
    this.#cursor = undefined;
    return this.#frame.delimiter;
  }

  /** Says that the line has fallen silent, so a frame that has begun may never end. */
  markSilence(): void {
    this.#silentAt = this.offset + this.backlog.size;
  }

  /** Says that a frame should begin with the next byte to arrive, and gives that offset. */
  expectReply(runner: Runner | undefined): number {
    if (this.#frame.spare === this.backlog.size) this.#pass(this.backlog.size);
    this.#reply = runner && new FrameReader(runner, this.#options);
    this.#replyStart = this.offset + this.backlog.size;
    return this.#replyStart;
  }

  /** Frames that begin from now on are of the usual codec. */
  endReply(): void {
    this.#reply = undefined;
  }

  /** Goes on after an error: behind the bad frame if its end can be told, else behind all that has arrived. */
  dropBadFrame(): void {
    if (!this.#error) return;
    this.#error = undefined;
    if (this.backlog.isDetached || !this.#leaveFrame()) this.#pass(this.backlog.size);
  }

  /** The next value, or `DONE`. */
  take(): unknown {
    const { backlog } = this;
    for (;;) {
      if (this.#error || this.#checkBuffer()) throw this.#error;
      if (this.#sought && !this.#passDelimiter(this.#sought)) return DONE;
      const opening = this.skip && !this.after && this.#nextReader().opening;
      if (opening) this.#pass(backlog.find(opening, backlog.start) - backlog.start);
      const { size } = backlog;
      const stops = this.stopAt !== undefined && this.offset >= this.stopAt;
      if (this.#ended && !size) this.#endSkip();
      if (stops || (this.#ended ? !size : size < backlog.wanted)) return DONE;
      this.#current = this.#nextReader();
      const s = this.#cursorFor(size);
      const value = readToReach(s, this.#current.readerFor(size, this.#frame.remembering), this.#globals);
      this.frameStart = this.#frame.offset + this.#frame.spare;
      if (value !== FAIL && s.pos > s.origin) {
        if (this.skip) this.#endSkip();
        this.#pass(s.pos - s.origin);
        (this.#options.frames as unknown[])[0] = value;
        return value;
      }
      if (value !== FAIL) s.fail("length", "the frame takes no space, so the stream would never move on");
      this.#cursor = undefined;
      if (!this.#checkBuffer() && !this.#waits(s)) this.#recover(s);
    }
  }

  #nextReader(): FrameReader {
    return this.#current ?? (this.#reply && this.offset >= this.#replyStart ? this.#reply : this.#usual);
  }

  /** True if unread bytes are gone, which is no noise for `resync` to pass over. */
  #checkBuffer(): boolean {
    if (!this.backlog.isDetached) return false;
    const { offset } = this;
    const problem =
      "the buffer of an earlier value was transferred, with bytes not yet decoded; transfer a copy";
    if (this.backlog.size) this.#error = new CodecError(`at byte ${offset}: ${problem}`, { offset });
    else this.backlog.renew();
    return this.backlog.size > 0;
  }

  #cursorFor(size: number): Cursor {
    const { bytes, start, stringEncoding } = this.backlog;
    // The limit holds however the frame was cut into chunks.
    const seen = Math.min(size, this.#options.frameSize);
    this.#cursor ??= new Cursor("parse", bytes, 0, this.#options);
    const s = this.#cursor;
    s.bytes = bytes;
    s.end = s.inputEnd = start + seen;
    s.pos = s.origin = start;
    s.reach = 0;
    s.slackAt = -1;
    s.nearMiss = undefined;
    s.separatorDue = false;
    s.stringEncoding = stringEncoding;
    s.steps = stepsFor(seen, this.#options);
    s.progress = this.#frame;
    this.#frame.begin(start, s.steps, !this.#ended || seen < size);
    return s;
  }

  /** Moves on to the frame that starts `count` bytes later. */
  #pass(count: number): void {
    if (!count) return;
    this.backlog.start += count;
    this.backlog.wanted = 1;
    this.#frame.reset(this.#frame.offset + count);
    this.#current = undefined;
  }

  /** Moves behind the next delimiter; false if that is still to come. */
  #passDelimiter(delimiter: Uint8Array): boolean {
    const { backlog } = this;
    const found = backlog.find(delimiter, backlog.start);
    const passed = this.#ended || found + delimiter.length <= backlog.end;
    this.#pass((passed ? Math.min(found + delimiter.length, backlog.end) : found) - backlog.start);
    if (passed) this.#sought = undefined;
    return passed;
  }

  /** After an attempt that gave no value: true if that was only for want of bytes. */
  #waits(s: Cursor): boolean {
    const { spare } = this.#frame;
    const seen = s.inputEnd - s.origin;
    if (!s.failure.awaitsInput) {
      if (spare < this.backlog.size) return false;
      this.#pass(spare);
      return true;
    }
    const wanted = seen + (s.failure.details?.needed ?? 1);
    const fits = wanted <= this.#options.frameSize;
    if (spare > (fits ? MOST_SPARE : 0)) this.#pass(spare);
    else if (fits && this.backlog.expect(wanted)) this.#frame.countRereading(s.failure.offset, seen);
    else {
      const { keys, path, pos } = s.failure;
      s.pos = pos;
      s.exceed("frameSize");
      if (fits) s.failure.problem = `a frame of ${wanted} bytes cannot be allocated; lower limits.frameSize`;
      Object.assign(s.failure, { keys, path });
      return false;
    }
    return true;
  }

  /** After a bad frame: moves on, or gives up. */
  #recover(s: Cursor): void {
    const { code, fatal, offset } = s.failure;
    // A name that nothing declares is a fault of the schema too, and would pass for endless noise.
    if (this.#resync && code !== "schema" && !(code === "name" && fatal)) {
      this.skip ??= new SkippedRun(this.frameStart, this.#errorOf(s));
      if (this.skip.charge(this.frameStart, this.#frame.budget - s.steps, offset, this.#options)) {
        if (!this.#leaveFrame()) this.#pass(1);
        return;
      }
      s.pos = s.origin;
      s.exceed("steps");
      this.#endSkip();
    }
    this.#error = this.#errorOf(s);
  }

  /** Heads for the end of a bad frame; false if nothing says where that is. */
  #leaveFrame(): boolean {
    const { delimiter = this.after, spare } = this.#frame;
    // Half a frame was left on the line, and the reply has been taken for the rest of it.
    const stale = this.#silentAt === this.#replyStart ? this.#replyStart - this.offset : 0;
    const ranOn = stale > spare && (delimiter ? !this.backlog.holds(delimiter, spare, stale) : !this.#resync);
    if (ranOn) this.#pass(stale);
    else if (delimiter) {
      this.#pass(spare);
      this.#sought = delimiter;
    } else return false;
    return true;
  }

  #errorOf({ bytes, origin, inputEnd, failure }: Cursor): CodecError {
    const framed = (each: Failure): Failure => ({
      ...each,
      ...(each.bytes === bytes && { bytes: bytes.subarray(origin, inputEnd), pos: each.pos - origin }),
      further: each.further && framed(each.further),
    });
    const { text } = this.#nextReader().runner.node;
    return toError(framed(failure), text && this.backlog.encoding, this.offset);
  }

  #endSkip(): void {
    const { skip } = this;
    this.skip = undefined;
    skip?.report(this.offset, this.#onSkip);
  }
}
