/** An exact quotient, with a positive denominator. */
export type Fraction = readonly [numerator: bigint, denominator: bigint];

/** Every decimal of up to this many digits is a different double. */
const EXACT_DIGITS = 15;

/** Beyond this, a fraction is as likely to give some double by chance. */
const LARGEST_TERMS = 2 ** 40;

/** The quotient of small integers that gives `size`, found among the convergents of its continued fraction. */
function simpleFraction(size: number): Fraction | undefined {
  let [p, q, previousP, previousQ] = [1, 0, 0, 1];
  for (let rest = size; p * q < LARGEST_TERMS; rest = 1 / (rest % 1)) {
    const whole = Math.floor(rest);
    [p, q, previousP, previousQ] = [whole * p + previousP, whole * q + previousQ, p, q];
    if (p / q === size && p * q < LARGEST_TERMS) return [BigInt(p), BigInt(q)];
  }
  return undefined;
}

/** What the author of a finite number meant: `0.1` is a tenth and `100 / 255` that quotient. `Math.PI` is neither. */
export function fractionOf(value: number): Fraction | undefined {
  const [mantissa, exponent] = value.toExponential().split("e");
  const digits = mantissa.replace(/\D/g, "");
  const sign = value < 0 ? -1n : 1n;
  if (digits.length > EXACT_DIGITS) {
    const simple = simpleFraction(Math.abs(value));
    return simple && [sign * simple[0], simple[1]];
  }
  const power = Number(exponent) - digits.length + 1;
  const scale = 10n ** BigInt(Math.abs(power));
  return power < 0 ? [sign * BigInt(digits), scale] : [sign * BigInt(digits) * scale, 1n];
}

/** The double that is nearest to a fraction. */
export function nearestDouble([numerator, denominator]: Fraction): number {
  const decimals = `${denominator}`.length + 40;
  return Number(`${(numerator * 10n ** BigInt(decimals)) / denominator}e-${decimals}`);
}
