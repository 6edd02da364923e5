import type { Codec } from "@cp/core";
import { chargeFor } from "@cp/core/internal";
import {
  type Cursor,
  codec,
  demand,
  FAIL,
  type Fail,
  node,
  optionsOf,
  readText,
  show,
  writeText,
} from "@cp/core/kit";
import { asciiOnly } from "./ascii-only.ts";
import { lineGoesOn, noteQuotedLineEnds } from "./long-records.ts";
import { refuseLineEnd } from "./terminators.ts";

/** Options of `quoted`. */
export interface QuotedOptions {
  /** One ASCII punctuation mark. Default `"`. */
  quote?: string;
  /** `"double"` (the default) writes a quote twice; `"backslash"` has JSON's escapes. */
  escape?: "double" | "backslash";
  /** With doubled quotes, which cannot escape a line end: building allows one. */
  multiline?: boolean;
}

const BACKSLASH = 92;
const ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

/** Where the closing quote is. */
function closing(s: Cursor, owner: object, quote: number, backslash: boolean): number | Fail {
  const { bytes, end, steps } = s;
  let pos = s.progress?.resume(s, owner)?.pos ?? s.pos + 1;
  let found = false;
  for (; pos < end; pos++) {
    const byte = bytes[pos];
    if (byte !== quote && !(backslash && byte === BACKSLASH)) continue;
    if (pos + 1 === end) found = byte === quote && (backslash || !s.open);
    else found = byte === quote && (backslash || bytes[pos + 1] !== quote);
    if (found || pos + 1 === end) break;
    pos++;
  }
  if (!found && s.open) s.progress?.suspend(s, owner, s.pos, steps, { pos, steps });
  chargeFor(s, pos - s.pos);
  return found ? pos : s.needMoreInput(1, "expected a closing quote, found the end");
}

/** In a line of `lines`, which has ended inside the quotes: asks for it to be made longer, if they ever close. */
function askForMoreLines(s: Cursor, quote: number, backslash: boolean): Fail {
  const { end, failure, progress } = s;
  [s.end, s.progress] = [s.inputEnd, undefined];
  const found = closing(s, s, quote, backslash);
  [s.end, s.progress, s.failure] = [end, progress, failure];
  return found === FAIL ? FAIL : lineGoesOn(s, found);
}

/** Looking first is several times as fast where there is nothing to replace. */
function replaced(text: string, from: string, to: string): string {
  return text.includes(from) ? text.split(from).join(to) : text;
}

/** Writes printable ASCII that needs no escape, in its quotes, if there is room; false for any other text. */
function copyPlain(s: Cursor, text: string, quote: number): boolean {
  const { bytes, pos } = s;
  const end = pos + text.length + 1;
  if (end >= s.capacity) return false;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < 32 || code > 126 || code === quote || code === BACKSLASH) return false;
    bytes[pos + 1 + i] = code;
  }
  bytes[pos] = bytes[end] = quote;
  s.pos = end + 1;
  return true;
}

function unescaped(s: Cursor, raw: string, quote: string): string | Fail {
  if (!raw.includes("\\")) return raw;
  let bad: string | undefined;
  const text = raw.replace(/\\(u[\da-fA-F]{4}|.)/gs, (whole, what: string) => {
    if (what.length > 1) return String.fromCharCode(Number.parseInt(what.slice(1), 16));
    if (!ESCAPES[what] && !`\\/'"${quote}`.includes(what)) bad ??= whole;
    return ESCAPES[what] ?? what;
  });
  return bad ? s.fail("mismatch", `the escape ${show(bad)} is unknown`) : text;
}

function escaped(text: string, quote: string): string {
  // JSON's escapes, but for our quote instead of its own.
  const json = JSON.stringify(text).slice(1, -1);
  return quote === '"'
    ? json
    : json.replace(/\\./g, (pair) => (pair === '\\"' ? '"' : pair)).replaceAll(quote, () => `\\${quote}`);
}

/**
 * Text in quotes, inside which separators mean nothing.
 * @example quoted().build('say "hi", twice'); // "say ""hi"", twice", with its quotes
 */
export function quoted(options: QuotedOptions = {}): Codec<string, string, "text", never> {
  const { quote = '"', escape: style = "double", multiline } = optionsOf(options, "quote escape multiline");
  demand(
    typeof quote === "string" && /^[!-~]$/.test(quote) && !/[\w\\]/.test(quote),
    "one punctuation mark as quote",
    quote,
  );
  demand(style === "double" || style === "backslash", '"double" or "backslash" as escape', style);
  const backslash = style === "backslash";
  const code = quote.charCodeAt(0);
  const wanted = `an opening ${quote}`;
  return codec(
    asciiOnly(
      node([], {
        min: 2,
        leadingBytes: () => Uint8Array.of(code),
        firstBytes: () => [code],
        read: (env) => {
          const owner = {};
          return (s) => {
            if (s.pos >= s.end || s.bytes[s.pos] !== code) return s.mismatch(wanted);
            const end = closing(s, owner, code, backslash);
            if (end === FAIL && multiline && env.lineMayGoOn) return askForMoreLines(s, code, backslash);
            const raw = end === FAIL ? FAIL : readText(s, s.pos + 1, end, env.encoding);
            if (end === FAIL || raw === FAIL) return FAIL;
            const text = backslash ? unescaped(s, raw, quote) : replaced(raw, quote + quote, quote);
            s.pos = end + 1;
            return text;
          };
        },
        write: (env) => (s, _, value) => {
          if (typeof value !== "string") return s.refuse("a string", value);
          if (copyPlain(s, value, code)) return value;
          if (!backslash && !multiline && !env.inCountedRegion && refuseLineEnd(s, value)) return FAIL;
          const inner = backslash ? escaped(value, quote) : replaced(value, quote, quote + quote);
          if (multiline && env.lineMayGoOn) noteQuotedLineEnds(s, inner);
          return writeText(s, quote + inner + quote, env.encoding) ? value : FAIL;
        },
      }),
    ),
  );
}
