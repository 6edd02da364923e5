import type { CodecError } from "../base/errors.ts";
import type { ParseOptions, Source } from "../base/public-types.ts";
import { hexPairs, plural, showPath } from "../base/show.ts";
import { nodeOf } from "../engine/codec.ts";
import type { AnyCodec } from "../engine/codec-types.ts";
import { badArgument } from "../engine/input.ts";
import { bitDigits, partialBits } from "./bit-digits.ts";
import { describeError } from "./describe.ts";
import { type DumpRow, rowsOf } from "./rows.ts";
import { trace } from "./trace.ts";

/** Options of `explain`, beside those of `parse`. */
export interface ExplainOptions extends ParseOptions {
  /** By default, true if standard output is a terminal, subject to `NO_COLOR` and `FORCE_COLOR`. */
  color?: boolean;
  /** The most items shown of each list: the first three quarters and the last. Default 16. */
  maxItems?: number;
  /** The most bytes shown of each field. Default 16. */
  maxBytes?: number;
}

/** Bytes in one line. */
const WIDTH = 8;
/** The same, in binary digits. */
const BITS_WIDTH = 3;
const HEX_WIDTH = WIDTH * 3 - 1;
/** One long path must not push every value off the screen. */
const MOST_PATH = 44;

const SGR = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
type Paint = (style: keyof typeof SGR, text: string) => string;

const colored: Paint = (style, text) => (text.trim() ? `\x1b[${SGR[style]}m${text}\x1b[0m` : text);
const plain: Paint = (_, text) => text;

function wantsColor(): boolean {
  try {
    const { env, stdout } = globalThis.process;
    if (env.NO_COLOR) return false;
    return env.FORCE_COLOR ? env.FORCE_COLOR !== "0" : !!stdout.isTTY && env.TERM !== "dumb";
  } catch {
    // A browser has no process, and Deno may refuse a look at the environment.
    return false;
  }
}

/** Lays out the columns of one dump. */
class Table {
  readonly lines: string[] = [];

  constructor(
    readonly paint: Paint,
    readonly offsetWidth: number,
    readonly pathWidth: number,
    /** Some offsets have a bit's number after them. */
    readonly hasBits: boolean,
  ) {}

  add(...cells: string[]): void {
    this.lines.push(cells.join("  ").trimEnd());
  }

  offset(byte: string, bit?: number): string {
    const suffix = bit !== undefined ? `.${bit}` : this.hasBits ? "  " : "";
    return this.paint("dim", (byte + suffix).padStart(this.offsetWidth));
  }

  /** The cells for up to a line of bytes. */
  dump(offset: string, bytes: Uint8Array, style: keyof typeof SGR): string[] {
    const hex = hexPairs(bytes).join(" ");
    const text = String.fromCharCode(...bytes.map((byte) => (byte >= 32 && byte < 127 ? byte : 46)));
    return [
      this.offset(offset),
      this.paint(style, hex.padEnd(HEX_WIDTH)),
      this.paint("dim", text.padEnd(WIDTH)),
    ];
  }

  row(row: DumpRow, input: Uint8Array, maxBytes: number): void {
    const { kind, path, text, start, end, content } = row;
    const bits = partialBits(row);
    // An integer may have bytes that hold nothing of this field.
    const from = bits ? start + (bits.offset >> 3) : start;
    const to = bits?.length ? start + Math.ceil((bits.offset + bits.length) / 8) : end;
    const shown = Math.min(to, from + maxBytes);
    const style = kind === "field" ? "yellow" : kind === "note" ? "dim" : "red";
    const step = bits ? BITS_WIDTH : WIDTH;
    const cells = (at: number): string[] => {
      const bytes = (content ?? input).subarray(at, Math.min(shown, at + step));
      const offset = `${content ? "+" : ""}${at}`;
      if (!bits) return this.dump(offset, bytes, style);
      const digits = Array.from(bytes, (byte, i) => bitDigits(byte, at + i - start, bits));
      return [
        this.offset(offset, at === from ? bits.offset & 7 : 0),
        this.paint(style, digits.join(" ").padEnd(HEX_WIDTH + 2 + WIDTH)),
      ];
    };
    this.add(
      ...cells(from),
      this.paint(kind === "field" ? "cyan" : style, showPath(path).padEnd(this.pathWidth)),
      this.paint(kind === "field" ? "green" : style, kind === "failed" ? `✗ ${text}`.trimEnd() : text),
    );
    for (let at = from + step; at < shown; at += step) this.add(...cells(at));
    if (to > shown) this.add(this.offset(""), this.paint("dim", `… ${plural(to - shown, "more byte")}`));
  }

  /** The bytes around the error, with a mark under the one at its offset. */
  failure(error: CodecError, input: Uint8Array): void {
    const offset = Math.min(error.offset, input.length);
    const line = offset - (offset % WIDTH);
    this.add();
    for (const start of [line - WIDTH, line, line + WIDTH]) {
      if (start !== line && (start < 0 || start >= input.length)) continue;
      this.add(...this.dump(`${start}`, input.subarray(start, start + WIDTH), "yellow"));
      if (start !== line) continue;
      const mark =
        offset < input.length
          ? `^^ byte ${offset}${error.bit === undefined ? "" : `, bit ${error.bit}`}`
          : "^^ the end of the input";
      this.add(" ".repeat(this.offsetWidth + (offset - line) * 3), this.paint("red", mark));
    }
    this.add();
    for (const text of describeError(error)) this.add(this.paint("red", text));
  }
}

/**
 * An annotated hex dump for a terminal: each field's offset, bytes, path and value. On bad input it shows all
 * that was read, and marks the byte where parsing stopped.
 * @example console.log(explain(Png, await readFile("logo.png")));
 */
export function explain(codec: AnyCodec, input: Source, options: ExplainOptions = {}): string {
  const { color = wantsColor(), maxItems = 16, maxBytes = 16, ...parseOptions } = options;
  for (const [name, limit] of Object.entries({ maxItems, maxBytes })) {
    if (!(Number.isInteger(limit) && limit >= 0) && limit !== Number.POSITIVE_INFINITY)
      throw badArgument(`a whole number or Infinity as ${name}`, limit);
  }
  const root = trace(codec, input, parseOptions);
  // Between text fields there are only separators and line ends, which would double the rows.
  const rows = rowsOf(root, maxItems, !nodeOf(codec).text);
  const widest = (least: number, of: (row: DumpRow) => string): number =>
    rows.reduce((most, row) => Math.max(most, of(row).length), least);
  const hasBits = rows.some(partialBits);
  const offsetWidth = widest(
    "offset".length,
    ({ content }) => `+${content?.length ?? root.bytes.length}${hasBits ? ".0" : ""}`,
  );
  const pathWidth = Math.min(
    MOST_PATH,
    widest("field".length, ({ path }) => showPath(path)),
  );
  const table = new Table(color ? colored : plain, offsetWidth, pathWidth, hasBits);
  const titles = [
    "offset".padStart(offsetWidth),
    "bytes".padEnd(HEX_WIDTH + 2 + WIDTH),
    "field".padEnd(pathWidth),
  ];
  table.add(table.paint("bold", [...titles, "value"].join("  ")));
  for (const row of rows) table.row(row, root.bytes, maxBytes);
  if (root.error) table.failure(root.error, root.bytes);
  return table.lines.join("\n");
}
