import type { Codec } from "@cp/core";
import { sharing } from "@cp/core/internal";
import { CODEGEN, codec, demand, type Node, node, optionsOf, type Writer } from "@cp/core/kit";
import { asciiOnly } from "../ascii-only.ts";
import { digitsEmitter } from "./digits-emit.ts";
import { type Format, formatOf, numberTraits } from "./format.ts";
import { spellAs } from "./notation.ts";
import { numberReader, POWERS } from "./number-reader.ts";
import { refusingSeparators, writeSmall, writeSpelt } from "./number-writer.ts";
import { spell } from "./spell.ts";

/** Options of `float`. */
export interface FloatOptions {
  /** The width and precision apply only to building. */
  lenient?: boolean;
  /** The decimal mark. With a comma, grouping by `,` uses `.`. Default `"."`. */
  decimal?: "." | ",";
  /** Reads `nan`, `inf` and `infinity` in any case, and builds NaN and the infinities. */
  nonFinite?: boolean;
  /** The letter that is built before an exponent. With Fortran's `D`, both `D` and `E` are read. */
  exponent?: "D" | "d" | "E" | "e";
  /** With `false`, builds `.5` for `0.5`. */
  leadingZero?: boolean;
}

/** Python's text of a magnitude, as the options and the type's case change it. */
function restyled({ type, point, exponent, leadingZero }: Format, spelt: string): string {
  let text = type === "%" ? `${spelt}%` : type < "a" && type ? spelt.toUpperCase() : spelt;
  if (!leadingZero) text = text.replace(/^0(?=\.\d)/, "");
  if (exponent) text = text.replace(/e/i, exponent);
  return point === "." ? text : text.replace(".", point);
}

/** `shortest` says that there is no format. */
function floatWriter(format: Format, shortest: boolean): Writer {
  const { type, precision = 6, nonFinite, unsignedZero } = format;
  const bare = !format.grouping && !format.alternate && !unsignedZero;
  const scale = bare && /f/i.test(type) ? POWERS[precision] : undefined;
  return (s, _, value) => {
    if (typeof value !== "number" || !(nonFinite || Number.isFinite(value)))
      return s.refuse(nonFinite ? "a number" : "a finite number", value);
    const negative = value < 0 || 1 / value < 0;
    const magnitude = Math.abs(value);
    if (shortest) {
      // The fewest decimals that read back the same are the shortest text, and few are quicker tried than spelt.
      for (let decimals = 0; decimals < 6 && magnitude < 2 ** 31 / POWERS[decimals] - 1; decimals++) {
        const digits = Math.round(magnitude * POWERS[decimals]);
        if (digits / POWERS[decimals] === magnitude)
          return writeSmall(s, format, negative, digits, decimals, value);
      }
    }
    const near = scale ? magnitude * scale : Number.NaN;
    const rounded = Math.floor(near + 0.5);
    // The product is off by far less than this margin, so away from a tie it rounds as the exact one does.
    if (rounded < 2 ** 31 && Math.abs(near - rounded) < 0.4999)
      return writeSmall(s, format, negative, rounded, precision, value);
    let text = Number.isNaN(value) ? "nan" : "inf";
    if (Number.isFinite(value)) {
      const shown = type === "%" ? magnitude * 100 : magnitude;
      if (shown <= Number.MAX_VALUE) text = shortest ? `${shown}` : spell(shown, format);
      if (shown > 1e308 && !Number.isFinite(+text))
        return s.refuse("a number that does not round to infinity", value, "range");
    }
    return writeSpelt(s, format, negative && !(unsignedZero && +text === 0), restyled(format, text), value);
  };
}

function floatNode(text: string | undefined, options: FloatOptions): Node {
  const { decimal = ".", exponent = "e" } = optionsOf(
    options,
    "lenient decimal nonFinite exponent leadingZero",
  );
  demand(decimal === "." || decimal === ",", '"." or "," as decimal', decimal);
  demand([..."DdEe"].includes(exponent), '"D", "d", "E" or "e" as exponent', exponent);
  const format = formatOf(text, true, options);
  const self: Node = node([], {
    ...numberTraits(format),
    notation: (value) => spellAs(self, format, value),
    read: (env) => numberReader(format, "float", env),
    write: (env) => refusingSeparators(format, env, floatWriter(format, text === undefined)),
    emit: CODEGEN && digitsEmitter(format, "float", () => self),
  });
  return asciiOnly(self);
}

const sharedFloat = /* @__PURE__ */ sharing((format: string | undefined) => floatNode(format, {}));

/**
 * A decimal number. The format is Python's, with the types `f F e E g G %`. Without one, it reads any decimal or
 * exponent form, and builds the shortest text that reads back the same.
 * @example float("=+8.3f").build(1.234); // "+  1.234"
 */
export function float(format?: string, options?: FloatOptions): Codec<number, number, "text", never> {
  return options === undefined ? sharedFloat(format) : codec(floatNode(format, options));
}
