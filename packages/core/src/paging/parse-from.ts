import { CodecError, LimitError } from "../base/errors.ts";
import { FAIL } from "../base/failure.ts";
import type { LoadOptions } from "../combinators/deferred-value.ts";
import { loadOptions } from "../combinators/deferred-value.ts";
import { readerOf, writerOf } from "../engine/bind.ts";
import type { CallOptions } from "../engine/call-options.ts";
import { NO_OPTIONS } from "../engine/call-options.ts";
import { runnerOf } from "../engine/codec.ts";
import type { Codec } from "../engine/codec-types.ts";
import type { Cursor, Scope } from "../engine/cursor.ts";
import type { Env } from "../engine/env.ts";
import { PLAIN } from "../engine/env.ts";
import { badArgument, offsetIn } from "../engine/input.ts";
import type { Node } from "../engine/node.ts";
import { wrapper } from "../engine/node.ts";
import { stepsFor } from "../engine/run.ts";
import { withSettings } from "../engine/settings.ts";
import type { PagedSource, Stretch } from "../engine/source-view.ts";
import { enterStretch, errorIn, readStretch } from "../engine/stretch.ts";
import { isCount } from "../references/length.ts";
import { rootScope } from "../struct/scope.ts";
import { PagedCursor } from "./paged-cursor.ts";
import { pagedEnv } from "./paged-reader.ts";
import { Pages } from "./pages.ts";
import type { RandomSource, ReadRange } from "./random-source.ts";
import { abortable, rangeReader } from "./random-source.ts";
import { sharesPlaces } from "./ties.ts";
import { VisitLog } from "./visit-log.ts";

const outermost: WeakMap<Node, Node> = /* @__PURE__ */ new WeakMap();

/** The node as one that shares nothing with what is around it, so that it can always be read from one page. */
function asOutermost(inner: Node): Node {
  const self =
    outermost.get(inner) ??
    wrapper(inner, {
      references: inner.references.filter((reference) => !sharesPlaces(reference)),
      read: (env) => readerOf(inner, env),
      write: (env) => writerOf(inner, env),
    });
  outermost.set(inner, self);
  return self;
}

class OpenSource implements PagedSource {
  constructor(
    readonly read: ReadRange,
    readonly pageSize: number,
  ) {}

  async parse(
    node: Node,
    env: Env,
    ctx: Scope | undefined,
    stretch: Stretch,
    options: CallOptions,
  ): Promise<unknown> {
    const [pages, log, { signal }] = [new Pages(this.read, this.pageSize), new VisitLog(), options];
    const read = readerOf(asOutermost(node), pagedEnv(env));
    for (; ; pages.attempt++) {
      if (signal?.aborted) throw signal.reason;
      const s = new PagedCursor({ pages, log, source: this }, options);
      enterStretch(s, stretch);
      s.steps = stepsFor(Math.min(pages.loaded, stretch.inputEnd), options);
      log.begin(s.steps);
      const value = readStretch(s, ctx, read, stretch);
      if (!s.wanted) {
        if (value !== FAIL) return value;
        throw errorIn(stretch, s.failure, node.text && (node.encoding ?? env.encoding));
      }
      const [start, end] = s.wanted;
      const limit =
        stretch.end !== undefined && start >= stretch.start && end <= stretch.end
          ? stretch.end
          : stretch.inputEnd;
      await abortable(
        pages.load(start, end, Math.min(limit, start + options.pieceSize), log.repeats),
        signal,
      ).catch((cause) => {
        throw signal?.aborted ? signal.reason : failedRead(cause, s, stretch);
      });
    }
  }
}

/** The error of a source, with the path of the field that needed the bytes. */
function failedRead(error: Error, s: Cursor, stretch: Stretch): CodecError {
  if (error instanceof CodecError) {
    const { offset = 0, message, cause } = error;
    const problem = message.replace(/^at byte \d+: /, "");
    Object.assign(s.failure, {
      type: CodecError,
      problem,
      offset: offset - stretch.originOffset,
      details: cause === undefined ? undefined : { cause },
    });
  } else
    Object.assign(s.failure, {
      type: LimitError,
      code: "limit",
      problem: "there is no memory for this in one piece; use deferred",
      details: { cause: error },
    });
  return errorIn(stretch, s.failure);
}

/** Options of `parseFrom`. */
export interface ParseFromOptions extends LoadOptions {
  /** The least that is read at a time. Default 512; raise it where each read is dear, as over a network. */
  pageSize?: number;
}

/**
 * Parses a source that is not in memory, reading little more of it than the parse touches.
 * @example const zip = await parseFrom(Zip, input.files[0]);
 */
export async function parseFrom<O>(
  codec: Codec<O, never>,
  source: RandomSource,
  given: ParseFromOptions = {},
): Promise<O> {
  const { pageSize = 512, ...options } = given;
  if (!isCount(pageSize) || !pageSize) throw badArgument("a whole number from 1 as pageSize", pageSize);
  const { node } = runnerOf(codec);
  const [read, checked] = [rangeReader(source), loadOptions(options, NO_OPTIONS)];
  const stretch = {
    start: offsetIn(source.size, checked.offset),
    end: undefined,
    origin: 0,
    inputEnd: source.size,
    originOffset: 0,
    path: [],
  };
  const env = withSettings(PLAIN, checked);
  return new OpenSource(read, pageSize).parse(node, env, rootScope(checked), stretch, checked) as Promise<O>;
}
