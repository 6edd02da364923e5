import { chargeFor, padUnits, placeOf } from "@cp/core/internal";
import {
  type Code,
  type CodeGenerator,
  type Cursor,
  demand,
  FAIL,
  type Fail,
  optionsOf,
  show,
} from "@cp/core/kit";

/** Options of `padding`, `padded`, `aligned` and `alignTo`. */
export interface FillOptions {
  /** The byte to fill with. Default 0. */
  fill?: number;
  /** Parsing verifies the filler. */
  strict?: boolean;
}

/** Skips or writes `size` bytes of filler; may give `FAIL`. */
export type Filler = ((s: Cursor, size: number) => Fail | undefined) & Required<FillOptions>;

export function fillerOf(options: FillOptions): Filler {
  const { fill = 0, strict = false } = optionsOf(options, "fill strict");
  demand(Number.isInteger(fill) && fill >= 0 && fill <= 255, "a byte as fill", fill);
  const wanted = `the filler ${show(Uint8Array.of(fill))}`;
  const filler = (s: Cursor, size: number): Fail | undefined => {
    if (s.mode === "build") return padUnits(s, size, fill) ? undefined : FAIL;
    const stop = s.pos + size;
    if (s.mode === "parse" && stop > s.end) return s.short(size);
    if (strict) chargeFor(s, size);
    for (let pos = s.pos; strict && s.mode === "parse" && pos < stop; pos++) {
      const byte = s.bytes[Math.floor(placeOf(s, pos))];
      const mask = !s.bits ? 255 : s.bits.lsb ? 1 << (pos % 8) : 128 >> (pos % 8);
      if ((byte ^ fill) & mask) return s.mismatch(wanted, pos, { found: Uint8Array.of(byte) });
    }
    s.pos = stop;
    return undefined;
  };
  return Object.assign(filler, { fill, strict });
}

/** Skips or writes filler in generated code, and gives no value. */
export function emitFiller(g: CodeGenerator, filler: Filler, size: Code): Code {
  const { fill, strict } = filler;
  const quick = g.building
    ? !g.bits && g.js`${size} <= 16 && pos + ${size} <= s.capacity`
    : !strict && g.js`pos + ${size} <= s.end`;
  g.if(
    quick,
    () =>
      g.building
        ? g.line`for (let i = ${size}; i > 0; i--) bytes[pos++] = ${fill};`
        : g.line`pos += ${size};`,
    () => g.call(g.js`${filler}(s, ${size})`),
  );
  return g.js`undefined`;
}
