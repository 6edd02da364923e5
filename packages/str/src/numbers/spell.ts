// `toFixed` and `toExponential` round ties up where Python and C round them to even, and give up at 1e21.
import { type Format, hasFixedDecimals } from "./format.ts";
import { POWERS } from "./number-reader.ts";

/** The digits of `magnitude` × 10^`power`, rounded to the nearest integer, and at a tie to the even one. */
function scaled(magnitude: number, power: number): string {
  const near = power < 0 ? magnitude / POWERS[-power] : magnitude * POWERS[power];
  // That is off by far less than this margin, so away from a tie it rounds as the exact one does.
  if (near < 2 ** 31 && Math.abs(near - Math.round(near)) < 0.4999) return `${Math.round(near)}`;
  let whole = magnitude;
  let divisor = 1n;
  for (; !Number.isInteger(whole); whole *= 2) divisor *= 2n;
  const scale = 10n ** BigInt(Math.abs(power));
  const dividend = BigInt(whole) * (power > 0 ? scale : 1n);
  if (power < 0) divisor *= scale;
  const quotient = dividend / divisor;
  return `${(dividend % divisor) * 2n + (quotient & 1n) > divisor ? quotient + 1n : quotient}`;
}

/** With no decimals, it ends in the point. */
function withPoint(digits: string, decimals: number): string {
  const padded = digits.padStart(decimals + 1, "0");
  return `${padded.slice(0, padded.length - decimals)}.${padded.slice(padded.length - decimals)}`;
}

/** The first `count` digits, rounded, and the power of ten of the first. With no count, the fewest that read back. */
function significant(magnitude: number, count: number | undefined): [digits: string, exponent: number] {
  if (!count) {
    const [mantissa, power] = magnitude.toExponential().split("e");
    return [mantissa.replace(".", ""), +power];
  }
  // From just below, because the logarithm may be rounded up, and so may the digits.
  let exponent = magnitude ? Math.floor(Math.log10(magnitude) - 1e-9) : 0;
  let digits = scaled(magnitude, count - 1 - exponent);
  while (digits.length > count) digits = scaled(magnitude, count - 1 - ++exponent);
  return [digits.padEnd(count, "0"), exponent];
}

/** A finite number that is not negative, as Python spells it in lower case. */
export function spell(magnitude: number, format: Format): string {
  const { type, alternate, precision = type ? 6 : undefined } = format;
  const fixed = hasFixedDecimals(format);
  let [mantissa, suffix] = ["", ""];
  if (type === "f" || type === "F" || type === "%")
    mantissa = withPoint(scaled(magnitude, precision as number), precision as number);
  else {
    const count = precision === undefined ? undefined : fixed ? precision + 1 : precision || 1;
    const [digits, exponent] = significant(magnitude, count);
    // With no type, one digit is kept for the ".0".
    if (fixed || exponent < -4 || exponent >= (count ?? 17) - (type ? 0 : 1)) {
      mantissa = withPoint(digits, digits.length - 1);
      suffix = `e${exponent < 0 ? "-" : "+"}${`${Math.abs(exponent)}`.padStart(2, "0")}`;
    } else {
      const padded = digits.padEnd(exponent + (type ? 1 : 2), "0");
      mantissa = withPoint(padded, padded.length - 1 - exponent);
    }
  }
  if (alternate) return mantissa + suffix;
  if (!fixed) mantissa = mantissa.replace(type || suffix ? /0+$/ : /\B0+$/, "");
  return (mantissa.endsWith(".") ? mantissa.slice(0, -1) : mantissa) + suffix;
}
