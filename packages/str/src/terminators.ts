import { chargeFor, encodeText, matchedBytes } from "@cp/core/internal";
import { type Code, type CodeGenerator, type Cursor, type Env, type Fail, show } from "@cp/core/kit";

/** Generated code looks this far by itself. */
const NEAR = 40;

/** The strings at which a piece of text ends. */
export class Terminators {
  readonly texts: readonly string[];
  readonly #patterns: Uint8Array[];
  /** By byte: 1 if it is a stop, 2 if it may start one. */
  readonly starts = new Uint8Array(256);
  readonly #refusesLineEnds: boolean;

  /** A line end is among them. */
  readonly atLineEnd: boolean;

  /** `until`, the enclosing separators, and a line end if the struct has one. */
  constructor(env: Env, until: readonly string[], multiline: boolean) {
    this.atLineEnd = !multiline && (env.endsAtLineEnd || env.terminators.some((text) => /[\r\n]/.test(text)));
    this.texts = [...until, ...env.terminators, ...(this.atLineEnd ? ["\r", "\n"] : [])];
    this.#patterns = this.texts.flatMap((text) => encodeText(text, env.encoding) ?? []);
    for (const pattern of this.#patterns)
      if (this.starts[pattern[0]] !== 1) this.starts[pattern[0]] = pattern.length > 1 ? 2 : 1;
    this.#refusesLineEnds = !multiline && !env.inCountedRegion;
  }

  /** Where the first stop after the cursor is, or else the end of the region. */
  find(s: Cursor): number | Fail {
    const { bytes, end, steps } = s;
    const starts = this.starts;
    let pos = s.progress?.resume(s, this)?.pos ?? s.pos;
    let certain = false;
    for (; pos < end; pos++) {
      const kind = starts[bytes[pos]];
      if (kind === 0) continue;
      certain =
        kind === 1 || this.#patterns.some((pattern) => matchedBytes(s, pos, pattern) === pattern.length);
      if (
        certain ||
        (s.open && this.#patterns.some((pattern) => pos + matchedBytes(s, pos, pattern) === end))
      )
        break;
    }
    if (!certain && s.open) s.progress?.suspend(s, this, s.pos, steps, { pos, steps });
    chargeFor(s, pos - s.pos);
    return certain || !s.open ? pos : s.needMoreInput();
  }

  /** Writes text that is plainly harmless, for which there is room; false for any other. */
  copy(s: Cursor, text: string): boolean {
    const { bytes, pos } = s;
    if (pos + text.length > s.capacity) return false;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code < 14 || code > 127 || this.starts[code] !== 0) return false;
      bytes[pos + i] = code;
    }
    s.pos = pos + text.length;
    return true;
  }

  /** Fails if the text would not be read back whole, or could pass for the end of a command. */
  refuse(s: Cursor, text: string): Fail | undefined {
    // "a-" holds no "--", but followed by one it ends early.
    const stop = this.texts.find((each) =>
      this.texts.some((next) => (text + next).indexOf(each) >>> 0 < text.length),
    );
    if (stop !== undefined)
      return s.fail("delimiter", `the text contains ${show(stop)}, which would end it`, s.pos, {
        found: text,
      });
    return this.#refusesLineEnds ? refuseLineEnd(s, text) : undefined;
  }
}

/** Where short ASCII text at the cursor surely ends, in generated code; or -1. */
export function emitFind(g: CodeGenerator, { starts }: Terminators): Code {
  const kinds = starts.map((kind, byte) => (byte < 128 ? kind : 2));
  const [at, limit] = [g.local("textEnd", g.js`pos`), g.local("limit", g.js`Math.min(s.end, pos + ${NEAR})`)];
  g.line`while (${at} < ${limit} && ${kinds}[bytes[${at}]] === 0) ${at}++;`;
  g.line`if (${at} < s.end ? ${kinds}[bytes[${at}]] !== 1 : s.open) ${at} = -1;`;
  return at;
}

export function refuseLineEnd(s: Cursor, text: string): Fail | undefined {
  if (!/[\r\n]/.test(text)) return undefined;
  return s.fail("delimiter", "the text contains a line end; if that is meant, set multiline: true", s.pos, {
    found: text,
  });
}
