import { decodeBytes } from "./encodings.ts";
import type { CodecError, ErrorDetails } from "./errors.ts";
import type { Failure, LinePlace } from "./failure.ts";
import type { NarrowEncoding } from "./public-types.ts";
import { show, showPath, visible } from "./show.ts";

/** What to say of bytes that are not valid in an encoding. */
export function encodingHint(encoding: NarrowEncoding): string {
  return typeof encoding === "string"
    ? '; if the text is Latin-1, set the option encoding: "latin1", or for another code page, codePage(name)'
    : "";
}

/** How many bytes before a failure in text a message may quote; and after one, in binary and in text. */
export const QUOTED_BEFORE = 200;
export const QUOTED_AFTER = [8, 160] as const;

/** The text of any bytes, for looking at; what is invalid becomes U+FFFD. */
export function preview(bytes: Uint8Array, start: number, end: number, encoding: NarrowEncoding): string {
  const part = bytes.subarray(start, end);
  if (typeof encoding !== "string") return encoding.preview(part);
  const text = decodeBytes(part, encoding);
  if (text !== undefined) return text;
  if (globalThis.TextDecoder)
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(new Uint8Array(part));
  return (decodeBytes(part, "latin1") as string).replace(/[\x80-\xff]/g, "\ufffd");
}

/** The line and column of a failure in text, and where that line starts. */
export function linePlaceOf({ bytes, pos, firstLine = 1 }: Failure, text: NarrowEncoding): LinePlace {
  let [line, column, start] = [firstLine, 1, 0];
  for (let i = 0; i < pos; i++) {
    if (bytes[i] === 10 || (bytes[i] === 13 && bytes[i + 1] !== 10))
      [line, column, start] = [line + 1, 1, i + 1];
    else if (bytes[i] >> 6 !== 2 || text === "latin1" || typeof text !== "string") column++;
  }
  return [line, column, start];
}

/**
 * Makes the error. `allText` is the encoding of the bytes, if they are text that was being read. `frameOffset`
 * is where they start in a stream, whose lines are not counted.
 */
export function toError(
  failure: Failure,
  allText?: NarrowEncoding | false,
  frameOffset?: number,
): CodecError {
  const { bytes, pos, problem, code, text = allText, note = "" } = failure;
  const path = failure.path ?? [...failure.keys].reverse();
  const offset = Math.floor(failure.offset) + (frameOffset ?? 0);
  const details: ErrorDetails = { code, path, offset, ...failure.details };
  // More bytes are decoded than are shown, so that no character is cut in half.
  const after = text ? [...preview(bytes, pos, pos + QUOTED_AFTER[1], text)].slice(0, 32) : [];
  let message = typeof problem === "string" ? problem : problem();
  if (failure.expectation) {
    details.expected ??= message;
    if (code !== "end-of-input")
      details.found ??= text
        ? after.slice(0, 12).join("")
        : new Uint8Array(bytes.subarray(pos, pos + QUOTED_AFTER[0]));
    message = `expected ${message}, found ${"found" in details ? show(details.found) : "the end"}`;
  }
  message += note;
  let place = `${showPath(path)} at byte ${offset}`.trimStart();
  if (failure.inBits || failure.offset % 1) {
    details.bit = (failure.offset % 1) * 8;
    place += `, bit ${details.bit}`;
  }
  if (text) {
    const [line, column, start] = failure.linePlace ?? linePlaceOf(failure, text);
    const before =
      (column > 49 ? "…" : "") +
      visible([...preview(bytes, Math.max(start, pos - QUOTED_BEFORE), pos, text)].slice(-48).join(""));
    const shown = before + visible(after.join("").replace(/(\r\n?|\n).*/s, "$1"));
    if (code !== "encoding" && shown.includes("\ufffd")) message += encodingHint(text);
    message += `\n  ${shown}\n  ${" ".repeat([...before].length)}^`;
    if (frameOffset === undefined) {
      Object.assign(details, { line, column });
      place += ` (line ${line}, column ${column})`;
    }
  }
  if (failure.further)
    message += `\nThe parse got further before it backed off: ${toError(failure.further, allText, frameOffset).message}`;
  return new failure.type(`${place}: ${message}`, details);
}
