// `toFixed` and `toExponential` round ties up where Python and C round them to even, and give up at 1e21.

/** The digits of `magnitude` × 10^`power`, rounded to the nearest integer, and at a tie to the even one. */
function scaled(magnitude: number, power: number): string {
  let whole = magnitude;
  let divisor = 1n;
  for (; !Number.isInteger(whole); whole *= 2) divisor *= 2n;
  const scale = 10n ** BigInt(Math.abs(power));
  const dividend = BigInt(whole) * (power > 0 ? scale : 1n);
  if (power < 0) divisor *= scale;
  const quotient = dividend / divisor;
  return `${(dividend % divisor) * 2n + (quotient & 1n) > divisor ? quotient + 1n : quotient}`;
}

function withPoint(digits: string, decimals: number): string {
  const padded = digits.padStart(decimals + 1, "0");
  return decimals ? `${padded.slice(0, -decimals)}.${padded.slice(-decimals)}` : padded;
}

/** A finite number that is not negative, in the notation `f`, `e` or `E`. */
export function spell(magnitude: number, type: string, decimals: number): string {
  if (type === "f") return withPoint(scaled(magnitude, decimals), decimals);
  // From just below, because the logarithm may be rounded up, and so may the digits.
  let exponent = magnitude ? Math.floor(Math.log10(magnitude) - 1e-9) : 0;
  let digits = scaled(magnitude, decimals - exponent);
  while (digits.length > decimals + 1) digits = scaled(magnitude, decimals - ++exponent);
  return `${withPoint(digits, decimals)}${type}${exponent < 0 ? "-" : "+"}${`${Math.abs(exponent)}`.padStart(2, "0")}`;
}
