import { type Codec, SchemaError } from "@cp/core";
import { asciiText, FOLLOWERS, isA, isCount, needRest, withAudit } from "@cp/core/internal";
import {
  CODEGEN,
  type Code,
  type CodeGenerator,
  type Cursor,
  codec,
  demand,
  type Env,
  FAIL,
  type Fail,
  type Node,
  node,
  optionsOf,
  plural,
  readText,
  show,
  takes,
  writeText,
} from "@cp/core/kit";
import { asciiOnly } from "./ascii-only.ts";
import { classRunReader } from "./class-run.ts";
import { Pattern } from "./pattern.ts";
import { emitFind, Terminators } from "./terminators.ts";

/** Options of `text`. */
export interface TextOptions {
  /** The text ends before the first of these, which is not consumed. */
  until?: string | readonly string[];
  /** The text is padded to this many characters. */
  width?: number;
  /** The text is what this matches; with a `width`, it must match all of it. */
  pattern?: RegExp;
  /** With a `width`: the character to pad with. Default a space. */
  pad?: string;
  /** With a `width`: the side that the text is on. Default `"left"`. */
  align?: "left" | "right";
  /** The text may hold line ends. Otherwise building refuses them, unless the text is inside `sized`. */
  multiline?: boolean;
}

function refuse(
  s: Cursor,
  value: unknown,
  terminators: Terminators,
  pattern: Pattern | undefined,
  env: Env,
): Fail | undefined {
  if (typeof value !== "string") return s.refuse("a string", value);
  return pattern && !pattern.accepts(s, value, env, terminators.texts)
    ? s.refuse(pattern.wanted, value, "mismatch")
    : terminators.refuse(s, value);
}

function emitDelimited(g: CodeGenerator, env: Env, self: Node, terminators: Terminators): Code {
  const [end, text] = [emitFind(g, terminators), g.value()];
  g.if(
    g.js`${end} >= 0`,
    () => g.line`${text} = ${asciiText}(bytes, pos, ${end}); pos = ${end};`,
    () => g.line`${text} = ${g.call(g.slowPath(self, env))};`,
  );
  return text;
}

function delimitedText(terminatorsIn: (env: Env) => Terminators, pattern: Pattern | undefined): Node {
  const self: Node = node([], {
    asksWhatFollows: FOLLOWERS,
    emit: CODEGEN && !pattern && { read: (g, env) => emitDelimited(g, env, self, terminatorsIn(env)) },
    read(env) {
      const terminators = terminatorsIn(env);
      const { encoding } = env;
      const unbounded = !!pattern && !terminators.texts.length;
      const readRun = pattern && classRunReader(pattern.expression, terminators.starts);
      return (s) => {
        if (unbounded && s.open) {
          if (s.source) return needRest(s);
          return s.abort(
            "schema",
            "in a decoder, a pattern needs until, width, a separator or a bounded region",
            s.pos,
            undefined,
            SchemaError,
          );
        }
        const run = readRun?.(s, encoding);
        if (run !== undefined) return run;
        const end = unbounded ? s.end : terminators.find(s);
        if (end === FAIL) return FAIL;
        if (pattern) return pattern.read(s, end, encoding);
        const text = readText(s, s.pos, end, encoding);
        s.pos = end;
        return text;
      };
    },
    write(env) {
      const terminators = terminatorsIn(env);
      return (s, _, value) => {
        const plain =
          typeof value === "string" && (!pattern || pattern.accepts(s, value, env, terminators.texts));
        if (plain && terminators.copy(s, value)) return value;
        return (
          refuse(s, value, terminators, pattern, env) ??
          (writeText(s, value as string, env.encoding) ? value : FAIL)
        );
      };
    },
  });
  return pattern?.looksAround
    ? withAudit(self, { doubt: `, since it must be ${pattern.wanted} where it stands` })
    : self;
}

function emitPadded(
  g: CodeGenerator,
  env: Env,
  self: Node,
  terminators: Terminators,
  width: number,
  padCode: number,
  left: boolean,
): Code {
  const codes = Array.from({ length: width }, (_, i) => g.js`bytes[pos + ${i}]`);
  const text = g.value();
  const inLine =
    !terminators.atLineEnd ||
    g.list(
      codes.map((code) => g.js`${code} > 13`),
      g.js` && `,
    );
  g.if(
    g.js`pos + ${width} <= s.end && ${inLine} && (${g.list(codes, g.js` | `)}) < 128 && ${codes.at(left ? -1 : 0)} !== ${padCode}`,
    () => g.line`${text} = String.fromCharCode(${g.list(codes)}); pos += ${width};`,
    () => g.line`${text} = ${g.call(g.slowPath(self, env))};`,
  );
  return text;
}

function paddedText(
  terminatorsIn: (env: Env) => Terminators,
  pattern: Pattern | undefined,
  width: number,
  pad: string,
  left: boolean,
): Node {
  const padCode = pad.charCodeAt(0);
  const trim = (text: string): string => {
    let [start, end] = [0, text.length];
    if (left) while (end > 0 && text[end - 1] === pad) end--;
    else while (text[start] === pad) start++;
    return text.slice(start, end);
  };
  /** Writes text that is plainly harmless, for which there is room; false for any other. */
  const copyPadded = (s: Cursor, text: string, terminators: Terminators): boolean => {
    const { pos } = s;
    const spare = width - text.length;
    if (spare < 0 || padCode > 127 || pos + width > s.capacity) return false;
    if (text.charCodeAt(left ? text.length - 1 : 0) === padCode || (pattern && !pattern.covers(text)))
      return false;
    if (!left) s.pad(spare, padCode);
    if (terminators.copy(s, text)) return !left || s.pad(spare, padCode);
    s.pos = pos;
    return false;
  };
  const self: Node = node([], {
    emit: CODEGEN &&
      !pattern &&
      width > 0 &&
      width <= 12 && { read: (g, env) => emitPadded(g, env, self, terminatorsIn(env), width, padCode, left) },
    asksWhatFollows: FOLLOWERS,
    min: width,
    size: takes(width),
    read(env) {
      const [{ encoding }, { atLineEnd }] = [env, terminatorsIn(env)];
      const lowest = atLineEnd ? 14 : 0;
      return (s) => {
        const { bytes, pos } = s;
        let end = pos;
        // Text that is ASCII is trimmed before it is decoded.
        while (end < s.end && end - pos < width && bytes[end] < 128 && bytes[end] >= lowest) end++;
        if (end - pos === width) {
          let [first, last] = [pos, end];
          if (left) while (last > pos && bytes[last - 1] === padCode) last--;
          else while (first < end && bytes[first] === padCode) first++;
          const text = asciiText(bytes, first, last);
          if (!pattern || pattern.covers(text)) {
            s.pos = end;
            return text;
          }
        }
        end = pos;
        for (let count = 0; count < width; count++) {
          if (atLineEnd && end < s.end && (bytes[end] === 10 || bytes[end] === 13))
            return s.fail(
              "mismatch",
              `expected ${plural(width, "character")}, found the end of the line after ${count}`,
              end,
            );
          const first = end < s.end && encoding === "utf-8" ? bytes[end] : 0;
          end += first < 0xc2 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
          if (end > s.end)
            return s.needMoreInput(
              end - s.end + width - count - 1,
              `expected ${plural(width, "character")}, found ${count}`,
            );
        }
        const whole = readText(s, pos, end, encoding);
        if (whole === FAIL) return FAIL;
        const text = trim(whole);
        if (pattern && !pattern.covers(text)) return s.mismatch(pattern.wanted, pos, { found: text });
        s.pos = end;
        return text;
      };
    },
    write(env) {
      const terminators = terminatorsIn(env);
      return (s, _, value) => {
        if (typeof value === "string" && copyPadded(s, value, terminators)) return value;
        if (refuse(s, value, terminators, undefined, env)) return FAIL;
        const text = value as string;
        if (pattern && !pattern.covers(text)) return s.refuse(pattern.wanted, text, "mismatch");
        const spare = width - (/[\ud800-\udbff]/.test(text) ? [...text] : text).length;
        if (spare < 0) return s.refuse(`at most ${plural(width, "character")}`, text, "length");
        if (trim(text) !== text)
          return s.fail("delimiter", `the text ${left ? "ends" : "starts"} with its padding ${show(pad)}`);
        return writeText(s, left ? text + pad.repeat(spare) : pad.repeat(spare) + text, env.encoding)
          ? text
          : FAIL;
      };
    },
  });
  return self;
}

/**
 * Text up to `until` (by default, a string constant that follows), an enclosing separator or the end;
 * or of a fixed width; or what a pattern matches.
 * @example struct([{ name: text({ until: "=" }) }, "=", { value: text() }]).parse("mode=fast");
 */
export function text(options: TextOptions = {}): Codec<string, string, "text", never> {
  const {
    until = [],
    width,
    pattern,
    pad = " ",
    align = "left",
    multiline = false,
  } = optionsOf(options, "until width pattern pad align multiline");
  const ends = [until].flat();
  demand(
    ends.every((end) => typeof end === "string" && end),
    "some text, or an array of texts, as until",
    until,
  );
  demand(width === undefined || isCount(width), "a whole number as width", width);
  demand(pattern === undefined || isA(pattern, RegExp), "a RegExp as pattern", pattern);
  demand(typeof pad === "string" && pad.length === 1, "one character as pad", pad);
  demand(align === "left" || align === "right", '"left" or "right" as align', align);
  const open = !ends.length && width === undefined && !pattern;
  const terminatorsIn = (env: Env): Terminators =>
    new Terminators(env, (open && env.followingTexts) || ends, multiline);
  const matcher = pattern && new Pattern(pattern);
  return codec(
    asciiOnly(
      width === undefined
        ? delimitedText(terminatorsIn, matcher)
        : paddedText(terminatorsIn, matcher, width, pad, align === "left"),
    ),
  );
}
