import type { TextEncoding } from "@cp/core";
import { encodeText } from "@cp/core/internal";
import { type Cursor, type Fail, readText } from "@cp/core/kit";
import { textBetween } from "./text-between.ts";

/** A user's regular expression, matched at the start of a text. */
export class Pattern {
  readonly #sticky: RegExp;
  readonly #whole: RegExp;
  readonly wanted: string;

  constructor(pattern: RegExp) {
    const flags = `${pattern.flags.replace(/[gy]/g, "")}y`;
    this.#sticky = new RegExp(pattern.source, flags);
    this.#whole = new RegExp(`(?:${pattern.source})(?![^])`, flags);
    this.wanted = `text that matches ${pattern}`;
  }

  /** How many characters at the start of a text match; or -1. */
  matchLength(text: string): number {
    this.#sticky.lastIndex = 0;
    return this.#sticky.test(text) ? this.#sticky.lastIndex : -1;
  }

  /** Whether it can match all of the text, if not at its first try. */
  covers(text: string): boolean {
    this.#whole.lastIndex = 0;
    return this.#whole.test(text);
  }

  /** Reads what matches at the cursor, before `end`. */
  read(s: Cursor, end: number, encoding: TextEncoding): string | Fail {
    const ahead = textBetween(s, s.pos, end, encoding);
    const length = this.matchLength(ahead);
    if (length < 0) return s.mismatch(this.wanted);
    const oneByteEach = encoding !== "utf-8" || ahead.length === end - s.pos;
    const size = oneByteEach ? length : encodeText(ahead.slice(0, length), encoding)?.length;
    if (size === undefined)
      return s.fail("encoding", "the pattern matches half of a character; give it the u flag");
    const stop = Math.min(s.pos + size, end);
    const text = readText(s, s.pos, stop, encoding);
    s.pos = stop;
    return text;
  }
}
