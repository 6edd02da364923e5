import type { Codec, CodecError, Context } from "@cp/core";
import {
  chargeFor,
  frameOffsetOf,
  isA,
  isCount,
  itemScopeOf,
  itemStepOf,
  itemsOf,
  LEAF,
  layoutOf,
  needRest,
  type Outward,
  pathOf,
  preview,
  SCOPING,
  toError,
  withoutExtent,
  writtenScopeOf,
} from "@cp/core/internal";
import {
  type Cursor,
  callUser,
  codec,
  demand,
  type Env,
  envWith,
  FAIL,
  type Fail,
  inRegion,
  type Node,
  node,
  nodeOf,
  optionsOf,
  type Reader,
  readRegion,
  type Writer,
  writeText,
} from "@cp/core/kit";
import { asciiOnly } from "./ascii-only.ts";
import { blanksMissing, filledLine, filledRecord, readFilled } from "./filled-line.ts";
import { positionWanted, quotedLineEnds } from "./long-records.ts";
import { checkLineEnd, type LineEnd } from "./newline.ts";
import { isBlank } from "./spaces.ts";
import { textBetween } from "./text-between.ts";
import { type Locator, type RecordsReader, readUtf16 } from "./utf16-file.ts";

/** Options of `lines`. */
export interface LinesOptions {
  /** Lines that match are passed over. */
  ignore?: RegExp;
  /** What building puts after a record that does not end in a `newline` of its own. Default `"\r\n"`. */
  write?: LineEnd;
  /** Told of each line that does not parse, which is then left out, instead of throwing. */
  onError?: (error: CodecError) => void;
  /** A line of fewer characters is read as if filled with blanks, since editors trim them. */
  width?: number;
}

function lineEnd(bytes: Uint8Array, start: number, end: number): number {
  let pos = start;
  while (pos < end && bytes[pos] !== 10 && bytes[pos] !== 13) pos++;
  return pos;
}

/** Whether UTF-8's byte-order mark stands at `pos`. */
function hasMark(bytes: Uint8Array, pos: number, end: number): boolean {
  return pos + 3 <= end && bytes[pos] === 0xef && bytes[pos + 1] === 0xbb && bytes[pos + 2] === 0xbf;
}

function isBlankLine(bytes: Uint8Array, start: number, end: number): boolean {
  let pos = start;
  while (pos < end && isBlank(bytes[pos])) pos++;
  return pos === end;
}

function lineEnv(env: Env, width: number | undefined): Env {
  return envWith(inRegion(env, false), { lineMayGoOn: !width });
}

function lineCount(bytes: Uint8Array, start: number, end: number): number {
  return preview(bytes, start, end, "latin1").split(/\r\n?|\n/).length;
}

/** Makes the failure of the line from `start` to `end` point into the file. */
function placeFailure(
  s: Cursor,
  bytes: Uint8Array,
  start: number,
  end: number,
  line: number,
  locate: Locator | undefined,
): void {
  const { failure } = s;
  if (locate) failure.offset = locate(failure.offset);
  if (bytes.subarray(start, end).includes(0)) failure.note ??= " (is this UTF-16 without a byte-order mark?)";
  const found = failure.bytes.subarray(failure.pos, failure.pos + 8);
  const inLine = failure.bytes === bytes && failure.pos >= start && failure.pos <= end;
  if (!inLine && failure.expectation) failure.details = { found, ...failure.details };
  Object.assign(failure, {
    bytes: bytes.subarray(start, end),
    pos: inLine ? failure.pos - start : 0,
    firstLine: line,
  });
}

function recordsReader(item: Node, env: Env, { ignore, onError, width }: LinesOptions): RecordsReader {
  const list = { item, separator: undefined };
  const [step, scopeIn] = [itemStepOf(list, lineEnv(env, width), false), itemScopeOf(list)];
  return (s, ctx, locate) => {
    const records: unknown[] = [];
    const scope = scopeIn(ctx, records);
    const read: Reader = () => {
      const record = step(s, scope, records.length);
      if (width && record !== FAIL) while (s.pos < s.end && s.bytes[s.pos] === 32) s.pos++;
      return record;
    };
    const { bytes, pos: first, end: last, region } = s;
    let linesBefore: number | undefined;
    for (let line = 1; s.pos < last; line++) {
      // Files that were joined each bring their own mark.
      while (env.encoding === "utf-8" && hasMark(bytes, s.pos, last)) s.pos += 3;
      const start = s.pos;
      let end = lineEnd(bytes, start, last);
      let more = 0;
      chargeFor(s, end - start);
      if (
        !isBlankLine(bytes, start, end) &&
        !(ignore && textBetween(s, start, end, env.encoding).search(ignore) >= 0)
      ) {
        const { noted } = s;
        const filled = width ? filledLine(s, end, width, env.encoding) : undefined;
        let record =
          --s.steps < 0
            ? s.exceed("steps")
            : filled
              ? readFilled(s, scope, read, filled, end)
              : readRegion(s, scope, read, end - start, true);
        while (record === FAIL && (positionWanted(s) ?? last) < last) {
          end = lineEnd(bytes, positionWanted(s) as number, last);
          more = lineCount(bytes, start, end) - 1;
          Object.assign(s, { pos: start, end: last, region, noted });
          chargeFor(s, 16 * (end - start));
          record = --s.steps < 0 ? s.exceed("steps") : readRegion(s, scope, read, end - start, true);
        }
        if (record !== FAIL) records.push(record);
        else {
          const { failure } = s;
          if (!failure.keys.length) s.within(records.length);
          linesBefore ??= lineCount(bytes, Math.max(s.origin, 0), first) - 1;
          failure.text = env.encoding;
          if (filled) placeFailure(s, filled, 0, filled.length, linesBefore + line, locate);
          else placeFailure(s, bytes, start, end, linesBefore + line, locate);
          // The line would be left out, and nothing would back off from it.
          if (onError && env.readBack) failure.fatal = true;
          if (!onError || env.readBack || /^(limit|schema|stop)$/.test(failure.code)) return FAIL;
          failure.path ??= [...pathOf(s.trail), ...[...failure.keys].reverse()];
          const error = toError(failure, false, frameOffsetOf(s));
          if (
            s.progress?.firstWarning(start - s.origin + s.originOffset) !== false &&
            callUser(s, () => void onError(error), ctx)
          )
            return FAIL;
          Object.assign(s, { end: last, region });
        }
      }
      line += more;
      s.pos = Math.min(bytes[end] === 13 && bytes[end + 1] === 10 ? end + 2 : end + 1, last);
    }
    return records;
  };
}

function linesReader(item: Node, env: Env, options: LinesOptions): Reader {
  const read = recordsReader(item, env, options);
  // A byte-order mark outranks the encoding option.
  const readMarked =
    env.encoding === "utf-8" ? read : recordsReader(item, envWith(env, { encoding: "utf-8" }), options);
  return (s, ctx) => {
    if (s.open) return needRest(s);
    const [a, b] = s.bytes.subarray(s.pos, s.end);
    if (a + b === 0x1fd && a >= 0xfe) return readUtf16(s, ctx, readMarked);
    return (hasMark(s.bytes, s.pos, s.end) ? readMarked : read)(s, ctx);
  };
}

/** Whether a record may write its own line end. */
function endsLine(record: Node | undefined): boolean {
  const layout = record && layoutOf(record);
  let found = record?.isLineEnd === true || (!!layout && endsLine(layout.parts.at(-1)?.node));
  record?.mapChildren?.((child) => {
    found ||= endsLine(child);
    return child;
  });
  return found;
}

function linesWriter(item: Node, env: Env, { ignore, width }: LinesOptions, ending: string): Writer {
  const list = { item, separator: undefined };
  const [step, scopeIn] = [itemStepOf(list, lineEnv(env, width), true), writtenScopeOf(list, env)];
  const mayEnd = endsLine(item);
  const refuse = (s: Cursor, start: number, end: number): Fail | undefined => {
    const rest = s.pos - end;
    const oneEnd = rest === 1 || (rest === 2 && s.bytes[end] === 13 && s.bytes[end + 1] === 10);
    if (s.ledger?.markBytesUsed(start, s.pos, true)) return undefined;
    if (rest && !(mayEnd && oneEnd)) return s.fail("delimiter", "the record contains a line end", end);
    if (hasMark(s.bytes, start, end))
      return s.fail("delimiter", "the line starts with a byte-order mark", start);
    if (
      isBlankLine(s.bytes, start, end) ||
      (ignore && preview(s.bytes, start, lineEnd(s.bytes, start, end), env.encoding).search(ignore) >= 0)
    )
      return s.fail("delimiter", "the line would be passed over when read", start);
    return undefined;
  };
  return (s, ctx, value) => {
    const records = itemsOf(s, value);
    if (records === FAIL) return FAIL;
    const scope = scopeIn(s, ctx, records);
    for (let i = 0; i < records.length; i++) {
      const [start, before] = [s.pos, quotedLineEnds(s)];
      if (step(s, scope, i, records[i]) === FAIL) return FAIL;
      let end = lineEnd(s.bytes, start, s.pos);
      for (let quoted = quotedLineEnds(s) - before; quoted > 0 && end < s.pos; quoted--)
        end = lineEnd(s.bytes, end + 1, s.pos);
      if (width && blanksMissing(s.bytes, start, end, width, env.encoding)) s.inDoubt = true;
      if (refuse(s, start, end) || (end === s.pos && !writeText(s, ending, "utf-8"))) return s.within(i);
    }
    return value;
  };
}

/**
 * A text file of one record a line, as people save it: any line ends, a byte-order mark (UTF-16 too), blank
 * lines, no final newline.
 * @example lines(Reading, { ignore: /^#/ }).parse(await readFile("log.txt"));
 */
export function lines<O, I, M extends string, T extends string, C = Context>(
  record: Codec<O, I, M, T, NoInfer<C>>,
  options: LinesOptions = {},
): Codec<O[], readonly I[], M, Exclude<Outward<T>, "stop">, C> {
  const { ignore, write = "\r\n", onError, width } = optionsOf(options, "ignore write onError width");
  demand(
    width === undefined || (isCount(width) && width <= 65536),
    "a whole number up to 65536 as width",
    width,
  );
  demand(ignore === undefined || isA(ignore, RegExp), "a RegExp as ignore", ignore);
  demand(onError === undefined || typeof onError === "function", "a function as onError", onError);
  checkLineEnd(write);
  const item = width ? filledRecord(nodeOf(record)) : nodeOf(record);
  return codec(
    asciiOnly(
      node([withoutExtent(item)], {
        ignoresCursor: false,
        min: 0,
        earlyExit: false,
        leadingTexts: LEAF.leadingTexts,
        defersWork: onError ? SCOPING : item.defersWork,
        encoding: item.encoding,
        read: (env) => linesReader(item, env, { ignore, onError, width }),
        write: (env) => linesWriter(item, env, { ignore, width }, write),
      }),
    ),
  );
}
