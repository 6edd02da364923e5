import { invalid } from "../hand-kit.ts";
import type { Day, Figure, Time } from "./types.ts";

const COMMA = 0x2c;
const POWERS = Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));

/** The value of a hexadecimal digit of either case. */
export function hexValue(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const lower = code | 0x20;
  return lower >= 0x61 && lower <= 0x66 ? lower - 0x57 : invalid("hex digit");
}

/** Reads the fields of a sentence where they stand in the log. Each starts with the comma before it. */
export class Fields {
  at = 0;
  /** Where the sentence's last field ends. */
  end = 0;

  /** The text's code units. One copy of them all costs less than `charCodeAt` for each. */
  readonly codes: Uint16Array;

  constructor(readonly text: string) {
    this.codes = new Uint16Array(text.length);
    Buffer.from(this.codes.buffer).write(text, "utf16le");
  }

  more(): boolean {
    return this.at < this.end;
  }

  /** Passes a comma, and tells whether the field after it holds anything. */
  open(): boolean {
    const { codes, end } = this;
    if (this.at >= end || codes[this.at++] !== COMMA) invalid("sentence");
    return this.at < end && codes[this.at] !== COMMA;
  }

  /** Up to 15 digits, one division is correctly rounded. */
  number(mayHavePoint: boolean): number {
    const { text, codes, end, at: start } = this;
    const sign = codes[start];
    let at = sign === 0x2d || sign === 0x2b ? start + 1 : start;
    let value = 0;
    let count = 0;
    let whole = -1;
    for (; at < end; at++) {
      const code = codes[at];
      if (code >= 0x30 && code <= 0x39) {
        value = value * 10 + (code - 0x30);
        count++;
      } else if (code === 0x2e && mayHavePoint && whole < 0) whole = count;
      else break;
    }
    if (count === 0 || (count > 15 && !mayHavePoint)) invalid("number");
    this.at = at;
    if (count > 15) return Number(text.slice(start, at));
    if (whole >= 0) value /= POWERS[count - whole];
    if (sign !== 0x2d) return value;
    // An integer has no negative zero.
    return mayHavePoint ? -value : 0 - value;
  }

  pair(): number {
    const tens = this.codes[this.at++] - 0x30;
    const ones = this.codes[this.at++] - 0x30;
    return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : invalid("digit");
  }

  integer(): Figure {
    return this.open() ? this.number(false) : null;
  }

  decimal(): Figure {
    return this.open() ? this.number(true) : null;
  }

  hex(): Figure {
    if (!this.open()) return null;
    let value = 0;
    while (this.more()) value = value * 16 + hexValue(this.codes[this.at++]);
    return value;
  }

  letter(): string | null {
    if (!this.open()) return null;
    const code = this.codes[this.at];
    return code >= 0x41 && code <= 0x5a ? this.text[this.at++] : invalid("letter");
  }

  /** A number, then a field that is empty or holds `unit`. */
  measure(unit: string): Figure {
    const value = this.decimal();
    if ((this.letter() ?? unit) !== unit) invalid("unit");
    return value;
  }

  time(): Time | null {
    return this.open() ? { hours: this.pair(), minutes: this.pair(), seconds: this.number(true) } : null;
  }

  date(): Day | null {
    return this.open() ? { day: this.pair(), month: this.pair(), year: this.pair() } : null;
  }

  coordinate(limit: number, plus: string, minus: string): Figure {
    const angle = this.decimal();
    const side = this.letter();
    if (side !== plus && side !== minus && (side !== null || angle !== null)) invalid("side");
    if (angle === null) return null;
    const minutes = angle % 100;
    if (angle < 0 || angle > limit * 100 || minutes >= 60) invalid("coordinate");
    const degrees = Math.floor(angle / 100) + minutes / 60;
    return side === minus ? -degrees : degrees;
  }

  /** The field that starts here, as it is. */
  raw(): string {
    const { text, codes, end, at: start } = this;
    let at = start;
    while (at < end && codes[at] !== COMMA) at++;
    this.at = at;
    return text.slice(start, at);
  }
}
