import { encodeText, type NarrowEncoding, preview } from "@cp/core/internal";
import { type Cursor, type Env, type Fail, readText } from "@cp/core/kit";
import { textBetween } from "./text-between.ts";

/** How many bytes beyond its text a look-ahead or look-behind sees. */
const AROUND = 64;

/** A user's regular expression, matched at the start of a text. */
export class Pattern {
  readonly #sticky: RegExp;
  readonly #whole: RegExp;
  readonly #looksAhead: boolean;
  readonly #looksBehind: boolean;
  /** Short texts, such as names and units, tend to repeat. */
  #lastAccepted: string | undefined;
  readonly wanted: string;

  readonly expression: RegExp;

  constructor(pattern: RegExp) {
    this.expression = pattern;
    const flags = `${pattern.flags.replace(/[gy]/g, "")}y`;
    this.#sticky = new RegExp(pattern.source, flags);
    this.#whole = new RegExp(`(?:${pattern.source})(?![^])`, flags);
    this.wanted = `text that matches ${pattern}`;
    const syntax = pattern.source.replace(/\\.|\[(\\.|[^\]])*\]/gs, "");
    this.#looksAhead = /\(\?[=!]/.test(syntax);
    this.#looksBehind = syntax.includes("(?<=");
  }

  /** Whether it matches may depend on the text around. */
  get looksAround(): boolean {
    return this.#looksAhead || this.#looksBehind;
  }

  /** Whether a text may be written, where it may end at one of `stops`. If only its neighbours can tell, it is read back. */
  accepts(s: Cursor, text: string, env: Env, stops: readonly string[]): boolean {
    if (this.#looksBehind || (this.#looksAhead && env.followedByValue)) {
      s.inDoubt = true;
      return true;
    }
    if (text === this.#lastAccepted) return true;
    if (this.matchLength(text) === text.length) {
      if (text.length <= 16) this.#lastAccepted = text;
      return true;
    }
    const next = this.#looksAhead ? [...(env.followingTexts ?? []), ...stops] : [];
    return next.some((after) => this.matchLength(text + after) === text.length);
  }

  /** How many characters of a text match, from the one at `start`; or -1. */
  matchLength(text: string, start = 0): number {
    this.#sticky.lastIndex = start;
    return this.#sticky.test(text) ? this.#sticky.lastIndex - start : -1;
  }

  /** As `matchLength`, with the input around the text in sight. */
  #matchInPlace(s: Cursor, text: string, end: number, encoding: NarrowEncoding): number {
    const before = this.#looksBehind
      ? preview(s.bytes, Math.max(s.pos - AROUND, s.origin, 0), s.pos, encoding)
      : "";
    const length = this.matchLength(
      before + text + preview(s.bytes, end, Math.min(end + AROUND, s.end), encoding),
      before.length,
    );
    return length > text.length ? -1 : length;
  }

  /** Whether it can match all of the text, if not at its first try. */
  covers(text: string): boolean {
    this.#whole.lastIndex = 0;
    return this.#whole.test(text);
  }

  /** Reads what matches at the cursor, before `end`. */
  read(s: Cursor, end: number, encoding: NarrowEncoding): string | Fail {
    const ahead = textBetween(s, s.pos, end, encoding);
    let length = this.matchLength(ahead);
    if (length < 0 && this.looksAround) {
      length = this.#matchInPlace(s, ahead, end, encoding);
      if (length < 0 && s.open && end + AROUND > s.end) return s.needMoreInput();
    }
    if (length < 0) return s.mismatch(this.wanted);
    const matched = ahead.slice(0, length);
    const isAsDecoded = ahead.length === end - s.pos && (s.stringEncoding ?? encoding) === encoding;
    if (isAsDecoded && !matched.includes("\ufffd")) {
      s.pos += length;
      return matched;
    }
    const oneByteEach = encoding === "ascii" || ahead.length === end - s.pos;
    const size = oneByteEach ? length : encodeText(matched, encoding)?.length;
    if (size === undefined)
      return s.fail("encoding", "the pattern matches half of a character; give it the u flag");
    const stop = Math.min(s.pos + size, end);
    const text = readText(s, s.pos, stop, encoding);
    s.pos = stop;
    return text;
  }
}
